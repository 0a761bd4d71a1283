"""Reading GFA.

The file is read twice, so that its lines may come in any order and yet nothing waits in memory for
a segment still to come.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

from tagfmt.errors import DataError
from tagfmt.graph.segment_names import SegmentNames
from tagfmt.graph.sources.gfa.links import LinkReader
from tagfmt.graph.sources.gfa.segments import SegmentReader
from tagfmt.graph.store import LONGEST, Contig, Graph, Walk, sample_of
from tagfmt.io.lines import line_chunks
from tagfmt.io.pool import Pool
from tagfmt.io.stream import Stream

_SUB_RANGE = re.compile(
    r"(.+)\[([0-9]{1,18})(?:-([0-9]{1,18}))?\]|(.+):([0-9]{1,18})-([0-9]{1,18})"
)


class _Part(NamedTuple):
    """Of a contig: what one line, or one run of stable segments, says."""

    name: str
    start: int
    end: int
    line: int
    steps: bytes
    is_partial: bool


def load_gfa(name: str, read_text: Callable[[], Stream], pool: Pool) -> Graph:
    segments = SegmentReader()
    for lines, first in line_chunks(read_text()):
        segments.read(lines, first)
    sequences, name_lines = segments.sequences()
    names = SegmentNames(sequences, name_lines)
    joins, parts = bytearray(), []
    for links in pool.map(lambda chunk: LinkReader(names).read(*chunk), line_chunks(read_text())):
        joins += links.joins
        parts += [_part(*path) for path in links.paths]
    return Graph(name, sequences, _contigs(parts, segments), joins, name_lines)


def _part(line: int, columns: list[str], length: int, steps: bytes) -> _Part:
    if len(columns) == 1:
        name, start, end, is_partial = _path_range(columns[0], length)
    else:
        name, is_partial = "#".join(columns[:3]), True  # a walk does not say where its contig ends
        start, end = (_coordinate(text, line) for text in columns[3:])
    start = start or 0
    if end not in (None, start + length):
        raise DataError(
            f"{name} is said to run from {start} to {end}, but its segments have {length} bases",
            place=f"line {line}",
        )
    if start + length > LONGEST:
        raise DataError(f"{name} runs past the limit of {LONGEST} bases", place=f"line {line}")
    return _Part(name, start, start + length, line, steps, is_partial)


def _path_range(name: str, length: int) -> tuple[str, int | None, int | None, bool]:
    match = _SUB_RANGE.fullmatch(name)
    if not match:
        return name, None, None, False
    if match[1]:
        return match[1], int(match[2]), int(match[3]) if match[3] else None, True
    start, end = int(match[5]), int(match[6])
    # odgi counts from 0 and samtools faidx from 1, in the same notation.
    return match[4], start - 1 if start and end - start + 1 == length else start, end, True


def _coordinate(text: str, line: int) -> int | None:
    if not re.fullmatch(r"\*|[0-9]{1,18}", text):
        raise DataError("a walk's start and end must be numbers or *", place=f"line {line}")
    return None if text == "*" else int(text)


def _contigs(parts: list[_Part], segments: SegmentReader) -> list[Contig]:
    by_name: dict[str, list[_Part]] = defaultdict(list)
    for part in parts:
        by_name[part.name].append(part)
    drawn = {name: list(each) for name, each in by_name.items()}
    rank_zero = set()
    for name, rank, line, start, end, steps in segments.stable_walks():
        if rank == 0:
            rank_zero.add(name)
        # A P or W line of the same name says more than the stable coordinates do.
        if not any(part.start < end and start < part.end for part in drawn.get(name, ())):
            by_name[name].append(_Part(name, start, end, line, steps, bool(rank or start)))
    samples = set(segments.reference_samples)
    defaults = rank_zero or {name for name in by_name if sample_of(name) in samples} or set(by_name)
    return [_contig(name, each, name in defaults) for name, each in by_name.items()]


def _contig(name: str, unordered: Iterable[_Part], is_default: bool) -> Contig:
    parts = sorted(unordered, key=lambda part: (part.start, part.line))
    for before, part in pairwise(parts):
        if part.start < before.end:
            raise DataError(
                f"this part of {name} overlaps the one at line {before.line}; "
                "give them different names or offsets",
                place=f"line {part.line}",
            )
    walks = tuple(Walk(part.start, part.steps) for part in parts)
    return Contig(name, parts[-1].end, walks, is_default, any(part.is_partial for part in parts))
