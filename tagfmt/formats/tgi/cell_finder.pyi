from typing_extensions import Self

from tagfmt.io.sorting.blocks import Block
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo
from tagfmt.records.keys import OrderedKernel

WINDOW: int
GROUP: int

class CellFinder(OrderedKernel):
    block: Block
    def __init__(self, file_info: FileInfo) -> None: ...
    def find(self, chunk: Chunk, block_starts: bytes) -> Self: ...
