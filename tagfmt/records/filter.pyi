from collections.abc import Iterable

class Filter:
    def __init__(
        self,
        intervals: Iterable[tuple[int, int, int]] | None = None,
        required: int = 0,
        excluded: int = 0,
        min_mapq: float = 0,
        name: bytes = b"",
    ) -> None: ...
