from collections.abc import Iterable

from tagfmt.model.sequences import Sequences
from tagfmt.records.codec import Encoder
from tagfmt.selection.selection import Selection
from tagfmt.selection.words import Vocabulary

class Intervals:
    def __init__(
        self,
        intervals: Iterable[tuple[int, int, int]],
        need_alignment: bool = False,
        graph: Sequences | None = None,
    ) -> None: ...

class Selector:
    def __init__(
        self,
        selection: Selection,
        words: Vocabulary | None = None,
        regions: Intervals | None = None,
        targets: Intervals | None = None,
        is_inverted: bool = False,
    ) -> None: ...

class AlignmentJudge(Encoder):
    def __init__(self, selector: Selector) -> None: ...
