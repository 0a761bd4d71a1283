"""What jobs would otherwise work out from the whole graph, as the binary form keeps it."""

from dataclasses import dataclass
from typing import NamedTuple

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


@dataclass(frozen=True, eq=False)
class StoredIndex:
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
