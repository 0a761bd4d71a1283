"""Writing inputs and reading outputs, without the product's help."""

import gzip
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pysam

from tests import oracle

CHECKOUT = Path(__file__).resolve().parent.parent
FIXTURES = CHECKOUT / "fixtures"
REAL_DATA = Path(os.environ.get("TAGFMT_TEST_DATA", CHECKOUT.parent / "shared" / "data"))


@dataclass
class Reference:
    """A FASTA file, in each of the forms that the oracle takes."""

    path: Path

    @classmethod
    def write(cls, path, sequences):
        path.write_text("".join(f">{name}\n{bases}\n" for name, bases in sequences.items()))
        return cls(path)

    @cached_property
    def sequences(self):
        return oracle.read_fasta(self.path)

    @cached_property
    def graph(self):
        return dict(enumerate(self.sequences.values(), 1))

    @cached_property
    def contigs(self):
        return oracle.linear_contigs(self.sequences)

    @property
    def sam_header(self):
        return [f"@SQ\tSN:{name}\tLN:{len(bases)}" for name, bases in self.sequences.items()]

    def bases(self, sequence, start, stop):
        return self.graph[sequence][start:stop]


def tabs(text):
    """Return a line written with spaces, for legibility, as the formats want it."""
    return "\t".join(text.split())


def write_lines(path, lines):
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def write_bam(path, sam):
    """Have htslib encode a SAM file."""
    with (
        pysam.AlignmentFile(sam, check_sq=False) as source,
        pysam.AlignmentFile(path, "wb", template=source) as target,
    ):
        for record in source:
            target.write(record)
    return path


def content(path):
    data = path.read_bytes()
    return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data


def all_lines(path):
    """Return the lines of a text file, compressed or not, or those that htslib finds in a BAM."""
    data = content(path)
    if not data.startswith(b"BAM\x01"):
        return data.decode(errors="surrogateescape").splitlines()
    with pysam.AlignmentFile(path, check_sq=False) as bam:
        return str(bam.header).splitlines() + [record.to_string() for record in bam]


def without_header(lines):
    return [line for line in lines if line and line[0] not in "@#"]


def record_lines(path):
    return without_header(all_lines(path))


def header_lines(path, kind):
    """Return each header line of one kind, such as `@SQ`, as a dict."""
    rows = (line.split("\t") for line in all_lines(path))
    return [dict(field.split(":", 1) for field in row[1:]) for row in rows if row[0] == kind]


def tag_records(path):
    return [oracle.Record.parse(line) for line in record_lines(path)]


def sam_records(path):
    return [oracle.SamRecord.parse(line) for line in record_lines(path)]


def names_in(directory):
    return sorted(path.name for path in directory.iterdir())
