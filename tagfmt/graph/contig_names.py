"""Every name that a graph's contigs go by, whichever of them are chosen."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fnmatch import translate
from functools import cached_property

from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import LONGEST, Contig, Course, CourseReader, Walk
from tagfmt.graph.path_names import (
    GENERIC_SAMPLE,
    Place,
    haplotype_of,
    is_generic,
    phase_block_of,
    range_of,
    sample_of,
)
from tagfmt.model.sequences import Sequences

_GLOB = re.compile(r"[*?[]")
_WITHOUT_HAPLOTYPE = re.compile(r"([^#]+)#(?![0-9]+$)([^#]+)")


class ContigNames:
    """A path is a part of a contig, which under its own name counts from its own first base."""

    def __init__(
        self, sequences: Sequences, contigs: Sequence[Contig], aliases: Sequence[Contig]
    ) -> None:
        self._sequences = sequences
        self._aliases = {alias.name: alias for alias in aliases}
        self.contigs = {contig.name: contig for contig in contigs}
        self._paths: dict[str, Contig] = {}
        self._starts: dict[Contig, set[int]] = {}

    def find(self, name: str, length: int | None = None) -> Contig | None:
        """The contig or path of that full name. Only `length` can tell a contig's first path."""
        found = self.contigs.get(name) or self._aliases.get(name) or self._unlisted_path(name)
        is_too_long = found and length and length <= max(found.starts, default=0)
        if found and is_too_long and length == first_path_length(self._sequences, found):
            return self._path(found.name, found, 0)
        return found

    def whole(self, name: str) -> Contig | None:
        """The contig of that full name, or the one that the path of that name is part of."""
        if name in self.contigs:
            return self.contigs[name]
        located = self._locate(name)
        return located[0] if located and self.find(name) else None

    def full_names(self, spelled_out: Iterable[Contig]) -> dict[str, Contig]:
        """Those in the file, and vg's for the paths of some contigs."""
        paths = {
            name: self._path(name, contig, start) if start else contig
            for contig in spelled_out
            for name, start in _path_names(contig)
        }
        return paths | self._aliases | self.contigs

    def bare(self, name: str) -> str:
        """Without its sample and haplotype."""
        parts = name.split("#", 2)
        is_haplotype = len(parts) == 2 and parts[1].isdigit() and self._has_haplotype_contigs
        return name if is_haplotype else parts[-1] or name

    def assembly(self, contig: Contig) -> str:
        """What comes before its bare name, and so is the same for all of one reference."""
        return contig.name.removesuffix(self.bare(contig.name))

    def namesakes(self, bare_name: str) -> list[Contig]:
        return self.by_bare_name.get(bare_name, [])

    def haplotype(self, name: str) -> list[Contig]:
        return [each for each in self._by_group.get(name, ()) if haplotype_of(each.name) == name]

    def matching(self, pattern: str, is_literal: bool, is_broad: bool) -> list[Contig]:
        """In the graph's order. Unless `is_broad`, full names keep haplotypes' bare names out."""
        whole = self.whole(pattern)
        if whole and not is_broad:
            return [whole]
        is_glob = not (is_literal or whole) and _GLOB.search(pattern)
        matches = re.compile(translate(pattern)).match if is_glob else None

        def look_up(table: dict[str, list[Contig]]) -> set[Contig]:
            names = filter(matches, table) if matches else [pattern]
            return {contig for name in names for contig in table.get(name, ())}

        named = {self.contigs[name] for name in filter(matches, self.contigs)} if matches else set()
        bare = look_up(self.by_bare_name)
        if named and not is_broad:
            bare = {contig for contig in bare if contig.is_default}
        found = named | bare | look_up(self._by_group) | ({whole} if whole else set())
        if pattern == GENERIC_SAMPLE:
            found |= {contig for name, contig in self.contigs.items() if is_generic(name)}
        return sorted(found, key=self._numbers.__getitem__)

    @cached_property
    def _has_haplotype_contigs(self) -> bool:
        """Whether sample#1 is a whole haplotype, as minichain has it, and not chromosome 1."""
        return any(name.partition("#")[2] == "0" for name in self.contigs)

    @cached_property
    def _numbers(self) -> dict[Contig, int]:
        return {contig: number for number, contig in enumerate(self.contigs.values())}

    @cached_property
    def by_bare_name(self) -> dict[str, list[Contig]]:
        return grouped(self.contigs.values(), self.bare)

    @cached_property
    def _by_group(self) -> dict[str, list[Contig]]:
        contigs = self.contigs.values()
        return grouped(contigs, sample_of) | grouped(contigs, haplotype_of)

    def _locate(self, name: str) -> tuple[Contig, Place] | None:
        """The contig that a name points into, in any of vg's, odgi's or samtools' spellings."""
        place = range_of(name) or Place(name, 0)
        if place.contig not in self.contigs:
            place = place.within(phase_block_of(place.contig))
        if place.contig not in self.contigs and (old := _WITHOUT_HAPLOTYPE.fullmatch(place.contig)):
            place = place._replace(contig="#0#".join(old.groups()))
        contig = self.contigs.get(place.contig)
        return (contig, place) if contig else None

    def _unlisted_path(self, name: str) -> Contig | None:
        """W lines and GBZ give a path's start apart from its name, and vg puts the two together."""
        if not (located := self._locate(name)):
            return None
        contig, place = located
        if not place.start and not range_of(name):
            return contig
        for start in (place.start, place.start - 1)[: 1 + place.may_count_from_one]:
            if start in self._starts_of(contig):
                path = self._path(name, contig, start)
                if place.end is None or place.start_for(path.length) == start:
                    return path
                del self._paths[name]
        return None

    def _starts_of(self, contig: Contig) -> set[int]:
        if contig not in self._starts:
            self._starts[contig] = set(contig.starts)
        return self._starts[contig]

    def _path(self, name: str, contig: Contig, start: int) -> Contig:
        if name not in self._paths:
            self._paths[name] = Contig(name, _WalkReader(self._sequences, contig, start), False)
        return self._paths[name]


def grouped(contigs: Iterable[Contig], key: Callable[[str], str | None]) -> dict[str, list[Contig]]:
    """By what `key` makes of their names."""
    groups = defaultdict(list)
    for contig in contigs:
        if (name := key(contig.name)) is not None:
            groups[name].append(contig)
    return dict(groups)


def _path_names(contig: Contig) -> Iterator[tuple[str, int]]:
    for start in contig.starts:
        if start:
            yield f"{contig.name}[{start}]", start
        if haplotype_of(contig.name):
            yield f"{contig.name}#{start}", start


class _WalkReader(CourseReader):
    """One walk of a contig, as a contig."""

    def __init__(self, sequences: Sequences, contig: Contig, start: int) -> None:
        self._sequences = sequences
        self._contig = contig
        self._start = start

    def may_be_one_step(self) -> bool:
        return True

    def prepare(self) -> Callable[[], Course]:
        walks = self._contig.walks
        # A start that counts from 1 is one too high.
        after = bisect_right(walks, self._start, key=lambda walk: walk.start)
        walk = walks[after - 1]._replace(start=0)
        return lambda: Course(_walk_length(self._sequences, walk), (walk,))


def first_path_length(sequences: Sequences, contig: Contig) -> int | None:
    """Of the first of several, if it starts the contig: vg then calls it by the contig's name."""
    walks = contig.walks
    return _walk_length(sequences, walks[0]) if len(walks) > 1 and not walks[0].start else None


def _walk_length(sequences: Sequences, walk: Walk) -> int:
    return ContigIndex(sequences, [Contig("", Course(LONGEST, (walk,)))]).covered(0)
