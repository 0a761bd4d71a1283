"""Converting between formats, of which normalising is the case of TAG to TAG."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.codec import Encoder
from tagfmt.formats.copier import Copier
from tagfmt.formats.fastq import FastqEncoder
from tagfmt.formats.header import Header
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import LINEAR_FORMATS, Source
from tagfmt.formats.target import Target
from tagfmt.graph.choice import Words
from tagfmt.io.input import FileName, FileNames
from tagfmt.ops.codecs import DEFAULT_MAX_GAP, ProjectionRules, Reading, Tags, parse_tags
from tagfmt.ops.job import Job, Options
from tagfmt.ops.sink import Sink
from tagfmt.ops.summary import Summary
from tagfmt.projection.linear_view import ContigChoice
from tagfmt.sidegraph import GraphSource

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
    keep_tags: Tags = False,
    reads: FileNames = (),
    first: FileName | None = None,
    second: FileName | None = None,
    contigs: Words | None = None,
    dictionary: FileName | None = None,
    full_names: bool = False,
    read_group: str | Iterable[str] | None = None,
    left_align: bool = True,
    eqx: bool = False,
    min_intron: int | None = None,
    max_gap: int = DEFAULT_MAX_GAP,
    header: bool = True,
    **options: Unpack[Options],
) -> Summary:
    """Convert between TAG, SAM, BAM, CRAM and GAF, or to FASTQ.

    The output's format is `format`, else that of its extension, else the input's counterpart:
    SAM for TAG, and TAG for anything else. `first` and `second` take the two reads of each pair as
    FASTQ. docs/commands.md explains the other arguments, as the options of the same names.
    """
    choice = ContigChoice(contigs or None, dictionary, full_names)
    groups = (read_group,) if isinstance(read_group, str) else tuple(read_group or ())
    rules = ProjectionRules(choice, groups, eqx, min_intron, max_gap, left_align)
    if len(groups) > 1 and (kept := parse_tags(keep_tags)) is not True:
        keep_tags = [*(kept or ()), "RG"]  # only that field says which group a read is in
    with Job(graph, contigs, **options) as job:
        source = job.source(input)
        fallback = "fastq" if first or second else "sam" if source.format == "tag" else "tag"
        sink = Sink(
            job, source, Target.choose(output, format, fallback, options.get("level")), sort
        )
        target = sink.target.format
        _check_rules_apply(source, sink.target, rules)
        if not header and target != "gaf":
            raise UsageError("--no-header applies only to GAF output; view leaves out any other's")
        if first or second:
            sink.add_sides(pair_targets(first, second, target, options.get("level")))
        if source.linear and target in LINEAR_FORMATS and not reads:
            transcode(job, source, sink)
            return job.summary
        reading = Reading(
            job, source, keep_tags, reads, needs_bases=not (target == "fastq" and source.linear)
        )
        if reads and source.format != "gaf":
            raise UsageError("--reads is for GAF input; the other formats have their reads' bases")
        if target == "fastq":
            _recode(reading, sink, None, FastqEncoder(bool(first), bool(keep_tags)), collate)
        else:
            start, encoder = _encoding(reading, target, rules)
            _recode(reading, sink, start if header else None, encoder, collate)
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
    with Job(graph, **options) as job:
        source = job.source(input)
        target = Target.choose(output, format, "tag", options.get("level"))
        if source.format != "tag":
            raise DataError(f"this is {source.format.upper()}, not TAG; use convert", source.name)
        if target.format != "tag":
            raise UsageError(f"normalize writes only TAG; use convert for {target.format.upper()}")
        sink, reading = Sink(job, source, target, sort), Reading(job, source)
        _recode(reading, sink, *reading.to_tag(), collate)
    return job.summary


def transcode(job: Job, source: Source, sink: Sink) -> None:
    """SAM to BAM or back, without passing through the graph."""
    writer = source.as_format(sink.target.format).linear
    sink.write(
        source.header,
        source.chunks(job.chunk_bytes),
        lambda chunk: Copier(source, writer, skip_invalid=job.skip_invalid).run(chunk),
    )


def pair_targets(
    first: FileName | None, second: FileName | None, main_format: str, level: int | None
) -> list[Target]:
    if not (first and second) or main_format != "fastq":
        raise UsageError("-1 and -2 go together, and only with FASTQ output")
    return [Target.choose(path, "fastq", "fastq", level) for path in (first, second)]


def _check_rules_apply(source: Source, target: Target, rules: ProjectionRules) -> None:
    # For CRAM, the contigs only say which are its reference.
    has_cram = source.input.is_cram or target.is_cram
    unchanging = ProjectionRules(ContigChoice((has_cram and rules.contigs.words) or None))
    if source.linear and target.format in LINEAR_FORMATS and rules != unchanging:
        raise UsageError(
            "between SAM, BAM and CRAM no field changes; to project afresh, go through TAG: "
            "tagfmt convert IN -g GRAPH | tagfmt convert - -g GRAPH --contigs NAME -o OUT.bam"
        )
    if target.format not in LINEAR_FORMATS and (rules.read_groups or rules.contigs.dictionary):
        raise UsageError("--read-group and --dict apply only to SAM, BAM and CRAM output")


def _encoding(reading: Reading, target: str, rules: ProjectionRules) -> tuple[Header, Encoder]:
    if target == "gaf":
        return reading.to_gaf(rules.max_gap)
    return reading.to_tag() if target == "tag" else reading.to_linear(target, rules)


def _recode(
    reading: Reading, sink: Sink, header: Header | None, encoder: Encoder, collate: bool
) -> None:
    def write(chunks: Iterable[Chunk]) -> None:
        sink.write(header, chunks, lambda chunk: reading.recode(chunk, encoder))

    reading.feed(write, sink, collate)
