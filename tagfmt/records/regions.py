"""Regions as users write them, resolved to intervals of sequences (TAG) or contigs (SAM, BAM)."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import chain
from operator import itemgetter

from tagfmt.errors import DataError, UsageError
from tagfmt.graph.bubbles import Bubbles
from tagfmt.graph.choice import ContigPatterns, Resolver, listed, resolver, sequence_as_contig
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig
from tagfmt.graph.path_names import haplotype_of
from tagfmt.graph.store import Graph, sequence_id
from tagfmt.io.files.text import natural
from tagfmt.io.notices import tell
from tagfmt.records.format import FileInfo
from tagfmt.records.references import FULL_NAME, candidates, implied_graph

Interval = tuple[int, int, int]
"""A sequence ID or contig number, and a half-open range from 0. An empty one is a point between
two bases, which selects what has both."""

UNPLACED: Interval = (-1, 0, 1)
END = 2**63 - 1
"""Of a range that runs to the end of whatever it is on."""

_RANGE = re.compile(r"(?P<name>.+):(?P<first>[0-9][0-9,]{0,24})?(-(?P<last>[0-9][0-9,]{0,24})?)?")

_Target = Contig | int
"""What a name stands for: a contig of the graph, or the first number of an interval."""
_Range = tuple[int, int]


class _UnknownName(UsageError):
    pass


class Regions:
    """`input_patterns` choose the contigs that the file is on, if `patterns` are for other use."""

    def __init__(
        self,
        file_info: FileInfo,
        graph: Graph | None,
        patterns: ContigPatterns | None = None,
        input_patterns: ContigPatterns | None = None,
    ) -> None:
        self._file_info = file_info
        self._is_whole_graph = graph is not None
        self._graph = graph or implied_graph(file_info)
        self._patterns = patterns if graph else None
        self._input_patterns = (input_patterns or patterns) if graph else None
        self._numbers = {contig.name: number for number, contig in enumerate(file_info.references)}
        for number, reference in enumerate(file_info.references):
            for alias in filter(None, reference.fields.get("AN", "").split(",")):
                self._numbers.setdefault(alias, number)

    def resolve(self, regions: Iterable[str], between: bool = False) -> list[Interval]:
        """Sorted, and with overlaps joined. `between` adds the alleles between the ends."""
        ranges: dict[_Target, list[_Range]] = defaultdict(list)
        for region in regions:
            for target, start, end in self._parse(region):
                ranges[target].append((start, end))
        return self._intervals(ranges, between)

    def resolve_ranges(
        self, ranges: Iterable[tuple[str, int, int]], between: bool = False
    ) -> tuple[list[Interval], list[str]]:
        """The same for rows of BED, whose start is at most their end; and the unknown names."""
        by_name = defaultdict(list)
        for name, start, end in ranges:
            by_name[name].append((start, end))
        known: dict[_Target, list[_Range]] = defaultdict(list)
        unknown = []
        for name, own in by_name.items():
            try:
                target = self._line(name) if self._is_linear else self._on_graph(name, True)
                known[target] += own
            except _UnknownName:
                unknown.append(name)
        return self._intervals(known, between), unknown

    def names_own_contigs(self, regions: Iterable[str]) -> bool:
        """Whether the file is linear, and all of the regions are on its @SQ lines."""
        if not self._is_linear:
            return False
        try:
            self.resolve(regions)
        except _UnknownName:
            return False
        return True

    def stretch(self, region: str) -> tuple[Contig, int, int]:
        """As a range of one contig of the graph, which may be a sequence standing as one."""
        word, start, end = self._split(region)
        target = UNPLACED[0] if region == "*" else self._on_graph(word, (start, end) != (0, END))
        if isinstance(target, Contig):
            return target, start, end
        index = None if region == "*" else self._graph.sequences.index(target)
        if index is None:
            raise UsageError(f"{region!r} is no place in {self._graph.name}; name a contig")
        return sequence_as_contig(self._graph, index), start, end

    @property
    def _is_linear(self) -> bool:
        return self._file_info.format.is_linear

    @cached_property
    def _resolver(self) -> Resolver:
        return resolver(self._graph, self._patterns)

    def _intervals(self, ranges: Mapping[_Target, list[_Range]], between: bool) -> list[Interval]:
        for own in ranges.values():
            own.sort(key=itemgetter(0))  # by numbers, which is far quicker than by pairs
        on_contigs = {key: own for key, own in ranges.items() if isinstance(key, Contig)}
        found = [(key, *each) for key in ranges if isinstance(key, int) for each in ranges[key]]
        lifted = {key: _on_contig(self._graph, key, own) for key, own in on_contigs.items()}
        found += chain.from_iterable(lifted.values())
        if missed := [contig for contig, own in lifted.items() if not own]:
            _warn_of_no_bases(self._graph, missed)
        if between and on_contigs and self._graph.has_joins:
            found += _off_contig(self._graph, on_contigs)
        return joined(found)

    def _parse(self, region: str) -> Sequence[tuple[_Target, int, int]]:
        if region == "*":
            return [UNPLACED]
        if region == "." and self._is_linear and region not in self._numbers:
            return [UNPLACED, *((number, 0, END) for number in self._numbers.values())]
        word, start, end = self._split(region)
        if self._is_linear:
            return [(self._line_or_number(_unbraced(word)), start, end)]
        return [(self._on_graph(word, (start, end) != (0, END)), start, end)]

    def _split(self, region: str) -> tuple[str, int, int]:
        match = _RANGE.fullmatch(region)
        if not match or region in self._numbers or region in self._graph.names.contigs:
            return region, 0, END
        first = max(int((match["first"] or "1").replace(",", "")), 1)
        last = int(match["last"].replace(",", "")) if match["last"] else END
        if not first <= last <= END:
            raise UsageError(f"in the region {region!r}, FROM must be at most TO")
        return match["name"], first - 1, last

    def _on_graph(self, word: str, is_part: bool) -> _Target:
        name, sequence = _unbraced(word), natural(word.removeprefix("id="))
        if contig := self._contig(name) or self._segment(name):
            self._check_unambiguous(word, contig, sequence)
            return contig
        if sequence is None:
            raise _UnknownName(
                f"{name!r} is neither a sequence ID nor a contig's name "
                f"({listed(self._graph.names.contigs)})"
                + ("" if self._is_whole_graph else "; for the contigs of a graph, pass it with -g")
            )
        if self._is_whole_graph and self._graph.sequences.index(sequence) is None:
            raise _UnknownName(f"{self._graph.name} has no sequence {sequence}")
        if is_part and self._file_info.format.has_named_paths and not self._is_whole_graph:
            raise UsageError("here, part of a sequence needs the graph; pass it with -g")
        # A pangenome has a node for each chromosome's number, but few ask for part of a node.
        names = self._graph.names
        alike = names.namesakes(f"chr{word}") if is_part else [names.contigs.get(f"chr{word}")]
        if any(each and sequence_id(self._graph, each) != sequence for each in alike):
            _warn_of_lookalike(word)
        return sequence

    def _contig(self, name: str) -> Contig | None:
        found = self._resolver.for_user(name, self._in_header.get(name, ()))
        if len(found) > 1:
            raise UsageError(
                f"{name!r} could be any of {listed(contig.name for contig in found)}; "
                "write the one that is meant, or choose its sample with --contigs"
            )
        return next(iter(found), None)

    def _segment(self, name: str) -> Contig | None:
        """Of a graph whose sequences have names other than their IDs."""
        index = self._graph.segment_names.find(name) if self._graph.name_lines else None
        return None if index is None else sequence_as_contig(self._graph, index)

    def _check_unambiguous(self, word: str, contig: Contig, sequence: int | None) -> None:
        if sequence is None or sequence == sequence_id(self._graph, contig):
            return
        if self._graph.sequences.index(sequence) is not None:
            raise UsageError(
                f"{word} is both a contig's name and another sequence's ID; which is meant? "
                f"Write {{{word}}} for the contig, or id={word} for the sequence"
            )

    @cached_property
    def _header_contigs(self) -> dict[int, Contig]:
        """By the numbers of the @SQ lines that tell them.

        TAG's lines have IDs, and list what is a whole sequence, whatever the reads are on.
        """
        references = self._file_info.references
        found = candidates(references, self._graph, self._input_patterns)
        return {
            number: own[0]
            for number, (line, own) in enumerate(zip(references, found, strict=True))
            if len(own) == 1 and self._graph.names.whole(own[0].name)
            if self._is_linear or "ID" not in line.fields or "AN" in line.fields
        }

    @cached_property
    def _in_header(self) -> dict[str, list[Contig]]:
        names = self._graph.names
        by_name = defaultdict(list)
        for number, contig in self._header_contigs.items():
            by_name[names.bare(contig.name)].append(contig)
            if full_name := self._file_info.references[number].fields.get(FULL_NAME):
                by_name[full_name].append(contig)
        lines = self._header_contigs
        return by_name | {name: [lines[at]] for name, at in self._numbers.items() if at in lines}

    @cached_property
    def _lines(self) -> dict[Contig | None, int]:
        return {contig: number for number, contig in reversed(self._header_contigs.items())}

    def _line(self, name: str) -> int:
        """The number of the @SQ line that a name means."""
        number = self._numbers.get(name)
        if number is None or self._means_another(name, number):
            number = self._lines.get(self._contig(name))
        if number is None:
            meant = self._contig(name) if name in self._numbers else None
            raise _UnknownName(
                f"{self._file_info.name} has no contig {meant.name if meant else name!r} "
                f"({listed(self._numbers)})"
            )
        return number

    def _means_another(self, name: str, number: int) -> bool:
        """Whether --contigs gives the name to a contig that the file's line of that name is not."""
        asked = self._resolver.asked_for(name) if self._patterns else ()
        return bool(asked) and self._header_contigs.get(number, asked[0]) not in asked

    def _line_or_number(self, word: str) -> int:
        try:
            return self._line(word)
        except _UnknownName:
            number, count = natural(word.removeprefix("id=")), len(self._file_info.references)
            # In a header alone, the sequence IDs are the @SQ lines' numbers; a graph has its own.
            if self._is_whole_graph or number is None or not 1 <= number <= count:
                raise
        if self._numbers.get(f"chr{word}", number - 1) != number - 1:
            _warn_of_lookalike(word)
        return number - 1


