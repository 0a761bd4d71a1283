from tagfmt.io.memory.stream import Data
from tagfmt.records.kernel import Kernel
from tagfmt.records.syntax import Syntax

class Mover(Kernel): ...

def nearest_boundary(data: Data, syntax: Syntax, offset: int) -> int: ...
