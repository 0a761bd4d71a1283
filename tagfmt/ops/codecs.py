"""Choosing the decoder, the encoder and the header for a conversion."""

import re
from collections.abc import Callable, Iterable, Iterator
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
from tagfmt.formats.source import Origin, Source
from tagfmt.formats.tag import TagDecoder, TagEncoder
from tagfmt.gaf.decoder import GafDecoder
from tagfmt.gaf.encoder import GafEncoder
from tagfmt.gaf.paths import PathReader
from tagfmt.graph.adjacency import Adjacency
from tagfmt.graph.choice import stable_names
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.store import Graph
from tagfmt.io.input import FileNames, file_names
from tagfmt.ops.grouping import Restartable, feed_fragments, fragment_chunks
from tagfmt.ops.job import Job
from tagfmt.ops.reads import with_reads
from tagfmt.projection import references
from tagfmt.projection.lift import Lifter
from tagfmt.projection.linear_view import ContigChoice
from tagfmt.projection.records import Projector

DEFAULT_MAX_GAP = 100_000

Tags = bool | str | Iterable[str]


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
    """How the records of one input become canonical fragments.

    Unless it `needs_bases`, what cannot be known is filled in: = for SAM's M, and N for GAF's SEQ.
    """

    def __init__(
        self,
        job: Job,
        source: Source,
        keep_tags: Tags = False,
        reads: FileNames = (),
        needs_bases: bool = True,
    ) -> None:
        self._job = job
        self.source = source
        self.graph = job.graph
        self.reads = file_names(reads)
        self._decoder: Decoder = TagDecoder()
        kept = parse_tags(keep_tags)
        if self.reads and source.format == "tag" and not source.stream.peek(1):
            source.format = "gaf"  # an aligner that aligned nothing leaves nothing to tell by
        if source.linear:
            self.graph = graph = self.graph or references.implied_graph(source)
            self._contigs = references.match_references(source, graph, job.contigs)
            reader = source.linear_format(exact_floats=True)
            self._decoder = Lifter(
                reader, self.index_contigs(), graph.layout_digest, kept, needs_bases
            )
        elif source.format == "gaf":
            graph = self._graph_for("reading GAF")
            paths = PathReader(graph.segment_names, stable_names(graph, job.contigs))
            self._decoder = GafDecoder(paths, kept, bool(self.reads), needs_bases)
        elif self.graph:
            references.check_tag_graph(source, self.graph)

    def index_contigs(self, both_ways: bool = False) -> ContigIndex:
        """Of a linear input."""
        assert self.graph
        return references.index_references(
            self.source, self.graph, self._contigs, self._job.pool, both_ways
        )

    def feed(
        self, consume: Callable[[Iterable[Chunk]], None], output: Restartable, collate: bool = False
    ) -> None:
        """Call `consume` with the input's whole fragments."""
        if self._joins_reads:
            consume(self.fragments())
        else:
            feed_fragments(self._job, self.source, consume, output, collate)

    def fragments(self) -> Iterator[Chunk]:
        """The same, for one who cannot start again."""
        if self._joins_reads:
            return with_reads(self._job, self.source, self.reads)
        return fragment_chunks(self._job, self.source)

    @property
    def _joins_reads(self) -> bool:
        return bool(self.reads) and self.source.format == "gaf"

    def recode(self, chunk: Chunk, encoder: Encoder) -> Recoder:
        sequences = self.graph.sequences if self.graph else None
        skip_invalid = self._job.skip_invalid
        return Recoder(self.source, self._decoder, encoder, sequences, skip_invalid).run(chunk)

    def to_tag(self) -> tuple[Header, Encoder]:
        header = self.source.header
        if self.graph is None:
            return tag_header(header, self.source.references, graph_digest(header)), TagEncoder()
        contigs = references.describe_for_tag(self.source, self.graph)
        return tag_header(header, contigs, self.graph.digest), TagEncoder()

    def to_gaf(self, max_gap: int) -> Encoder:
        graph = self._graph_for("writing GAF")
        return GafEncoder(graph.segment_names, Adjacency(graph.sequences, graph.joins), max_gap)

    def to_linear(self, format_name: str, rules: ProjectionRules) -> tuple[Header, Encoder]:
        self.graph = graph = self.graph or references.implied_graph(self.source)
        view = rules.contigs.view(graph, self.source, self._job.pool)
        header = sam_header(_with_read_group(self.source.header, rules.read_group), view.references)
        groups = header.records("RG")
        projector = Projector(
            Origin(self.source.name, format_name, header).linear_format(),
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

    def _graph_for(self, purpose: str) -> Graph:
        if self._job.graph is None:
            raise UsageError(f"{purpose} needs the graph; pass it with -g")
        return self._job.graph


def _with_read_group(header: Header, group: str | None) -> Header:
    if group is None:
        return header
    return Header((header_line("RG", parse_read_group(group)), *lines_except(header, "RG")))


def parse_tags(tags: Tags) -> bool | list[str]:
    if isinstance(tags, bool) or tags == "all":
        return bool(tags)
    names = tags.split(",") if isinstance(tags, str) else list(tags)
    for name in names:
        if not re.fullmatch("[A-Za-z][A-Za-z0-9]", name):
            raise UsageError(f"{name!r} is not the tag of an optional field, such as RG or MM")
    return names
