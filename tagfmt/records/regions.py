"""Regions as users write them, resolved to intervals of sequences (TAG) or contigs (SAM, BAM)."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from tagfmt.errors import UsageError
from tagfmt.graph.choice import listed, sequence_as_contig
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig, bare_name, haplotype_of
from tagfmt.graph.off_contig import sequences_between
from tagfmt.graph.store import Graph, sequence_id
from tagfmt.io.files.text import natural
from tagfmt.io.notices import tell
from tagfmt.records.format import Coordinates, FileInfo
from tagfmt.records.references import implied_graph

Interval = tuple[int, int, int]
"""A sequence ID or contig number, and a half-open range from 0."""

UNPLACED: Interval = (-1, 0, 1)

_END = 2**63 - 1
_RANGE = re.compile(r"(?P<name>.+):(?P<first>[0-9][0-9,]{0,24})?(-(?P<last>[0-9][0-9,]{0,24})?)?")


class Regions:
    def __init__(self, file_info: FileInfo, graph: Graph | None) -> None:
        self._file_info = file_info
        self._is_whole_graph = graph is not None
        self._graph = graph or implied_graph(file_info)
        self._numbers = {contig.name: number for number, contig in enumerate(file_info.references)}
        self._contigs = {
            contig.name: contig for contig in (*self._graph.aliases, *self._graph.contigs)
        }
        for number, reference in enumerate(file_info.references):
            for alias in filter(None, reference.fields.get("AN", "").split(",")):
                self._numbers.setdefault(alias, number)
                if reference.name in self._contigs:
                    self._contigs.setdefault(alias, self._contigs[reference.name])

    def resolve(self, regions: Iterable[str], between: bool = False) -> list[Interval]:
        """Sorted, and with overlaps joined. `between` adds the alleles between the ends."""
        stretches: list[tuple[Contig, int, int]] = []
        found = [interval for region in regions for interval in self._intervals(region, stretches)]
        if between and stretches and self._graph.has_joins:
            found += _off_contig(self._graph, stretches)
        return joined(found)

    def stretch(self, region: str) -> tuple[Contig, int, int]:
        """As a range of one contig of the graph, which may be a sequence standing as one."""
        stretches: list[tuple[Contig, int, int]] = []
        intervals = self._intervals(region, stretches)
        if stretches:
            return stretches[0]
        sequence, start, end = intervals[0]
        index = None if intervals[0] == UNPLACED else self._graph.sequences.index(sequence)
        if index is None:
            raise UsageError(f"{region!r} is no place in {self._graph.name}; name a contig")
        return sequence_as_contig(self._graph, index), start, end

    def _intervals(self, region: str, stretches: list[tuple[Contig, int, int]]) -> list[Interval]:
        if region == "*":
            return [UNPLACED]
        if region == "." and self._file_info.format.is_linear and region not in self._numbers:
            return [UNPLACED, *((number, 0, _END) for number in self._numbers.values())]
        word, start, end = self._split(region)
        name = word[1:-1] if word.startswith("{") and word.endswith("}") else word
        if self._file_info.format.is_linear:
            return [(self._contig_number(name), start, end)]
        sequence = natural(word.removeprefix("id="))
        contig = self._contigs.get(name) or self._by_bare_name(name) or self._segment(name)
        if contig:
            self._check_unambiguous(word, contig, sequence)
            stretches.append((contig, start, end))
            return ContigIndex(self._graph.sequences, [contig]).intervals(0, start, end)
        if sequence is None:
            raise UsageError(
                f"{name!r} is neither a sequence ID nor a contig's name ({listed(self._contigs)})"
                + ("" if self._is_whole_graph else "; for the contigs of a graph, pass it with -g")
            )
        if self._is_whole_graph and self._graph.sequences.index(sequence) is None:
            raise UsageError(f"{self._graph.name} has no sequence {sequence}")
        if (
            (start, end) != (0, _END)
            and not self._is_whole_graph
            and self._file_info.format.coordinates is not Coordinates.NO_NAMES
        ):
            raise UsageError("here, part of a sequence needs the graph; pass it with -g")
        lookalike = self._contigs.get(f"chr{word}")
        if lookalike and sequence_id(self._graph, lookalike) != sequence:
            _warn_of_lookalike(word)
        return [(sequence, start, end)]

    def _split(self, region: str) -> tuple[str, int, int]:
        match = _RANGE.fullmatch(region)
        if not match or region in self._numbers or region in self._contigs:
            return region, 0, _END
        first = max(int((match["first"] or "1").replace(",", "")), 1)
        last = int(match["last"].replace(",", "")) if match["last"] else _END
        if not first <= last <= _END:
            raise UsageError(f"in the region {region!r}, FROM must be at most TO")
        return match["name"], first - 1, last

    def _by_bare_name(self, name: str) -> Contig | None:
        found = [contig for contig in self._graph.contigs if bare_name(contig.name) == name]
        found = [contig for contig in found if contig.is_default] or found
        if len(found) > 1:
            names = listed(contig.name for contig in found)
            raise UsageError(f"{name!r} could be any of {names}; write the one that is meant")
        return next(iter(found), None)

    def _segment(self, name: str) -> Contig | None:
        """Of a graph whose sequences have names other than their IDs."""
        index = self._graph.segment_names.find(name) if self._graph.name_lines else None
        return None if index is None else sequence_as_contig(self._graph, index)

    def _contig_number(self, word: str) -> int:
        if word in self._numbers:
            return self._numbers[word]
        number = natural(word.removeprefix("id="))
        # In a header alone, the sequence IDs are the @SQ lines' numbers; a graph has its own.
        if self._is_whole_graph or number is None or not 1 <= number <= len(self._numbers):
            raise UsageError(
                f"{self._file_info.name} has no contig {word!r} ({listed(self._numbers)})"
            )
        if self._numbers.get(f"chr{word}", number - 1) != number - 1:
            _warn_of_lookalike(word)
        return number - 1

    def _check_unambiguous(self, word: str, contig: Contig, sequence: int | None) -> None:
        if sequence is None or sequence == sequence_id(self._graph, contig):
            return
        if self._graph.sequences.index(sequence) is not None:
            raise UsageError(
                f"{word} is both a contig's name and another sequence's ID; which is meant? "
                f"Write {{{word}}} for the contig, or id={word} for the sequence"
            )


def _off_contig(graph: Graph, stretches: list[tuple[Contig, int, int]]) -> Iterator[Interval]:
    """The other contigs of a haplotype are not off it, though a join may lead there."""
    by_haplotype = defaultdict(list)
    for stretch in stretches:
        by_haplotype[haplotype_of(stretch[0].name)].append(stretch)
    joins = graph.read_joins()
    for haplotype, own in by_haplotype.items():
        others = (each for each in graph.contigs if haplotype_of(each.name) == haplotype)
        contigs = list(dict.fromkeys([*(contig for contig, _, _ in own), *others]))
        index = ContigIndex(graph.sequences, contigs, both_ways=True)
        numbered = [(contigs.index(contig), start, end) for contig, start, end in own]
        for number in sequences_between(index, joins, numbered):
            yield graph.sequences.id(number), 0, graph.sequences.length(number)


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
