from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.store import Graph
from tagfmt.records.codec import Decoder
from tagfmt.records.format import FileInfo
from tagfmt.records.linear import LinearSyntax
from tagfmt.records.settings import ReadSettings

class SamDecoder(Decoder):
    contigs: ContigIndex
    def __init__(
        self,
        syntax: LinearSyntax,
        contigs: ContigIndex,
        source: FileInfo,
        graph: Graph,
        settings: ReadSettings,
    ) -> None: ...