def _unbraced(word: str) -> str:
    return word[1:-1] if word.startswith("{") and word.endswith("}") else word


def _on_contig(graph: Graph, contig: Contig, ranges: Iterable[_Range]) -> list[Interval]:
    index, found = ContigIndex(graph.sequences, [contig]), []
    for _, start, end in joined((0, *each) for each in ranges):
        found += index.intervals(0, start, end) if start < end else _point(index, start)
    return found


def _point(index: ContigIndex, position: int) -> list[Interval]:
    """Where two sequences meet, no interval has both of the bases; the one after stands in."""
    if not 0 < position < END:
        return []
    around = index.intervals(0, position - 1, position + 1)
    if len(around) == 2:
        return around[1:]
    return [(sequence, start + 1, start + 1) for sequence, start, end in around if end - start == 2]


def _off_contig(graph: Graph, ranges: Mapping[Contig, list[_Range]]) -> Iterator[Interval]:
    """The other contigs of a haplotype are not off it, though a join may lead there."""
    by_haplotype: dict[str | Contig, list[Contig]] = defaultdict(list)
    for contig in ranges:
        by_haplotype[haplotype_of(contig.name) or contig].append(contig)
    read_joins = cache(graph.read_blunt_joins)
    for haplotype, own in by_haplotype.items():
        fellows = graph.names.haplotype(haplotype) if isinstance(haplotype, str) else []
        others = [each for each in fellows if each not in ranges and _is_sound(each)]
        index = ContigIndex(graph.sequences, [*own, *others], both_ways=True)
        bubbles = Bubbles(index, read_joins, keeps_small=True)
        for number in bubbles.between(map(ranges.__getitem__, own)):
            yield graph.sequences.id(number), 0, graph.sequences.length(number)


def _is_sound(contig: Contig) -> bool:
    """A faulty contig is an error only to one who asks for it."""
    try:
        return contig.length >= 0
    except DataError:
        return False


def _warn_of_no_bases(graph: Graph, contigs: Sequence[Contig]) -> None:
    """A graph of some loci has only those parts of its contigs, at their true positions."""
    extents = (
        "parts of " * (len(each.starts) > 1)
        + f"{each.name}:{min(each.starts, default=0) + 1}-{each.length}"
        for each in contigs
    )
    tell(f"warning: {graph.name} has no bases at the positions given; it has {listed(extents)}")


def _warn_of_lookalike(word: str) -> None:
    tell(
        f"warning: {word} is taken as a sequence ID, which is not chr{word}; id={word} says so too"
    )


def joined(intervals: Iterable[Interval]) -> list[Interval]:
    result: list[Interval] = []
    for sequence, start, end in sorted(intervals):
        if result and result[-1][0] == sequence and start <= result[-1][2]:
            result[-1] = (sequence, result[-1][1], max(end, result[-1][2]))
        else:
            result.append((sequence, start, end))
    return result
