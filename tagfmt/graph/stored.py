"""What jobs would otherwise work out from the whole graph, as the binary form keeps it.

The compiled module imports this as it starts, so this imports nothing of ours.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from tagfmt.io.memory.stream import Data


class IndexArrays(NamedTuple):
    placements: Data
    extents: Data
    shortcuts: Data
    visits: Data
    visit_starts: Data


class BubbleArrays(NamedTuple):
    codes: Data
    reaches: Data
    blocks: Data


class AdjacencyArrays(NamedTuple):
    starts: Data
    followers: Data


class StoredIndex(NamedTuple):
    """Of the contigs of one reference."""

    arrays: IndexArrays
    bubbles: BubbleArrays
    leaps: Data
    has_inner_joins: bool
    contig_count: int
    share_sequences: bool
    are_joined: bool

    def serves(self, numbers: list[int]) -> bool:
        """Whether it finds of some of its contigs, in that order, what an index of them would."""
        if len(numbers) < self.contig_count:
            return not (self.share_sequences or self.are_joined)
        return not self.share_sequences or numbers == sorted(numbers)


class _Course(Protocol):
    stored: tuple[StoredIndex, int] | None


class _Contig(Protocol):
    length: int
    course: _Course


def find_stored(
    contigs: Sequence[_Contig | None], both_ways: bool
) -> tuple[StoredIndex | None, list[int]]:
    """An index that serves for some contigs, and their numbers in it, or in one to be built."""
    courses = [contig.course if contig and contig.length else None for contig in contigs]
    indexes = [course.stored and course.stored[0] for course in courses if course]
    index = indexes[0] if all(each is indexes[0] for each in indexes) and indexes else None
    owners = [course.stored[1] if course and course.stored else -1 for course in courses]
    listed = [owner for owner in owners if owner >= 0]
    if index and len(set(listed)) == len(listed) and (not both_ways or index.serves(listed)):
        return index, owners
    return None, list(range(len(contigs)))
