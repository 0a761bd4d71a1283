"""What the name of a path says of it, and so which contigs the paths of a GFA or GBZ make."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Any, Generic, NamedTuple, TypeVar

from tagfmt.errors import DataError
from tagfmt.graph.contigs import Walk
from tagfmt.io.memory.stream import Data

GENERIC_SAMPLE = "_gbwt_ref"
"""vg's sample for the paths that have none."""

_BRACKETS = re.compile(r"(.+)\[([0-9]{1,18})(?:-([0-9]{1,18}))?\]")
_COLON_RANGE = re.compile(r"(.+):([0-9]{1,18})-([0-9]{1,18})")
_PHASE_BLOCK = re.compile(r"([^#]+#[0-9]+#[^#]+)#([0-9]{1,18})")
_ARTIFICIAL = re.compile(r"path_cover_[0-9]+(#.*)?|_alt_.+_[0-9]+")

Source = TypeVar("Source")


class Place(NamedTuple):
    """Where a name says that its path lies."""

    contig: str
    start: int
    end: int | None = None
    may_count_from_one: bool = False

    def within(self, outer: Place | None) -> Place:
        """`outer` is the place of what this one calls its contig."""
        if outer is None:
            return self
        end = None if self.end is None else outer.start + self.end
        return Place(outer.contig, outer.start + self.start, end, self.may_count_from_one)

    def start_for(self, length: int) -> int | None:
        """From 0, for a path of that length; None if it does not fit."""
        if self.end in (None, self.start + length):
            return self.start
        fits_from_one = self.may_count_from_one and self.end == self.start + length - 1
        return self.start - 1 if fits_from_one and self.start else None


def range_of(name: str) -> Place | None:
    if not (match := _BRACKETS.fullmatch(name) or _COLON_RANGE.fullmatch(name)):
        return None
    # odgi counts from 0 and samtools faidx from 1, in the same notation.
    end = int(match[3]) if match[3] else None
    return Place(match[1], int(match[2]), end, match.re is _COLON_RANGE)


def phase_block_of(name: str) -> Place | None:
    match = _PHASE_BLOCK.fullmatch(name)
    return Place(match[1], int(match[2])) if match else None


def are_counts(blocks: Collection[int]) -> bool:
    """vg's phase blocks are where a contig's parts start, unless they only number the parts."""
    return len(blocks) > 1 and sorted(blocks) == list(range(len(blocks)))


def sample_of(name: str) -> str:
    """Of a contig named sample#haplotype#contig; any other name is its own sample."""
    return name.partition("#")[0]


def haplotype_of(name: str) -> str | None:
    parts = name.split("#", 2)
    return f"{parts[0]}#{parts[1]}" if len(parts) == 3 else None


def is_generic(name: str) -> bool:
    return "#" not in name


def default_names(
    names: Collection[str], reference_samples: Collection[str], has_haplotypes: bool
) -> set[str]:
    """As in vg: the references; else, beside haplotypes, the generic paths."""
    references = {name for name in names if sample_of(name) in reference_samples}
    real = {name for name in names if not _ARTIFICIAL.fullmatch(name)}
    generic = set(filter(is_generic, real)) if has_haplotypes else None
    return references or generic or real or set(names)


class Kind(Enum):
    NAMED = auto()
    """A path that has only its name to say where it lies, as a P line has."""
    PLACED = auto()
    """One whose name is its contig's, and whose start is given apart, as a W line's is."""
    STABLE = auto()
    """A run of rGFA's segments. Its name may add a start, and is shared with other runs."""


@dataclass(slots=True)
class Part(Generic[Source]):
    """Of a contig. `source` is what its loader needs to read its steps."""

    name: str
    kind: Kind
    source: Source
    start: int = 0
    end: int | None = None
    is_partial: bool = False
    may_count_from_one: bool = False

    def moved(self, place: Place) -> Part[Source]:
        start = place.start + self.start
        return Part(
            place.contig, self.kind, self.source, start, place.end, True, place.may_count_from_one
        )

    def laid(
        self, steps: Data, length: int, where: str, ranges: Data | None = None
    ) -> tuple[Walk, int, str]:
        """As `join_parts` takes it, once its steps have been read from `where` in the file."""
        start = Place(self.name, self.start, self.end, self.may_count_from_one).start_for(length)
        if start is None:
            raise DataError(
                f"{self.name} is said to run from {self.start} to {self.end}, but its segments "
                f"have {length} bases",
                place=where,
            )
        return Walk(start, steps, ranges), start + length, where


class _Namesakes(NamedTuple):
    """Parts of one name and kind, and the places that it leads to: its range, its phase block."""

    parts: list[Part[Any]]
    places: list[Place]

    @property
    def contig(self) -> str:
        return self.places[-1].contig if self.places else self.parts[0].name

    def forms(self) -> list[list[Part[Any]]]:
        """As they are in the file, and then at each of the places."""
        return [self.parts, *([part.moved(place) for part in self.parts] for place in self.places)]


def gather(
    parts: Iterable[Part[Source]],
) -> tuple[dict[str, list[Part[Source]]], dict[str, list[Part[Source]]]]:
    """The parts of each contig; and those of each other name, counted from its own start."""
    contigs: dict[str, list[Part[Source]]] = defaultdict(list)
    aliases: dict[str, list[Part[Source]]] = defaultdict(list)
    for own in _by_contig(parts):
        stand_alone = any(each.places for each in own) and _overlap(own)
        for each in own:
            *others, last = [each.parts] if stand_alone else each.forms()
            contigs[last[0].name] += last
            for other in others:
                aliases[other[0].name] += other
    return contigs, aliases


def _by_contig(parts: Iterable[Part[Source]]) -> Iterable[list[_Namesakes]]:
    runs = [_Namesakes(list(run), []) for _, run in groupby(parts, attrgetter("name", "kind"))]
    named = [run for run in runs if run.parts[0].kind is not Kind.PLACED]
    for run in named:
        if place := _range_in_name(run.parts[0]):
            run.places.append(place)
    blocks = _placed_blocks({run.contig for run in named})
    for run in named:
        if block := blocks.get(run.contig):
            run.places.append(run.places[0].within(block) if run.places else block)
    by_contig = defaultdict(list)
    for run in runs:
        by_contig[run.contig].append(run)
    return by_contig.values()


def _range_in_name(part: Part[Source]) -> Place | None:
    place = range_of(part.name)
    if place and part.kind is Kind.STABLE:
        return None if place.may_count_from_one else place._replace(end=None)
    return place


def _placed_blocks(names: Iterable[str]) -> dict[str, Place]:
    by_contig: dict[str, dict[str, Place]] = defaultdict(dict)
    for name in names:
        if block := phase_block_of(name):
            by_contig[block.contig][name] = block
    placed = (own for own in by_contig.values() if not are_counts({b.start for b in own.values()}))
    return {name: block for own in placed for name, block in own.items()}


def _overlap(own: Sequence[_Namesakes]) -> bool:
    """Whether a contig's paths say that they do."""
    paths = [part for each in own for part in each.forms()[-1] if part.kind is not Kind.STABLE]
    spans = sorted((path.start, path.end) for path in paths if path.end is not None)
    # vg leaves the range off a contig's first part, but those who write colons never do.
    has_whole = any(not path.start and path.end is None for path in paths)
    return any(start < end for (_, end), (start, _) in pairwise(spans)) or (
        has_whole and any(path.may_count_from_one for path in paths)
    )
