"""Choosing the decoder, the encoder and the header for a conversion."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from tagfmt.errors import UsageError
from tagfmt.formats.codec import Decoder, Encoder, Recoder
from tagfmt.formats.header import (
    Header,
    gaf_header,
    graph_digest,
    header_line,
    is_kind,
    line_fields,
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
from tagfmt.ops.reads import GivenReads
from tagfmt.projection import references
from tagfmt.projection.lift import Lifter
from tagfmt.projection.linear_view import ContigChoice
from tagfmt.projection.read_groups import ReadGroups
from tagfmt.projection.records import Projector

DEFAULT_MAX_GAP = 100_000

Tags = bool | str | Iterable[str]


@dataclass(frozen=True)
class ProjectionRules:
    contigs: ContigChoice = field(default_factory=ContigChoice)
    read_groups: tuple[str, ...] = ()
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
        self._given: GivenReads | None = None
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
            self._given = GivenReads(job, source, self.reads) if self.reads else None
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
        if self._given:
            consume(self.fragments())
        else:
            feed_fragments(self._job, self.source, consume, output, collate)

    def fragments(self) -> Iterator[Chunk]:
        """The same, for one who cannot start again."""
        if self._given:
            return self._given.fragments()
        return fragment_chunks(self._job, self.source)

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

    def to_gaf(self, max_gap: int) -> tuple[Header, Encoder]:
        graph = self._graph_for("writing GAF")
        adjacency = Adjacency(graph.sequences, graph.joins)
        return gaf_header(self.source.header), GafEncoder(graph.segment_names, adjacency, max_gap)

    def to_linear(self, format_name: str, rules: ProjectionRules) -> tuple[Header, Encoder]:
        self.graph = graph = self.graph or references.implied_graph(self.source)
        view = rules.contigs.view(graph, self.source, self._job.pool)
        header = sam_header(_with_groups(self.source.header, rules.read_groups), view.references)
        groups = ReadGroups(
            (group.get("ID", "") for group in header.records("RG")),
            are_replaced=len(rules.read_groups) == 1,
            refuses_others=format_name == "bam",
        )
        projector = Projector(
            Origin(self.source.name, format_name, header).linear_format(),
            view.index,
            graph.layout_digest,
            groups=groups,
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


def _with_groups(header: Header, texts: Sequence[str]) -> Header:
    """One group replaces all others. Several describe those that the records name."""
    groups = {group["ID"]: group for group in map(parse_read_group, texts)}
    if len(groups) < len(texts):
        raise UsageError("two of the read groups have the same ID; give each its own")
    others = (
        line
        for line in header.lines
        if not is_kind(line, "RG")
        or (len(groups) != 1 and line_fields(line).get("ID") not in groups)
    )
    return Header((*(header_line("RG", group) for group in groups.values()), *others))


def parse_tags(tags: Tags) -> bool | list[str]:
    if isinstance(tags, bool) or tags == "all":
        return bool(tags)
    names = tags.split(",") if isinstance(tags, str) else list(tags)
    for name in names:
        if not re.fullmatch("[A-Za-z][A-Za-z0-9]", name):
            raise UsageError(f"{name!r} is not the tag of an optional field, such as RG or MM")
    return names
