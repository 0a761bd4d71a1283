from collections.abc import Iterable, Iterator

from tagfmt.io.memory.stream import Data
from tagfmt.io.sorting.ordering import Ties

class Block:
    data: Data
    keys: Data
    entries: Data
    size: int
    def __init__(self, data: Data, keys: Data, entries: Data) -> None: ...
    def __len__(self) -> int: ...
    def numbers(self) -> memoryview: ...

class Slice: ...

def batches(
    runs: Iterable[Block | Iterable[Block]], ties: Ties, batch_bytes: int
) -> Iterator[list[Slice]]: ...
def merge(slices: list[Slice], ties: Ties, are_lines: bool, block_bytes: int) -> list[Block]: ...
