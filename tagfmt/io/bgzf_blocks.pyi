from tagfmt.errors import DataError

BGZF_REMEDY: str

class BgzfBlock:
    offset: int
    end: int
    deflated: memoryview
    crc: int
    size: int

def first_block(data: memoryview, start: int, offset: int) -> BgzfBlock | None: ...
def is_bgzf(start: bytes) -> bool: ...
def corrupt_block(offset: int, fault: str) -> DataError: ...
