"""The formats of graphs. Other code asks an entry what it can do, and never which it is.

Every command loads this table, so an entry imports its larger parts only when they are used.
"""

from tagfmt.graph.sources.binary.format import BINARY
from tagfmt.graph.sources.fasta.format import FASTA
from tagfmt.graph.sources.fastg.format import FASTG
from tagfmt.graph.sources.ga4gh.format import GA4GH
from tagfmt.graph.sources.gbz.format import GBZ
from tagfmt.graph.sources.gfa.format import GFA
from tagfmt.graph.sources.graph_format import GraphFormat
from tagfmt.graph.sources.other_vg.format import OTHER_VG
from tagfmt.io.files.file_kind import in_words

GRAPH_FORMATS: tuple[GraphFormat, ...] = (FASTG, FASTA, GFA, GBZ, GA4GH, BINARY, OTHER_VG)
WRITABLE_GRAPHS = tuple(format for format in GRAPH_FORMATS if format.can_write)
DEFAULT_GRAPH_OUTPUT: GraphFormat = GFA


def described_formats() -> str:
    return in_words(format.description for format in GRAPH_FORMATS if format.can_read)
