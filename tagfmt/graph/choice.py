"""Choosing among a graph's contigs, and finding the one that a name means."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

from tagfmt.errors import DataError, UsageError
from tagfmt.graph.contig_names import ContigNames, grouped
from tagfmt.graph.contigs import Contig, whole_sequence_contig
from tagfmt.graph.path_names import is_generic, sample_of
from tagfmt.graph.store import Graph
from tagfmt.io.files.input import Input
from tagfmt.io.files.text import decode_text
from tagfmt.io.notices import tell

ContigPatterns = str | Iterable[str]

EVERY_SEQUENCE = "sequences"

_LONGEST_LINE = 1 << 16


class _Pattern(NamedTuple):
    text: str
    is_left_out: bool
    origin: str | None = None
    """The file and line of a name that was listed, and so is taken as it is written."""


class _Listed(str):
    """A name from a file, in a form that can travel among the other patterns."""

    pattern: _Pattern


def read_patterns(
    patterns: ContigPatterns | None, open_input: Callable[[str], Input]
) -> ContigPatterns | None:
    """With the names in each @FILE or ^@FILE in its place. Closing the files is for the caller."""
    expanded: list[str] = []
    for text in _texts(patterns):
        words = [word.strip() for word in text.split(",")]
        if isinstance(text, _Listed) or not any(map(_file_in, words)):
            expanded.append(text)
            continue
        for word in words:
            path = _file_in(word)
            expanded += _read_list(open_input(path), word.startswith("^")) if path else [word]
    return tuple(expanded) or None


def _texts(patterns: ContigPatterns | None) -> Iterable[str]:
    return [patterns] if isinstance(patterns, str) and patterns else patterns or ()


def _file_in(word: str) -> str | None:
    return word.partition("@")[2] if word.startswith(("@", "^@")) else None


def _read_list(file: Input, is_left_out: bool) -> list[str]:
    names: list[str] = []
    for number, name in _listed_names(file):
        names.append(each := _Listed(name))
        each.pattern = _Pattern(name, is_left_out, f"{file.name}, line {number}")
    if not names and not is_left_out:
        raise DataError("it lists no contigs; --contigs @FILE takes a name on each line", file.name)
    return names


def _listed_names(file: Input) -> Iterator[tuple[int, str]]:
    """As vg reads a list of paths: the first column, or SN in a sequence dictionary."""
    text = file.text()
    for number in count(1):
        if not (line := text.read_line(_LONGEST_LINE)):
            return
        if len(line) >= _LONGEST_LINE or b"\0" in line or line.startswith(b">"):
            problem = "this is no contig's name; --contigs @FILE takes a name on each line"
            raise DataError(problem, file.name, f"line {number}")
        words = line.split()
        if line.startswith(b"@SQ\t"):
            words = [word[3:] for word in words if word.startswith(b"SN:")]
        if words and not words[0].startswith((b"#", b"@")):
            yield number, decode_text(words[0])


class Resolver:
    """What names mean, given a graph and the contigs that are chosen of it."""

    def __init__(
        self, names: ContigNames, chosen: Sequence[Contig], patterns: Sequence[_Pattern]
    ) -> None:
        self.names = names
        self.chosen = chosen
        self._is_explicit = bool(patterns)
        self.are_defaults = all(pattern.is_left_out for pattern in patterns)
        """Whether the chosen contigs are the default ones, or some of those."""

    def is_sequence(self, contig: Contig) -> bool:
        """Whether it is chosen as a sequence, being no contig of the graph."""
        return contig in self._chosen and self.names.contigs.get(contig.name) is not contig

    def named(self, name: str, length: int) -> Contig | None:
        """The contig, path or chosen sequence of that full name."""
        return self._sequences.get(name) or self.names.find(name, length)

    def namesakes(self, bare_name: str) -> Sequence[Contig]:
        """Among the chosen contigs."""
        return self._by_bare_name.get(bare_name, ())

    def for_file(self, bare_name: str) -> Sequence[Contig]:
        """What an input may mean by it."""
        return self._by_name_in_files.get(bare_name, ())

    def asked_for(self, name: str) -> Sequence[Contig]:
        """The contigs of that full or bare name that the user chose."""
        if not self._is_explicit:
            return ()
        found = dict.fromkeys([self.names.contigs.get(name), *self.namesakes(name)])
        return [each for each in found if each in self._chosen and not self.is_sequence(each)]

    def for_user(self, name: str, in_header: Sequence[Contig]) -> Sequence[Contig]:
        """What a user may mean, where the input's header has `in_header` by that name."""
        named = [contig] if (contig := self.names.find(name)) else []
        found = list(dict.fromkeys([*named, *in_header, *self.names.namesakes(name)]))
        defaults = [each for each in found if each.is_default]
        for preferred in map(set, (self.asked_for(name), in_header, named, defaults)):
            found = [each for each in found if each in preferred] or found
        return found

    def output_names(self, contigs: Sequence[Contig], full_names: bool) -> list[str]:
        bare = [self.names.bare(contig.name) for contig in contigs]
        return [each.name for each in contigs] if full_names or len(set(bare)) < len(bare) else bare

    @cached_property
    def stable_names(self) -> dict[str, Contig]:
        """Compiled code cannot ask, and so has all the answers listed."""
        unique = {
            name: found[0] for name, found in self._by_name_in_files.items() if len(found) == 1
        }
        own = (contig for contig in self.chosen if not self.is_sequence(contig))
        return unique | self.names.full_names(own)

    @cached_property
    def _chosen(self) -> set[Contig]:
        return set(self.chosen)

    @cached_property
    def _sequences(self) -> dict[str, Contig]:
        return {contig.name: contig for contig in self.chosen if self.is_sequence(contig)}

    @cached_property
    def _by_bare_name(self) -> dict[str, list[Contig]]:
        return grouped(self.chosen, self.names.bare)

    @cached_property
    def _by_name_in_files(self) -> dict[str, list[Contig]]:
        """Generic paths are the default only for want of a reference, and rule out no haplotype."""
        admits_others = not self._is_explicit and all(is_generic(each.name) for each in self.chosen)
        return self.names.by_bare_name | self._by_bare_name if admits_others else self._by_bare_name


