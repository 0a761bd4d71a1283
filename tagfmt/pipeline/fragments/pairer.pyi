from tagfmt.io.memory.stream import Data
from tagfmt.records.chunks import Chunk
from tagfmt.records.syntax import Syntax

class Pairer:
    whole: Chunk
    rest: Chunk
    hashes: Data
    has_strays: bool
    def __init__(self, chunk: Chunk, syntax: Syntax, is_final: bool) -> None: ...
