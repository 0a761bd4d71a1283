"""Where alignments go: the format that a name implies, and the framing around the records."""

from dataclasses import dataclass

from tagfmt.errors import UsageError
from tagfmt.formats.table import FORMATS
from tagfmt.io.files.file_kind import Destination, choose_destination
from tagfmt.io.files.input import FileName
from tagfmt.io.memory.stream import Data
from tagfmt.pipeline.job import Job
from tagfmt.records.format import Format
from tagfmt.records.header import Header


class _Table(Format):
    """That of --columns, whose one line of header is their titles."""

    name = "tsv"

    def can_take_program(self, header: Header) -> bool:
        return False


_TABLE = _Table()


@dataclass(frozen=True)
class Target(Destination[Format]):
    """Its `format` is the one that kernels write."""

    stored_format: Format
    """Differs from `format` where a transcoder stands between."""

    @classmethod
    def choose(
        cls, path: FileName, wanted: str | None, fallback: Format, level: int | None = None
    ) -> "Target":
        chosen = choose_destination(path, wanted, fallback, level, FORMATS)
        if chosen.format.transcoder and chosen.path.lower().endswith((".gz", ".bgz")):
            raise UsageError(f"{chosen.format.title} cannot be compressed again; leave out .gz")
        level = 0 if chosen.format.transcoder else chosen.level
        return cls(chosen.path, chosen.format.record_format, level, chosen.format)

    @classmethod
    def only(cls, path: FileName, format: Format, level: int | None = None) -> "Target":
        """For an output that can have just one format, which its name must not belie."""
        target = cls.choose(path, None, format, level)
        if target.stored_format is not format:
            raise UsageError(f"{path} will hold {format.title}; give it a name that says so")
        return target

    @classmethod
    def of_table(cls, path: FileName, wanted: str | None, level: int | None) -> "Target":
        chosen = choose_destination(path, wanted, _TABLE, level, [_TABLE])
        return cls(chosen.path, _TABLE, chosen.level, _TABLE)

    def start(self, header: Header | None) -> Data:
        return b"" if header is None else self.pack(self.format.encode_header(header))


def job_target(job: Job, path: FileName, fallback: Format) -> Target:
    return Target.choose(path, job.options.get("format"), fallback, job.options.get("level"))
