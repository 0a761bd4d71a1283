from typing_extensions import Self

from tagfmt.formats.keys import OrderedKernel
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import Origin
from tagfmt.io.blocks import Block

WINDOW: int
GROUP: int

class CellFinder(OrderedKernel):
    block: Block
    def __init__(self, origin: Origin) -> None: ...
    def find(self, chunk: Chunk, block_starts: bytes) -> Self: ...
