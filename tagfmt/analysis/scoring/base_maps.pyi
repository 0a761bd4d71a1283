from tagfmt.io.sorting.blocks import Block
from tagfmt.records.codec import Encoder
from tagfmt.records.kernel import Kernel

class Mapper(Encoder):
    def __init__(self, run: int) -> None: ...

def block_of(kernel: Kernel) -> Block: ...
