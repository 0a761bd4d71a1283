"""Contigs: named linear paths through a graph, which are read only when they are wanted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from tagfmt.errors import DataError
from tagfmt.graph.stored import StoredIndex
from tagfmt.io.memory.stream import Data
from tagfmt.io.threads import Pool

LONGEST = 2**31 - 1
"""Of a sequence or a contig."""


class Walk(NamedTuple):
    """An unbroken part of a contig."""

    start: int
    """Its position in the contig."""
    steps: Data
    """32-bit numbers: twice a sequence's index, plus one on the reverse strand."""
    ranges: Data | None = None
    """A 32-bit offset and length for each step; None if the steps are whole sequences."""


class Course(NamedTuple):
    """Where a contig runs."""

    length: int
    walks: tuple[Walk, ...]
    """In order of position. They need not cover the contig."""
    stored: tuple[StoredIndex, int] | None = None
    """An index that has it, and its number there."""
    md5: str | None = None


class CourseReader:
    """Reads one contig's course from its graph's file, as a graph may have hundreds of them."""

    place = 0
    """Contigs are cheapest to read in order of this."""

    def prepare(self) -> Callable[[], Course]:
        """Do the part that must be done in turn, and return that which any thread can do."""
        raise NotImplementedError

    def may_be_one_step(self) -> bool:
        raise NotImplementedError

    def starts(self) -> list[int]:
        """Of its walks, as the file states them."""
        return [0]


@dataclass(eq=False)
class Contig:
    """Reading a faulty one raises DataError, so it does no harm until it is chosen."""

    name: str
    source: Course | CourseReader
    is_default: bool = True
    is_partial: bool = False
    """Whether the real contig may go on past `length`."""

    @property
    def course(self) -> Course:
        """Held from the first time that it is asked for."""
        if isinstance(self.source, CourseReader):
            self.source = self.source.prepare()()
        return self.source

    @property
    def length(self) -> int:
        return self.course.length

    @property
    def walks(self) -> tuple[Walk, ...]:
        return self.course.walks

    @property
    def starts(self) -> list[int]:
        """Of its walks, for which it need not be read."""
        if isinstance(self.source, CourseReader):
            return self.source.starts()
        return [walk.start for walk in self.walks]


def read_each(contigs: Iterable[Contig], pool: Pool) -> Iterator[Contig | DataError]:
    """For each contig in turn, a copy that holds its course; or what is wrong with it."""

    def prepared(contig: Contig) -> tuple[Contig, Callable[[], Course]]:
        source = contig.source
        return contig, source.prepare() if isinstance(source, CourseReader) else lambda: source

    def finished(contig: Contig, read: Callable[[], Course]) -> Contig | DataError:
        try:
            return replace(contig, source=read())
        except DataError as error:
            return error

    contigs = list(contigs)
    workers = pool if any(isinstance(each.source, CourseReader) for each in contigs) else Pool()
    return workers.map(lambda each: finished(*each), map(prepared, contigs))


def read_sound(
    contigs: Sequence[Contig], pool: Pool, on_fault: Callable[[DataError], None] = lambda _: None
) -> Iterator[Contig]:
    """The same without the faulty ones, unless one is a default and so as good as chosen."""
    for contig, read in zip(contigs, read_each(contigs, pool), strict=True):
        if not isinstance(read, DataError):
            yield read
        elif contig.is_default:
            raise read
        else:
            on_fault(read)


def hold(contigs: Iterable[Contig | None], pool: Pool) -> None:
    """Read chosen contigs together, which is faster than one by one as they are used."""
    places = {
        each: each.source.place
        for each in contigs
        if each and isinstance(each.source, CourseReader)
    }
    pending = sorted(places, key=places.__getitem__)
    for contig, read in zip(pending, read_each(pending, pool), strict=True):
        if isinstance(read, DataError):
            raise read
        contig.source = read.source


def join_parts(name: str, parts: Iterable[tuple[Walk, int, str]]) -> Course:
    """Of walks in any order, each with its end and with its place in the file."""
    ordered = sorted(parts, key=lambda part: part[0].start)
    for (_, end, earlier), (walk, _, place) in pairwise(ordered):
        if walk.start < end:
            raise DataError(
                f"this part of {name} overlaps the one at {earlier}; "
                "give them different names or offsets",
                place=place,
            )
    if ordered[-1][1] > LONGEST:
        raise DataError(f"{name} runs past the limit of {LONGEST} bases", place=ordered[-1][2])
    return Course(ordered[-1][1], tuple(walk for walk, _, _ in ordered))


def whole_sequence_contig(name: str, index: int, length: int) -> Contig:
    return Contig(name, Course(length, (Walk(0, (2 * index).to_bytes(4, "little")),)))


def without_stored(contig: Contig) -> Contig:
    """A copy that will be indexed afresh, which checks its walks."""
    return replace(contig, source=Course(contig.length, contig.walks))
