from tagfmt.io.stream import Data
from tagfmt.records.syntax import Syntax

RECORD_LIMIT: int
FRAGMENT_LIMIT: int

class Chunk:
    data: Data
    first: int
    numbers: Data | None
    def __init__(self, data: Data, first: int, numbers: Data | None = None) -> None: ...

def measure_records(data: Data, syntax: Syntax, whole_fragments: bool) -> tuple[int, int]: ...
def starts_with_size(data: Data, syntax: Syntax) -> bool: ...
def hash_fragment_names(chunk: Chunk, syntax: Syntax) -> memoryview: ...
