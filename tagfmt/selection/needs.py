"""What a selection asks of a job, beyond the records as they come."""

from enum import Enum

_STRAND_FLAGS, _MATE_FLAGS = 0x10 | 0x20, 0x8 | 0x20


class Need(Enum):
    EDITS = "edits"
    MATCHES = "matches"
    STRAND = "strand"
    BASES = "bases"
    QUALITIES = "qualities"
    MATES = "mates"
    PATH = "path"
    REFERENCE = "reference"
    """The chosen contigs."""
    PLACE = "place"
    """On those, so that there must be a SAM record to ask."""


def needs_of_flags(mask: int) -> set[Need]:
    bits = {Need.STRAND: _STRAND_FLAGS, Need.MATES: _MATE_FLAGS}
    return {need for need in bits if mask & bits[need]}
