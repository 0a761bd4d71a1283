"""Converting between formats."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tagfmt.errors import UsageError
from tagfmt.formats.fastq.format import FASTQ
from tagfmt.formats.table import counterpart, titles
from tagfmt.io.files.input import FileName, FileNames, file_names
from tagfmt.options import Rewriting
from tagfmt.pipeline.inputs.opening import open_as_one
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.target import job_target
from tagfmt.pipeline.preflight import preflight
from tagfmt.pipeline.summary import Summary
from tagfmt.pipeline.writing import Wanted, write_alignments
from tagfmt.records.format import Format

if TYPE_CHECKING:
    from typing_extensions import Unpack


def convert(
    input: FileNames,
    output: FileName = "-",
    *,
    sort: str | None = None,
    first: FileName | None = None,
    second: FileName | None = None,
    header: bool = True,
    **options: Unpack[Rewriting],
) -> Summary:
    """Convert one file, or several in turn, among TAG, SAM, BAM, CRAM and GAF; from GAM; to FASTQ.

    The output's format is `format`, else that of its extension, else the input's counterpart:
    SAM for TAG, and TAG for anything else. `first` and `second` take the two reads of each pair as
    FASTQ. docs/commands.md explains the other arguments, as the options of the same names.
    """
    pairs = [path for path in (first, second) if path]
    input = file_names(input)
    with Job(Rewriting, options) as job:
        preflight(job, input, output, sort)
        sources = open_as_one(job, input)
        target = job_target(job, output, FASTQ if pairs else counterpart(sources[0].format))
        _check_format_takes(target.format, pairs, header)
        wanted = Wanted(target, sort, is_canonical=True, has_header=header, pairs=pairs)
        write_alignments(job, sources, wanted)
    return job.summary


def _check_format_takes(format: Format, pairs: list[FileName], header: bool) -> None:
    if not (header or format.has_optional_header):
        taking = titles(lambda each: each.has_optional_header)
        raise UsageError(
            f"--no-header applies only to {taking} output; view leaves out any other's"
        )
    if pairs and not (len(pairs) == 2 and format.splits_pairs):
        taking = titles(lambda each: each.splits_pairs)
        raise UsageError(f"-1 and -2 go together, and only with {taking} output")
