from tagfmt.io.stream import Data

RECORD_LIMIT: int
FRAGMENT_LIMIT: int

class Chunk:
    data: Data
    first: int
    numbers: Data | None
    def __init__(self, data: Data, first: int, numbers: Data | None = None) -> None: ...

def measure_records(data: Data, format_name: str, whole_fragments: bool) -> tuple[int, int]: ...
def starts_with_bam_size(data: Data) -> bool: ...
def hash_fragment_names(chunk: Chunk, format_name: str) -> memoryview: ...
