"""Converting between formats."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from tagfmt.errors import UsageError
from tagfmt.formats.fastq.format import FASTQ
from tagfmt.formats.table import counterpart, titles
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.input import FileName, FileNames
from tagfmt.io.files.roles import Role
from tagfmt.pipeline.copying import copy_records
from tagfmt.pipeline.inputs.dictionary import dictionary_reader
from tagfmt.pipeline.job import Job, Options
from tagfmt.pipeline.outputs.sink import Sink
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.recode.decoding import DecodedInput, Tags, expect_reads
from tagfmt.pipeline.summary import Summary
from tagfmt.projection.project import DEFAULT_MAX_GAP
from tagfmt.records.format import Format
from tagfmt.records.settings import ContigChoice, ProjectionSettings, WriteSettings
from tagfmt.records.source import Source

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
    coordinates: str | None = None,
    first: FileName | None = None,
    second: FileName | None = None,
    contigs: ContigPatterns | None = None,
    dictionary: FileName | None = None,
    full_names: bool = False,
    read_group: str | Iterable[str] | None = None,
    left_align: bool = True,
    eqx: bool = False,
    min_intron: int | None = None,
    max_gap: int = DEFAULT_MAX_GAP,
    max_fragment: int | None = None,
    header: bool = True,
    **options: Unpack[Options],
) -> Summary:
    """Convert between TAG, SAM, BAM, CRAM and GAF; from GAM; or to FASTQ.

    The output's format is `format`, else that of its extension, else the input's counterpart:
    SAM for TAG, and TAG for anything else. `first` and `second` take the two reads of each pair as
    FASTQ. docs/commands.md explains the other arguments, as the options of the same names.
    """
    choice = ContigChoice(contigs or None, dictionary_reader(dictionary), full_names)
    groups = (read_group,) if isinstance(read_group, str) else tuple(read_group or ())
    projection = ProjectionSettings(
        choice, groups, eqx, min_intron, max_gap, left_align, max_fragment
    )
    needed_tags = ["RG"] if len(groups) > 1 else []  # only it says which group a read is in
    level = options.get("level")
    with Job(graph, contigs, coordinates, **options) as job:
        if dictionary:
            job.files.add(dictionary, Role.INPUT)
        source = job.source(input)
        if reads:
            expect_reads(source)
        fallback = FASTQ if first or second else counterpart(source.format)
        target = Target.choose(output, format, fallback, level)
        sink = Sink(job, source, target, sort, has_sides=bool(first))
        _check_projection_applies(source, target, projection)
        _check_format_takes(target.format, first, second, header)
        sink.add_sides(Target.only(path, FASTQ, level) for path in (first, second) if path)
        if source.format.is_linear and target.format.is_linear and not reads:
            copy_records(job, source, sink)
            return job.summary
        # Linear records have their bases, so only their matches may be unknown.
        needs_bases = target.format.has_alignments or not source.format.is_linear
        decoded = DecodedInput(
            job, source, keep_tags, reads, needs_bases, needed_tags, target.format
        )
        if reads and not source.format.takes_reads:
            _refuse_reads()
        settings = WriteSettings(job.pool, projection, bool(first), bool(keep_tags))
        encoding = decoded.encoding(target.format, settings)
        decoded.write(sink, encoding if header else encoding._replace(header=None), collate)
    return job.summary


def _check_projection_applies(source: Source, target: Target, wanted: ProjectionSettings) -> None:
    linear = titles(lambda format: format.is_linear, "and")
    # To a transcoder, the contigs only say which are its reference.
    has_transcoder = source.stored_format.transcoder or target.stored_format.transcoder
    unchanging = ProjectionSettings(
        ContigChoice(wanted.contigs.patterns if has_transcoder else None)
    )
    if source.format.is_linear and target.format.is_linear and wanted != unchanging:
        raise UsageError(
            f"between {linear} no field changes; to project afresh, go through TAG: "
            "tagfmt convert IN -g GRAPH | tagfmt convert - -g GRAPH --contigs NAME -o OUT.bam"
        )
    if not target.format.is_linear and (wanted.read_groups or wanted.contigs.dictionary):
        raise UsageError(f"--read-group and --dict apply only to {linear} output")


def _check_format_takes(
    format: Format, first: FileName | None, second: FileName | None, header: bool
) -> None:
    if not (header or format.has_optional_header):
        taking = titles(lambda each: each.has_optional_header)
        raise UsageError(
            f"--no-header applies only to {taking} output; view leaves out any other's"
        )
    if (first or second) and not (first and second and format.splits_pairs):
        taking = titles(lambda each: each.splits_pairs)
        raise UsageError(f"-1 and -2 go together, and only with {taking} output")


def _refuse_reads() -> None:
    taking = titles(lambda format: format.takes_reads)
    raise UsageError(f"--reads is for {taking} input; the other formats have their reads' bases")
