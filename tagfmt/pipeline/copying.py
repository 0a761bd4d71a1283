"""Moving records without passing through the graph, and so within one family of formats."""

from tagfmt.errors import DataError, UsageError
from tagfmt.pipeline.copy.copier import Copier
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.sink import Sink
from tagfmt.pipeline.outputs.target import Target
from tagfmt.records.format import FileInfo, Format
from tagfmt.records.linear import LinearSyntax
from tagfmt.records.source import Source


def check_is_sortable(file_info: FileInfo) -> None:
    if not file_info.format.is_sortable:
        raise DataError(
            f"this is {file_info.format.title}; convert it to TAG first", file_info.name
        )


def check_same_family(file_info: FileInfo, target: Target) -> None:
    """Only linear formats can stand for each other without a change to the records."""
    check_is_sortable(file_info)
    own, other = file_info.format, target.format
    if own is not other and not (own.is_linear and other.is_linear):
        raise UsageError(
            f"this command does not turn {own.title} into {other.title}; "
            "use convert, which can also --sort"
        )


def rewriter(file_info: FileInfo, format: Format) -> LinearSyntax | None:
    """What a Copier needs to write a file's records afresh, in a format of their family."""
    syntax = FileInfo(file_info.name, format, file_info.header).syntax
    return syntax if isinstance(syntax, LinearSyntax) else None


def copy_records(job: Job, source: Source, sink: Sink) -> None:
    writer = rewriter(source, sink.target.format)
    sink.write(
        source.header,
        source.chunks(job.chunk_bytes),
        lambda chunk: Copier(source, writer, skip_invalid=job.skip_invalid).run(chunk),
    )
