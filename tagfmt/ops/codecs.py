"""Choosing the decoder, the encoder and the header for a conversion."""

from collections.abc import Collection
from dataclasses import dataclass, field

from tagfmt.errors import UsageError
from tagfmt.formats.codec import Decoder, Encoder, Recoder
from tagfmt.formats.header import (
    Header,
    encode_text,
    graph_digest,
    header_line,
    lines_except,
    parse_read_group,
    sam_header,
    tag_header,
)
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import LINEAR_FORMATS, Origin
from tagfmt.formats.tag import TagDecoder, TagEncoder
from tagfmt.graph.choice import Words
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.store import Graph
from tagfmt.ops.job import Job
from tagfmt.projection import references
from tagfmt.projection.lift import Lifter
from tagfmt.projection.linear_view import ContigChoice
from tagfmt.projection.records import Projector

DEFAULT_MAX_GAP = 100_000


@dataclass(frozen=True)
class ProjectionRules:
    contigs: ContigChoice = field(default_factory=ContigChoice)
    read_group: str | None = None
    eqx: bool = False
    min_intron: int | None = None
    max_gap: int = DEFAULT_MAX_GAP
    left_align: bool = True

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
        contigs: Words | None = None,
    ) -> None:
        self._job = job
        self.origin = origin
        self.graph = graph
        self._decoder: Decoder = TagDecoder()
        if origin.format in LINEAR_FORMATS:
            self.graph = graph = graph or references.implied_graph(origin)
            self._contigs = references.match_references(origin, graph, contigs)
            reader = origin.linear_format(exact_floats=True)
            self._decoder = Lifter(reader, self.index_contigs(), graph.layout_digest, keep_tags)
        elif graph:
            references.check_tag_graph(origin, graph)

    def index_contigs(self, both_ways: bool = False) -> ContigIndex:
        """Of a linear input."""
        assert self.graph
        return references.index_references(
            self.origin, self.graph, self._contigs, self._job.pool, both_ways
        )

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
        view = rules.contigs.view(graph, self.origin, self._job.pool)
        header = sam_header(_with_read_group(self.origin.header, rules.read_group), view.references)
        groups = header.records("RG")
        projector = Projector(
            Origin(self.origin.name, format_name, header).linear_format(),
            view.index,
            graph.layout_digest,
            read_group=encode_text(groups[0].get("ID", "") if len(groups) == 1 else ""),
            replaces_groups=rules.read_group is not None,
            eqx=rules.eqx,
            max_gap=rules.max_gap,
            min_intron=rules.min_intron,
            realigns=len(graph.joins) > 0,
            left_aligns=len(graph.joins) > 0 and rules.left_align,
        )
        return header, projector


def _with_read_group(header: Header, group: str | None) -> Header:
    if group is None:
        return header
    return Header((header_line("RG", parse_read_group(group)), *lines_except(header, "RG")))
