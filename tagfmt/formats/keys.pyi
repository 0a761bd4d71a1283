from tagfmt.formats.kernel import Kernel
from tagfmt.formats.source import Origin
from tagfmt.io.blocks import Block
from tagfmt.io.ordering import Ties

def ties_of(order: str) -> Ties: ...

class Keyer(Kernel):
    block: Block
    def __init__(self, origin: Origin, order: str, skip_invalid: bool = False) -> None: ...
