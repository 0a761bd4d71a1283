"""Converting between formats, of which normalising is the case of TAG to TAG."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.copier import Copier
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import LINEAR_FORMATS, Source
from tagfmt.formats.target import Target
from tagfmt.graph.choice import Words
from tagfmt.io.input import FileName
from tagfmt.ops.codecs import DEFAULT_MAX_GAP, ProjectionRules, Reading
from tagfmt.ops.grouping import feed_fragments
from tagfmt.ops.job import Job, Options
from tagfmt.ops.sink import Sink
from tagfmt.ops.summary import Summary
from tagfmt.projection.linear_view import ContigChoice
from tagfmt.sidegraph import GraphSource, open_graph

if TYPE_CHECKING:
    from typing_extensions import Unpack


def convert(
    input: FileName,
    output: FileName = "-",
    *,
    format: str | None = None,
    graph: GraphSource | None = None,
    sort: str | None = None,
    collate: bool = False,
    keep_tags: bool | str | Iterable[str] = False,
    contigs: Words | None = None,
    dictionary: FileName | None = None,
    full_names: bool = False,
    read_group: str | None = None,
    left_align: bool = True,
    eqx: bool = False,
    min_intron: int | None = None,
    max_gap: int = DEFAULT_MAX_GAP,
    **options: Unpack[Options],
) -> Summary:
    """Convert between TAG, SAM and BAM.

    The output's format is `format`, else that of its extension, else the input's counterpart:
    SAM for TAG, and TAG for anything else.
    """
    choice = ContigChoice(contigs, dictionary, full_names)
    rules = ProjectionRules(choice, read_group, eqx, min_intron, max_gap, left_align)
    with Job(**options) as job:
        source = job.source(input)
        counterpart = "sam" if source.format == "tag" else "tag"
        sink = Sink(
            job, source, Target.choose(output, format, counterpart, options.get("level")), sort
        )
        _check_rules_apply(source.format, sink.target.format, rules)
        if source.format in LINEAR_FORMATS and sink.target.format in LINEAR_FORMATS:
            transcode(job, source, sink)
        else:
            reading = Reading(
                job, source, open_graph(graph, job.pool), parse_tags(keep_tags), contigs
            )
            recode(job, source, reading, sink, rules, collate)
    return job.summary


def normalize(
    input: FileName,
    output: FileName = "-",
    *,
    format: str | None = None,
    graph: GraphSource | None = None,
    sort: str | None = None,
    collate: bool = False,
    **options: Unpack[Options],
) -> Summary:
    """Rewrite any spelling of TAG as canonical TAG."""
    with Job(**options) as job:
        source = job.source(input)
        target = Target.choose(output, format, "tag", options.get("level"))
        if source.format != "tag":
            raise DataError(f"this is {source.format.upper()}, not TAG; use convert", source.name)
        sink = Sink(job, source, target, sort)
        reading = Reading(job, source, open_graph(graph, job.pool))
        recode(job, source, reading, sink, ProjectionRules(), collate)
    return job.summary


def _check_rules_apply(source: str, target: str, rules: ProjectionRules) -> None:
    if source in LINEAR_FORMATS and target in LINEAR_FORMATS and rules != ProjectionRules():
        raise UsageError(
            "between SAM and BAM no field changes; to project onto other contigs, go through TAG: "
            "tagfmt convert IN -g GRAPH | tagfmt convert - -g GRAPH --contigs NAME -o OUT.bam"
        )
    if target not in LINEAR_FORMATS and (rules.read_group or rules.contigs.dictionary):
        raise UsageError("--read-group and --dict apply only to SAM and BAM output")


def transcode(job: Job, source: Source, sink: Sink) -> None:
    """SAM to BAM or back, without passing through the graph."""
    writer = source.as_format(sink.target.format).linear
    sink.write(
        source.header,
        source.chunks(job.chunk_bytes),
        lambda chunk: Copier(source, writer, skip_invalid=job.skip_invalid).run(chunk),
    )


def recode(
    job: Job, source: Source, reading: Reading, sink: Sink, rules: ProjectionRules, collate: bool
) -> None:
    if sink.target.format == "tag":
        header, encoder = reading.to_tag()
    else:
        header, encoder = reading.to_linear(sink.target.format, rules)

    def write(chunks: Iterable[Chunk]) -> None:
        sink.write(header, chunks, lambda chunk: reading.recode(chunk, encoder))

    feed_fragments(job, source, write, sink, collate)


def parse_tags(tags: bool | str | Iterable[str]) -> bool | list[str]:
    if isinstance(tags, bool) or tags == "all":
        return bool(tags)
    names = tags.split(",") if isinstance(tags, str) else list(tags)
    for name in names:
        if not re.fullmatch("[A-Za-z][A-Za-z0-9]", name):
            raise UsageError(f"{name!r} is not the tag of an optional field, such as RG or MM")
    return names
