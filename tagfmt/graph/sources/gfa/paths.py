"""The contigs of a GFA file: what P, W and Z lines and rGFA's stable sequences say of them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from tagfmt.errors import DataError, blaming
from tagfmt.graph.contigs import (
    Contig,
    Course,
    CourseReader,
    Walk,
    are_counts,
    join_parts,
    sample_of,
)
from tagfmt.graph.segment_names import SegmentNames
from tagfmt.graph.sources.gfa.path_lines import PathLineReader
from tagfmt.graph.sources.gfa.segments import SegmentReader
from tagfmt.graph.sources.gfa.text import GfaText
from tagfmt.io.files.stream import Data

DEFAULTS_TAG = "dc"
"""Ours, in the header: the default contigs, where RS cannot say them."""

_BRACKETS = re.compile(r"(.+)\[([0-9]{1,18})(?:-([0-9]{1,18}))?\]")
_COLON_RANGE = re.compile(r"(.+):([0-9]{1,18})-([0-9]{1,18})")
_PHASE_BLOCK = re.compile(r"([^#]+#[0-9]+#[^#]+)#([0-9]{1,18})")


class _Line(NamedTuple):
    """As the first pass notes it."""

    number: int
    offset: int
    size: int
    heading: list[str]
    """A P line's name, or the five columns before a walk."""
    text: bytes | None
    """Of a line so short that it may as well be held."""


class _Part(NamedTuple):
    """Of a contig: what one line, or one run of stable segments, says."""

    name: str
    number: int
    source: _Line | tuple[bytes, int]
    """A line; or steps, and their length."""
    start: int = 0
    end: int | None = None
    is_partial: bool = False
    may_count_from_one: bool = False
    fault: str | None = None


def has_range(name: str) -> bool:
    """Whether a P line of this name would be read as part of a contig of another."""
    return any(each.fullmatch(name) for each in (_BRACKETS, _COLON_RANGE))


def describe_contigs(
    segments: SegmentReader, text: GfaText, names: SegmentNames, header: Mapping[str, list[str]]
) -> tuple[list[Contig], list[Contig]]:
    """The contigs, and their aliases."""
    drawn = [_drawn_part(_Line(*line)) for line in segments.path_lines]
    stable, rank_zero = [], set()
    for name, rank, number, start, end, steps in segments.stable_walks():
        stable.append(_Part(name, number, (steps, end - start), start, None, bool(rank or start)))
        rank_zero |= {name} if rank == 0 else set()
    new_names = _placed_names({part.name for part in (*drawn, *stable) if _is_named(part)})
    parts, aliased = defaultdict(list), defaultdict(list)
    for part in (*drawn, *stable):
        if _is_named(part) and part.name in new_names:
            aliased[part.name].append(part)
            part = _moved(part, *new_names[part.name])
        parts[part.name].append(part)
    rank_zero = {new_names.get(name, (name,))[0] for name in rank_zero}
    defaults = rank_zero or _declared_defaults(parts, header) or parts.keys()

    def contig(name: str, own: list[_Part]) -> Contig:
        lines = [part for part in own if isinstance(part.source, _Line)]
        is_partial = any(part.is_partial for part in lines or own)
        return Contig(name, _PartReader(own, text, names), name in defaults, is_partial)

    return [contig(*each) for each in parts.items()], [contig(*each) for each in aliased.items()]


def _declared_defaults(names: Collection[str], header: Mapping[str, list[str]]) -> set[str]:
    listed, samples = (set(" ".join(header[tag]).split()) for tag in (DEFAULTS_TAG, "RS"))
    return {name for name in names if (name in listed if listed else sample_of(name) in samples)}


def _drawn_part(line: _Line) -> _Part:
    part = _Part(line.heading[0], line.number, line)
    if len(line.heading) > 1:  # a walk does not say where its contig ends
        part = part._replace(name="#".join(line.heading[:3]), is_partial=True)
        if not all(re.fullmatch(r"\*|[0-9]{1,18}", text) for text in line.heading[3:]):
            return part._replace(fault="a walk's start and end must be numbers or *")
        start, end = (None if text == "*" else int(text) for text in line.heading[3:])
        return part._replace(start=start or 0, end=end)
    if not (match := _BRACKETS.fullmatch(part.name) or _COLON_RANGE.fullmatch(part.name)):
        return part
    # odgi counts from 0 and samtools faidx from 1, in the same notation.
    end = int(match[3]) if match[3] else None
    return _Part(match[1], line.number, line, int(match[2]), end, True, match.re is _COLON_RANGE)


def _is_named(part: _Part) -> bool:
    """Whether its name is all one word, in which vg may have said where it starts."""
    return not isinstance(part.source, _Line) or len(part.source.heading) == 1


def _placed_names(names: Iterable[str]) -> dict[str, tuple[str, int]]:
    """For each name that ends in an offset or a phase block: its contig, and its start there."""
    placed: dict[str, tuple[str, int]] = {}
    blocks: dict[str, dict[str, tuple[int, int]]] = defaultdict(dict)
    for name in names:
        contig, start = name, 0
        if match := _BRACKETS.fullmatch(name):
            contig, start = placed[name] = match[1], int(match[2])
        if match := _PHASE_BLOCK.fullmatch(contig):
            blocks[match[1]][name] = int(match[2]), start
    for contig, own in blocks.items():
        if not are_counts({block for block, _ in own.values()}):
            placed |= {name: (contig, block + start) for name, (block, start) in own.items()}
    return placed


def _moved(part: _Part, name: str, start: int) -> _Part:
    end = None if part.end is None else start + part.end
    return part._replace(name=name, start=start + part.start, end=end, is_partial=True)


class _PartReader(CourseReader):
    def __init__(self, parts: Sequence[_Part], text: GfaText, names: SegmentNames) -> None:
        self._parts = parts
        self._text = text
        self._names = names
        self.place = parts[0].number

    def may_be_one_step(self) -> bool:
        source = self._parts[0].source
        return source.text is not None if isinstance(source, _Line) else len(source[0]) == 4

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
                if isinstance(part.source, _Line):
                    reader = PathLineReader(self._names).read(texts.pop(part.number), part.number)
                    drawn.append(_placed(part, reader.steps(), reader.length))
                else:
                    stable.append(_placed(part, *part.source))
            # A P or W line of the same name says more than the stable coordinates do.
            others = (
                (walk, end, place)
                for walk, end, place in stable
                if not any(each.start < end and walk.start < until for each, until, _ in drawn)
            )
            return join_parts(self._parts[0].name, [*drawn, *others])


def _placed(part: _Part, steps: Data, length: int) -> tuple[Walk, int, str]:
    place, start = f"line {part.number}", part.start
    if part.may_count_from_one and start and part.end == start + length - 1:
        start -= 1
    if part.fault:
        raise DataError(part.fault, place=place)
    if part.end not in (None, start + length):
        raise DataError(
            f"{part.name} is said to run from {start} to {part.end}, but its segments have "
            f"{length} bases",
            place=place,
        )
    return Walk(start, steps), start + length, place
