from collections.abc import Iterable, Mapping

from tagfmt.records.filter import Filter
from tagfmt.records.format import FileInfo
from tagfmt.records.kernel import Kernel
from tagfmt.records.linear import LinearSyntax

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
        writer: LinearSyntax | None = None,
        *,
        filter: Filter | None = None,
        renames: Renames | None = None,
        count_only: bool = False,
        skip_invalid: bool = False,
    ) -> None: ...
