"""A slow, literal reading of the TAG and SAM specifications, to hold the product against.

Nothing here imports tagfmt. Where the product does arithmetic on intervals, this package spells
out every base, so that the two are unlikely to share a mistake.

A *graph* is a dict from sequence ID to bases. An *oriented base* is `(id, offset, strand)`.
*Contigs* are a dict from SAM reference name to the oriented bases that it runs through.
"""

from .canonical import canonical, normalized
from .maps import base_map, contested_bases, sam_maps, tag_maps
from .order import position_key, read_key, sam_position_key, sam_read_key
from .rules import breaches, record_breaches
from .sam import SamRecord, sam_mate_breaches
from .sequences import linear_contigs, read_fasta, reverse_complement
from .tag import Record

__all__ = [
    "Record",
    "SamRecord",
    "base_map",
    "breaches",
    "canonical",
    "contested_bases",
    "linear_contigs",
    "normalized",
    "position_key",
    "read_fasta",
    "read_key",
    "record_breaches",
    "reverse_complement",
    "sam_maps",
    "sam_mate_breaches",
    "sam_position_key",
    "sam_read_key",
    "tag_maps",
]
