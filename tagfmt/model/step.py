"""A path's tuple, as Python sees it."""

from typing import NamedTuple


class Step(NamedTuple):
    """One tuple of a path. `offset` is its leftmost base on either strand."""

    sequence: int
    offset: int
    length: int
    strand: str

    def __str__(self) -> str:
        return f"{self.sequence}:{self.offset}:{self.length}:{self.strand}"
