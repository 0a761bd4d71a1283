from collections.abc import Callable

from tagfmt.graph.segment_names import SegmentNames

class SegmentFinder:
    def __init__(
        self,
        nodes: SegmentNames | None,
        read_names: Callable[[], SegmentNames] | None = None,
        needs_ids: bool = True,
    ) -> None: ...
