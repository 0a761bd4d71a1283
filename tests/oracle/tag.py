"""TAG lines, and the fragments that they form."""

from dataclasses import dataclass, replace

from . import flags
from .sequences import format_cigar, parse_cigar, reverse_complement, reverse_path


def _parse_step(text):
    sequence, offset, length, strand = text.split(":")
    if strand not in ("+", "-"):
        raise ValueError(f"not a strand: {strand}")
    return int(sequence), int(offset), int(length), strand


def _colons(values):
    return ":".join(map(str, values))


@dataclass(frozen=True)
class Record:
    """One TAG line. MAPQ, SEQ and QUAL stay as text."""

    name: str
    number: int | None
    flags: int
    path: tuple
    mapq: str
    cigar: tuple
    next: tuple | None
    seq: str
    qual: str
    fields: tuple = ()

    @classmethod
    def parse(cls, line):
        name, number, bits, path, mapq, cigar, following, seq, qual, *fields = line.split("\t")
        return cls(
            name,
            None if number == "*" else int(number),
            int(bits),
            () if path == "*" else tuple(map(_parse_step, path.split(","))),
            mapq,
            parse_cigar(cigar),
            None if following == "*" else tuple(map(int, following.split(":"))),
            seq,
            qual,
            tuple(fields),
        )

    def __str__(self):
        values = [
            self.name,
            "*" if self.number is None else self.number,
            self.flags,
            ",".join(map(_colons, self.path)) or "*",
            self.mapq,
            format_cigar(self.cigar),
            _colons(self.next) if self.next else "*",
            self.seq,
            self.qual,
            *self.fields,
        ]
        return "\t".join(map(str, values))

    @property
    def read(self):
        return self.name, self.number or 0

    def has(self, bit):
        return bool(self.flags & bit)

    def turned(self):
        """Return the same alignment, written from its other end."""
        return replace(
            self,
            flags=self.flags ^ flags.REVERSE,
            path=reverse_path(self.path),
            cigar=self.cigar[::-1],
            seq=reverse_complement(self.seq),
            qual=self.qual[::-1],
        )


def group_by(records, key):
    groups = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return groups


def has_later_read(record, fragment):
    """Tell whether a read of a multi-read fragment has one after it, in the file or not."""
    number = record.read[1]
    return (
        number == 0
        or record.flags & flags.MIDDLE == flags.MIDDLE
        or any(other.read[1] > number for other in fragment)
    )


def next_primary(record, fragment):
    """Return the primary record of the next read round the fragment, or None if it is absent."""
    wanted = record.read[1] + 1 if has_later_read(record, fragment) else 0
    for other in fragment:
        if other.read[1] == wanted and not other.has(flags.SECONDARY):
            return other
    return None
