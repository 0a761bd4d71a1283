"""The formats of alignments. Other code asks an entry what it can do, and never which it is.

It names one only to make something in it: TAG as the model's own text, FASTQ for -1 and -2, SAM for
a terminal. --reads is GAF's alone, so inputs/given_reads.py makes lines of that format.
"""

from collections.abc import Callable

from tagfmt.formats.bam.format import BAM
from tagfmt.formats.cram.format import CRAM
from tagfmt.formats.fastq.format import FASTQ
from tagfmt.formats.gaf.format import GAF
from tagfmt.formats.gam.format import GAM
from tagfmt.formats.sam.format import SAM
from tagfmt.formats.tag.format import TAG
from tagfmt.io.files.file_kind import in_words
from tagfmt.records.format import Format

FORMATS: tuple[Format, ...] = (TAG, SAM, BAM, CRAM, GAF, GAM, FASTQ)
READABLE = tuple(format for format in FORMATS if format.can_read)
WRITABLE = tuple(format for format in FORMATS if format.can_write)


def titles(has: Callable[[Format], object], conjunction: str = "or") -> str:
    """The formats that have something, for a message: "SAM, BAM or CRAM"."""
    return in_words((format.title for format in FORMATS if has(format)), conjunction)


def counterpart(format: Format) -> Format:
    """What convert makes of a format when it is not told."""
    return SAM if format.is_native else TAG
