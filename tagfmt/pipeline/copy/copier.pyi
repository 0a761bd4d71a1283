from collections.abc import Iterable, Mapping

from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo
from tagfmt.records.kernel import Kernel
from tagfmt.records.linear import LinearSyntax
from tagfmt.selection.selector import Selector

class Renames:
    def __init__(
        self,
        groups: Mapping[str, str],
        programs: Mapping[str, str],
        implied_group: str | None,
        contigs: Iterable[int],
    ) -> None: ...

class Copier(Kernel):
    def __init__(
        self,
        file_info: FileInfo,
        selector: Selector | None = None,
        skip_invalid: bool = False,
        *,
        verdicts: object = None,
        writer: LinearSyntax | None = None,
        renames: Renames | None = None,
        count_only: bool = False,
        keeps_comments: bool = False,
    ) -> None: ...

class Sieve(Copier):
    def __init__(
        self, file_info: FileInfo, selector: Selector, verdicts: object = None
    ) -> None: ...
    def sieve(self, chunk: Chunk) -> Chunk: ...
