"""Choosing the decoder, the encoder and the header for a conversion."""

from collections.abc import Collection
from dataclasses import dataclass

from tagfmt.errors import UsageError
from tagfmt.formats.codec import Decoder, Encoder, Recoder
from tagfmt.formats.header import (
    Header,
    encode_text,
    graph_digest,
    sam_header,
    tag_header,
)
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import LINEAR_FORMATS, Origin
from tagfmt.formats.tag import TagDecoder, TagEncoder
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.store import Graph
from tagfmt.ops.job import Job
from tagfmt.projection import references
from tagfmt.projection.lift import Lifter
from tagfmt.projection.records import Projector

DEFAULT_MAX_GAP = 100_000


@dataclass(frozen=True)
class ProjectionRules:
    eqx: bool = False
    min_intron: int | None = None
    max_gap: int = DEFAULT_MAX_GAP

    def __post_init__(self) -> None:
        if not 0 <= self.max_gap < 2**31 or not 0 < (self.min_intron or 1) < 2**31:
            raise UsageError("--max-gap and --min-intron must be lengths from 0 to 2^31-1")


class Reading:
    """How the records of one input become canonical fragments."""

    def __init__(
        self,
        job: Job,
        origin: Origin,
        graph: Graph | None,
        keep_tags: bool | Collection[str] = False,
    ) -> None:
        self._job = job
        self.origin = origin
        self.graph = graph
        self._decoder: Decoder = TagDecoder()
        if origin.format in LINEAR_FORMATS:
            self.graph = graph = graph or references.implied_graph(origin)
            self._decoder = Lifter(
                origin.linear_format(exact_floats=True),
                references.index_references(origin, graph, job.pool),
                graph.layout_digest,
                keep_tags,
            )
        elif graph:
            references.check_tag_graph(origin, graph)

    def recode(self, chunk: Chunk, encoder: Encoder) -> Recoder:
        sequences = self.graph.sequences if self.graph else None
        skip_invalid = self._job.skip_invalid
        return Recoder(self.origin, self._decoder, encoder, sequences, skip_invalid).run(chunk)

    def to_tag(self) -> tuple[Header, Encoder]:
        header = self.origin.header
        if self.graph is None:
            return tag_header(header, self.origin.references, graph_digest(header)), TagEncoder()
        contigs = references.describe_for_tag(self.origin, self.graph)
        return tag_header(header, contigs, self.graph.digest), TagEncoder()

    def to_linear(self, format_name: str, rules: ProjectionRules) -> tuple[Header, Encoder]:
        self.graph = graph = self.graph or references.implied_graph(self.origin)
        header = sam_header(self.origin.header, references.describe(self.origin, graph.contigs))
        groups = header.records("RG")
        projector = Projector(
            Origin(self.origin.name, format_name, header).linear_format(),
            ContigIndex(graph.sequences, graph.contigs, both_ways=True),
            graph.layout_digest,
            read_group=encode_text(groups[0].get("ID", "") if len(groups) == 1 else ""),
            eqx=rules.eqx,
            max_gap=rules.max_gap,
            min_intron=rules.min_intron,
        )
        return header, projector
