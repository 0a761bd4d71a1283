from collections.abc import Iterable, Mapping

from tagfmt.io.memory.stream import Data
from tagfmt.io.sorting.blocks import Block
from tagfmt.records.format import FileInfo
from tagfmt.records.kernel import Kernel
from tagfmt.records.syntax import Syntax

class Numbering:
    def __init__(self, contigs: Iterable[int], library_by_group: Mapping[str, int]) -> None: ...

class Signer(Kernel):
    fragments: int
    placed_reads: int
    unexamined: int
    def __init__(
        self, file_info: FileInfo, numbering: Numbering, skip_invalid: bool, keeps_names: bool
    ) -> None: ...
    def signatures(self, first: int) -> Block: ...
    def labels_in_order(self, first: int) -> Data: ...
    def labels_by_name(self, data: Data, syntax: Syntax, first: int) -> Data: ...
