from collections.abc import Iterable, Mapping

from tagfmt.formats.kernel import Kernel
from tagfmt.formats.linear import LinearFormat
from tagfmt.formats.source import Origin

class Filter:
    def __init__(
        self,
        intervals: Iterable[tuple[int, int, int]] | None = None,
        required: int = 0,
        excluded: int = 0,
        min_mapq: float = 0,
        name: bytes = b"",
    ) -> None: ...

class Renames:
    def __init__(self, new_by_old: Mapping[str, str]) -> None: ...

class Copier(Kernel):
    def __init__(
        self,
        origin: Origin,
        writer: LinearFormat | None = None,
        *,
        filter: Filter | None = None,
        renames: Renames | None = None,
        count_only: bool = False,
        skip_invalid: bool = False,
    ) -> None: ...
