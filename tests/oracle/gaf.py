"""GAF lines in segment coordinates, and FASTQ, both taken to be well formed."""

import re
from dataclasses import dataclass

from . import flags
from .sequences import columns, letter, parse_cigar, path_bases, reverse_complement, span


@dataclass(frozen=True)
class GafLine:
    """The twelve columns, with None for `*`; `tags` maps a tag to its value's text."""

    name: str
    length: int
    start: int | None
    stop: int | None
    strand: str | None
    path: str | None
    path_length: int | None
    path_start: int | None
    path_stop: int | None
    matches: int | None
    block: int | None
    mapq: int
    tags: dict

    @classmethod
    def parse(cls, line):
        name, *row = line.split("\t")
        values = [None if v == "*" else int(v) if v.isdecimal() else v for v in row[:11]]
        return cls(name, *values, {field[:2]: field[5:] for field in row[11:]})

    @property
    def read(self):
        return read_of(self.name)

    def steps(self, graph, ids=int):
        """Return the path as whole segments; `ids` gives the ID for a segment's name."""
        return [
            (ids(name), 0, len(graph[ids(name)]), "+" if mark == ">" else "-")
            for mark, name in re.findall("([<>])([^<>]+)", self.path)
        ]

    def base_map(self, graph, ids=int):
        """Return the graph base under each aligned base of the read, going by `cg`."""
        bases = iter(path_bases(self.steps(graph, ids))[self.path_start : self.path_stop])
        positions, found = iter(range(self.start, self.stop)), {}
        for op in columns(parse_cigar(self.tags["cg"])):
            at = next(positions) if op in "M=XI" else None
            base = next(bases) if op in "M=XDN" else None
            if op in "M=X":
                found[at] = base
        return found

    def spelling(self, graph):
        """Return the aligned part of the read, going by `cs`, which must fit the graph."""
        bases = path_bases(self.steps(graph))[self.path_start : self.path_stop]
        remaining, read = "".join(letter(graph, base) for base in bases), ""
        for op, text in re.findall("([-+*:=])([0-9A-Z]+)", self.tags["cs"].upper()):
            text = remaining[: int(text)] if op == ":" else text
            theirs, ours = {"*": text, "+": ("", text), "-": (text, "")}.get(op, (text, text))
            assert re.sub("[^ACGT]", "N", remaining[: len(theirs)]) == theirs, self
            remaining, read = remaining[len(theirs) :], read + ours
        assert not remaining, self
        return read

    def breaches(self, graph):
        """Return the columns that contradict `cg` or the graph."""
        cigar = parse_cigar(self.tags["cg"])
        rules = {
            "read interval": self.stop - self.start == span(cigar, "M=XI"),
            "read length": self.stop <= self.length,
            "path interval": self.path_stop - self.path_start == span(cigar, "M=XDN"),
            "path length": self.path_length == sum(step[2] for step in self.steps(graph)),
            "matches": self.matches == span(cigar, "="),
            "block length": self.block == span(cigar, "M=XID"),
        }
        return [rule for rule, holds in rules.items() if not holds]


def read_of(name):
    """Return the fragment and the number of the read that a GAF or FASTQ name stands for."""
    return (name[:-2], int(name[-1]) - 1) if name.endswith(("/1", "/2")) else (name, 0)


def parse_fastq(lines):
    """Return `(title, bases, qualities)` for each four lines."""
    assert all(line.startswith("@") for line in lines[::4])
    assert all(line == "+" for line in lines[2::4])
    return list(zip((line[1:] for line in lines[::4]), lines[1::4], lines[3::4], strict=True))


def as_sequenced(record):
    """Return the bases and qualities of a TAG or SAM record as the instrument gave them."""
    if record.has(flags.REVERSE):
        return reverse_complement(record.seq), record.qual[::-1]
    return record.seq, record.qual
