"""The formats of alignments. Nothing outside their folders knows them but through this table."""

from collections.abc import Callable

from tagfmt.formats.bam.format import BAM
from tagfmt.formats.cram.format import CRAM
from tagfmt.formats.fastq.format import FASTQ
from tagfmt.formats.gaf.format import GAF
from tagfmt.formats.sam.format import SAM
from tagfmt.formats.tag.format import TAG
from tagfmt.io.file_kind import in_words
from tagfmt.records.format import Format

FORMATS: tuple[Format, ...] = (TAG, SAM, BAM, CRAM, GAF, FASTQ)
READABLE = tuple(format for format in FORMATS if format.can_read)
WRITABLE = tuple(format for format in FORMATS if format.can_write)


def titles(has: Callable[[Format], object], conjunction: str = "or") -> str:
    """The formats that have something, for a message: "SAM, BAM or CRAM"."""
    return in_words((format.title for format in FORMATS if has(format)), conjunction)


def counterpart(format: Format) -> Format:
    """What convert makes of a format when it is not told."""
    return SAM if format.is_native else TAG