_RESOLVERS: WeakKeyDictionary[Graph, dict[tuple[_Pattern, ...], Resolver]] = WeakKeyDictionary()


def resolver(graph: Graph, patterns: ContigPatterns | None) -> Resolver:
    parsed = tuple(each for text in _texts(patterns) for each in _parse(graph, text))
    made = _RESOLVERS.setdefault(graph, {})
    if parsed not in made:
        made[parsed] = Resolver(graph.names, _choose(graph, parsed), parsed)
    return made[parsed]


def choose_contigs(graph: Graph, patterns: ContigPatterns | None) -> list[Contig]:
    """The contigs that match, in the order of the patterns; without any, the default ones."""
    return list(resolver(graph, patterns).chosen)


def stable_names(graph: Graph, patterns: ContigPatterns | None) -> dict[str, Contig]:
    """Every contig and path by its name, and the chosen contigs by their bare names too."""
    return resolver(graph, patterns).stable_names


def with_only(graph: Graph, patterns: ContigPatterns) -> Graph:
    """The graph with none but the chosen contigs, which are then its default ones."""
    chosen = dict.fromkeys(choose_contigs(graph, patterns))
    aliases = [each for each in graph.aliases if graph.names.whole(each.name) in chosen]
    contigs = [replace(contig, is_default=True) for contig in chosen]
    return replace(graph, contigs=contigs, aliases=aliases)


def _parse(graph: Graph, text: str) -> list[_Pattern]:
    if isinstance(text, _Listed):
        return [text.pattern]
    if text in graph.names.contigs:
        return [_Pattern(text, False)]
    words = (word.strip() for word in text.split(","))
    return [_Pattern(word.removeprefix("^"), word.startswith("^")) for word in words]


def _choose(graph: Graph, patterns: Sequence[_Pattern]) -> list[Contig]:
    wanted = [pattern for pattern in patterns if not pattern.is_left_out]
    chosen = {contig.name: contig for pattern in wanted for contig in _matching(graph, pattern)}
    contigs = list(chosen.values()) if wanted else [c for c in graph.contigs if c.is_default]
    unwanted = [pattern for pattern in patterns if pattern.is_left_out]
    return _without(graph, contigs, unwanted) if unwanted else contigs


def _matching(graph: Graph, pattern: _Pattern) -> list[Contig]:
    found = graph.names.matching(pattern.text, bool(pattern.origin), is_broad=False)
    if not found and pattern == _Pattern(EVERY_SEQUENCE, False):
        return [sequence_as_contig(graph, index) for index in range(len(graph.sequences))]
    if not found:
        raise UsageError(
            (f"{pattern.origin}: " if pattern.origin else "")
            + f"no contig of {graph.name} matches {pattern.text!r}. {choices(graph)}"
        )
    return found


def _without(graph: Graph, contigs: list[Contig], patterns: Sequence[_Pattern]) -> list[Contig]:
    names = ContigNames(graph.sequences, contigs, graph.aliases)
    left_out: set[Contig] = set()
    for text, _, origin in patterns:
        left_out.update(found := names.matching(text, bool(origin), is_broad=True))
        if not found and not origin:
            tell(f"warning: ^{text} leaves out nothing, as it matches none of the chosen contigs")
    if contigs and len(left_out) == len(contigs):
        raise UsageError(f"--contigs leaves out all of {listed(names.contigs)}; keep at least one")
    return [contig for contig in contigs if contig not in left_out]


def sequence_as_contig(graph: Graph, index: int) -> Contig:
    return whole_sequence_contig(
        graph.segment_names.name(index), index, graph.sequences.length(index)
    )


def choices(graph: Graph) -> str:
    """A sentence on what --contigs can be, with the default contigs' samples first."""
    ordered = sorted(graph.contigs, key=lambda contig: not contig.is_default)
    samples = dict.fromkeys(sample_of(contig.name) for contig in ordered)
    return (
        f"--contigs takes samples, contig names or globs (here: {listed(samples, 12)}), or "
        f"'{EVERY_SEQUENCE}' to make each sequence a contig; tagfmt graph info --all lists them"
    )


def listed(names: Iterable[str], most: int = 5) -> str:
    first = list(islice(names, most + 1))
    return ", ".join(first[:most]) + (", ..." if len(first) > most else "") or "none"
