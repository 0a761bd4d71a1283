from collections.abc import Iterable, Iterator
from typing import TypeVar

from tagfmt.io.sorting.blocks import Block
from tagfmt.io.sorting.ordering import Ties
from tagfmt.records.format import FileInfo
from tagfmt.records.kernel import Kernel

class OrderedKernel(Kernel): ...

_Ordered = TypeVar("_Ordered", bound=OrderedKernel)

def ties_of(order: str) -> Ties: ...
def in_order(kernels: Iterable[_Ordered]) -> Iterator[_Ordered]: ...

class Keyer(OrderedKernel):
    block: Block
    def __init__(
        self,
        file_info: FileInfo,
        order: str,
        skip_invalid: bool = False,
        rank: int = 0,
        is_merging: bool = False,
    ) -> None: ...
