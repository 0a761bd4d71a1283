"""The contigs of a GFA file: what P, W and Z lines and rGFA's stable sequences say of them."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from itertools import chain, starmap
from typing import NamedTuple

from tagfmt.errors import DataError, blaming
from tagfmt.graph.contigs import Contig, Course, CourseReader, Walk, join_parts
from tagfmt.graph.path_names import Kind, Part, default_names, gather, phase_block_of, range_of
from tagfmt.graph.sources.gfa.path_lines import PathLineReader
from tagfmt.graph.sources.gfa.segments import SegmentReader
from tagfmt.graph.sources.gfa.text import GfaText

DEFAULTS_TAG = "dc"
"""Ours, in the header: the default contigs, where RS cannot say them."""

_WALK_BOUND = re.compile(r"\*|[0-9]{1,18}")


class _Line(NamedTuple):
    """As the first pass notes it."""

    number: int
    offset: int
    size: int
    heading: list[str]
    """A P line's name, or the five columns before a walk."""
    text: bytes | None
    """Of a line so short that it may as well be held."""

    @property
    def has_sound_bounds(self) -> bool:
        return all(map(_WALK_BOUND.fullmatch, self.heading[3:]))


class _Run(NamedTuple):
    """Of stable segments."""

    number: int
    steps: bytes
    length: int
    rank: int


_Part = Part[_Line | _Run]


def describe_contigs(
    segments: SegmentReader,
    text: GfaText,
    new_reader: Callable[[], PathLineReader],
    header: Mapping[str, list[str]],
) -> tuple[list[Contig], list[Contig]]:
    """The contigs, and their aliases."""
    lines = [_Line(*line) for line in segments.path_lines]
    runs = starmap(_stable_part, segments.stable_walks())
    parts, aliased = gather(chain(map(_drawn_part, lines), runs))
    rank_zero = {name for name, own in parts.items() if any(map(_has_rank_zero, own))}
    defaults = rank_zero or _declared_defaults(parts, header, any(map(_is_haplotype, lines)))

    def contig(name: str, own: list[_Part]) -> Contig:
        drawn = [part for part in own if part.kind is not Kind.STABLE]
        is_partial = any(part.is_partial for part in drawn or own)
        return Contig(name, _PartReader(own, text, new_reader), name in defaults, is_partial)

    return [contig(*each) for each in parts.items()], [contig(*each) for each in aliased.items()]


def _has_rank_zero(part: _Part) -> bool:
    return isinstance(part.source, _Run) and part.source.rank == 0


def _is_haplotype(line: _Line) -> bool:
    """vg writes one as a W line, or as a P line with a phase block."""
    name = line.heading[0]
    place = range_of(name)
    return len(line.heading) > 1 or bool(phase_block_of(place.contig if place else name))


def _declared_defaults(
    names: Collection[str], header: Mapping[str, list[str]], has_haplotypes: bool
) -> set[str]:
    listed, samples = (set(" ".join(header[tag]).split()) for tag in (DEFAULTS_TAG, "RS"))
    return listed.intersection(names) or default_names(names, samples, has_haplotypes)


def _stable_part(name: str, rank: int, number: int, start: int, end: int, steps: bytes) -> _Part:
    run = _Run(number, steps, end - start, rank)
    return Part(name, Kind.STABLE, run, start, None, bool(rank or start))


def _drawn_part(line: _Line) -> _Part:
    if len(line.heading) == 1:
        return Part(line.heading[0], Kind.NAMED, line)
    name, bounds = "#".join(line.heading[:3]), line.heading[3:] if line.has_sound_bounds else "**"
    start, end = (None if text == "*" else int(text) for text in bounds)
    # A P line with a range in its name comes out of a GBZ as such a walk.
    place = None if start else range_of(name)
    is_named = place and end is not None and place.start_for(end) is not None
    # A walk does not say where its contig ends.
    return Part(name, Kind.NAMED if is_named else Kind.PLACED, line, start or 0, end, True)


class _PartReader(CourseReader):
    def __init__(
        self, parts: Sequence[_Part], text: GfaText, new_reader: Callable[[], PathLineReader]
    ) -> None:
        self._parts = parts
        self._text = text
        self._new_reader = new_reader
        self.place = parts[0].source.number

    def starts(self) -> list[int]:
        return [part.start for part in self._parts]

    def may_be_one_step(self) -> bool:
        source = self._parts[0].source
        return source.text is not None if isinstance(source, _Line) else len(source.steps) == 4

    def prepare(self) -> Callable[[], Course]:
        lines = (part.source for part in self._parts if isinstance(part.source, _Line))
        texts = {
            each.number: each.text or self._text.read(each.offset, each.size) for each in lines
        }
        return partial(self._parse, texts)

    def _parse(self, texts: dict[int, bytes]) -> Course:
        drawn, stable = [], []
        with blaming(self._text.name):
            for part in self._parts:
                source = part.source
                if isinstance(source, _Line):
                    drawn.append(self._read_line(part, source, texts.pop(source.number)))
                else:
                    stable.append(part.laid(source.steps, source.length, f"line {source.number}"))
            # A P or W line of the same name says more than the stable coordinates do.
            others = (
                (walk, end, place)
                for walk, end, place in stable
                if not any(each.start < end and walk.start < until for each, until, _ in drawn)
            )
            return join_parts(self._parts[0].name, [*drawn, *others])

    def _read_line(self, part: _Part, line: _Line, text: bytes) -> tuple[Walk, int, str]:
        reader, where = self._new_reader().read(text, line.number), f"line {line.number}"
        if not line.has_sound_bounds:
            raise DataError("a walk's start and end must be numbers or *", place=where)
        return part.laid(reader.steps(), reader.length, where, reader.ranges())
