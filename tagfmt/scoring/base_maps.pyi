from tagfmt.formats.codec import Encoder
from tagfmt.formats.kernel import Kernel
from tagfmt.io.blocks import Block

class Mapper(Encoder):
    def __init__(self, run: int) -> None: ...

def block_of(kernel: Kernel) -> Block: ...
