from tagfmt.io.memory.stream import Data
from tagfmt.io.sorting.blocks import Block
from tagfmt.records.syntax import Syntax

class Marks:
    duplicate_reads: int
    def __init__(self, fragments: int) -> None: ...
    def judge(self, signatures: Block) -> None: ...
    def apply(
        self, data: Data, labels: Data, syntax: Syntax, removes: bool
    ) -> tuple[Data, int]: ...
