"""GFA and rGFA files, which are taken to be well formed."""

import re
from dataclasses import dataclass
from functools import cached_property

from .sequences import letter, path_bases


@dataclass
class Gfa:
    """A *side* is `(id, offset, "left" or "right")`, and a join is a sorted pair of sides."""

    graph: dict
    joins: set
    pieces: dict
    """For each contig, the `(offset, path)` of every piece."""

    @classmethod
    def parse(cls, lines):
        rows = [line.split("\t") for line in lines]
        segments = [row for row in rows if row[0] == "S"]
        numeric = all(row[1].isdecimal() for row in segments)
        ids = {row[1]: int(row[1]) if numeric else at for at, row in enumerate(segments, 1)}
        graph = {ids[row[1]]: row[2].upper() for row in segments}

        def step(name, mark):
            return ids[name], 0, len(graph[ids[name]]), "+" if mark in "+>" else "-"

        joins, pieces = set(), {}
        for kind, *fields in rows:
            if kind == "L":
                joins.add(join_between(step(*fields[:2]), step(*fields[2:4])))
            elif kind == "P":
                path = [step(word[:-1], word[-1]) for word in fields[1].split(",")]
                pieces.setdefault(fields[0], []).append((0, path))
            elif kind == "W":
                path = [step(word[1:], word[0]) for word in re.findall("[<>][^<>]+", fields[5])]
                pieces.setdefault("#".join(fields[:3]), []).append((int(fields[3]), path))
        for _, name, _, *fields in segments:
            tags = {field[:2]: field[5:] for field in fields}
            if int(tags.get("SR", -1)) >= 0:
                pieces.setdefault(tags["SN"], []).append((int(tags["SO"]), [step(name, "+")]))
        return cls(graph, joins, pieces)

    @cached_property
    def lengths(self):
        return {
            name: max(offset + sum(step[2] for step in path) for offset, path in pieces)
            for name, pieces in self.pieces.items()
        }

    def contig(self, name):
        """Return the oriented bases of a contig, with None where the graph lacks them."""
        bases = [None] * self.lengths[name]
        for offset, path in self.pieces[name]:
            piece = path_bases(path)
            bases[offset : offset + len(piece)] = piece
        return bases

    def spelling(self, name):
        return "".join(letter(self.graph, base) if base else "N" for base in self.contig(name))


def join_between(before, after):
    """Return the join that a path crosses from one tuple to the next."""
    leaving = _ends(before)[before[3] == "+"]
    entering = _ends(after)[after[3] == "-"]
    return tuple(sorted([leaving, entering]))


def _ends(step):
    sequence, start, length, _ = step
    return (sequence, start, "left"), (sequence, start + length - 1, "right")
