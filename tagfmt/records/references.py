"""Matching the @SQ lines of a header with the contigs of a graph."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import compress
from typing import NoReturn
from weakref import WeakKeyDictionary, WeakSet

from tagfmt.errors import DataError, UsageError
from tagfmt.graph.choice import ContigPatterns, Resolver, listed, resolver, sequence_as_contig
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig, hold
from tagfmt.graph.digests import contig_md5, contig_pieces
from tagfmt.graph.store import Graph, graph_without_bases
from tagfmt.io.files.text import natural
from tagfmt.io.notices import tell
from tagfmt.io.threads import Pool
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Reference
from tagfmt.records.settings import Dictionary

FULL_NAME = "gc"
"""The field of an @SQ line with the graph's name for a contig, where SN is shorter; or id=ID."""

OTHER_GRAPH = "pass -g with the graph or reference that the reads were aligned to"
OTHER_DICTIONARY = (
    "give --dict the FASTA that the graph was built from, or choose other contigs with --contigs"
)
ONTO_ONE_GRAPH = "if one graph contains both, first normalize or convert each to TAG on that"
_MD5S: WeakKeyDictionary[Contig, str] = WeakKeyDictionary()
_EXCUSED: WeakSet[Contig] = WeakSet()
"""Those whose M5 the user has been told of."""


class AmbiguousContig(UsageError):
    """A header does not tell which of a graph's contigs one of its lines stands for."""


def implied_graph(file_info: FileInfo) -> Graph:
    """The graph of a header alone: a sequence for each @SQ line."""
    contigs = [
        (
            reference.name,
            reference.length,
            number if file_info.format.is_linear else id_on_line(reference, number),
        )
        for number, reference in enumerate(file_info.references, 1)
    ]
    return graph_without_bases(file_info.name, contigs)


def id_on_line(reference: Reference, default: int) -> int:
    sequence = natural(reference.fields.get("ID", str(default)))
    if sequence is None:
        raise DataError(f"the ID on the @SQ line of {reference.name!r} is not a sequence ID")
    return sequence


def match_references(
    file_info: FileInfo, graph: Graph, patterns: ContigPatterns | None
) -> list[Contig | None]:
    """The contig for each @SQ line: the one of that name, else a chosen one of that bare name."""
    found = candidates(file_info.references, graph, patterns)
    for reference, own in zip(file_info.references, found, strict=True):
        if len(own) > 1:
            raise AmbiguousContig(
                f"{reference.name} in {file_info.name} could be any of "
                f"{listed(each.name for each in own)}; say which with --input-contigs, "
                f"as in --input-contigs {graph.names.assembly(own[0]).rstrip('#') or own[0].name}"
            )
    if found and not any(found):
        raise DataError(
            f"none of its contigs ({listed(each.name for each in file_info.references)}) is among "
            f"those of {graph.name} ({listed(graph.names.contigs)}); {OTHER_GRAPH}, "
            "or name them with --contigs",
            file_info.name,
        )
    return [own[0] if own else None for own in found]


def are_belied(patterns: ContigPatterns, file_info: FileInfo, graph: Graph) -> bool:
    """Whether the header's lengths are those of other contigs, and not of the chosen ones."""

    def have_its_lengths(patterns: ContigPatterns | None) -> bool:
        lines = file_info.references
        found = zip(lines, candidates(lines, graph, patterns), strict=True)
        fits = [len(own) == 1 and own[0].length == line.length for line, own in found if own]
        return bool(fits) and all(fits)

    return not have_its_lengths(patterns) and have_its_lengths(None)


def candidates(
    references: Sequence[Reference], graph: Graph, patterns: ContigPatterns | None
) -> list[Sequence[Contig]]:
    """The contigs that each @SQ line may stand for, after all that the header tells."""
    names = resolver(graph, patterns)
    told = [_named_in_full(line, graph, names) for line in references]
    found = [
        [contig] if contig else names.for_file(line.name)
        for line, contig in zip(references, told, strict=True)
    ]
    doubtful = [(line, own) for line, own in zip(references, found, strict=True) if len(own) > 1]
    if not doubtful:
        return found
    assembly = graph.names.assembly
    possible = {assembly(contig) for _, own in doubtful for contig in own}
    for evidence in _evidence(graph, [each for each in told if each], doubtful):
        possible = possible.intersection(map(assembly, evidence)) or possible
        if len(possible) == 1:
            break
    narrowed = [[each for each in own if assembly(each) in possible] for own in found]
    return [
        own if contig or (len(own) > 1 and not fewer) else fewer
        for contig, own, fewer in zip(told, found, narrowed, strict=True)
    ]


def _named_in_full(line: Reference, graph: Graph, names: Resolver) -> Contig | None:
    full_name = line.fields.get(FULL_NAME, "")
    sequence = natural(full_name[3:]) if full_name.startswith("id=") else None
    if sequence is not None and (index := graph.sequences.index(sequence)) is not None:
        return sequence_as_contig(graph, index)
    return names.named(full_name, line.length) or names.named(line.name, line.length)


def _evidence(
    graph: Graph, named: Sequence[Contig], doubtful: Sequence[tuple[Reference, Sequence[Contig]]]
) -> Iterator[Sequence[Contig]]:
    """Each is some contigs, of which one is of the header's assembly. The surest come first."""
    yield named
    # Assemblies may share a short contig, such as chrM, but hardly a long one.
    doubtful = sorted(doubtful, key=lambda each: -each[0].length)
    for line, own in doubtful:
        yield [contig for contig in own if _fits(line, contig)]
    for line, own in doubtful:
        yield [contig for contig in own if contig.length == line.length]
    for line, own in reversed(doubtful):
        if claimed := line.fields.get("M5", "").lower():
            indexes = {contig: ContigIndex(graph.sequences, [contig]) for contig in own}
            yield [
                each for each in own if _md5(graph, each, indexes[each], 0, line.length) == claimed
            ]


def _fits(line: Reference, contig: Contig) -> bool:
    return contig.length == line.length or (contig.length < line.length and contig.is_partial)


def index_references(
    file_info: FileInfo | Dictionary,
    graph: Graph,
    contigs: Sequence[Contig | None],
    pool: Pool,
    both_ways: bool = False,
) -> ContigIndex:
    """An index of the contigs that stand for a header's @SQ lines, given that they fit them."""
    hold(contigs, pool)
    index = ContigIndex(graph.sequences, contigs, both_ways)
    close_circles(index, file_info.references)
    with_md5 = []
    for number, (reference, contig) in enumerate(zip(file_info.references, contigs, strict=True)):
        if contig:
            _check_length(file_info, reference, graph, contig)
            with_md5 += [(reference, contig, index, number)] if "M5" in reference.fields else []
    check_md5s(file_info, graph, with_md5, pool)
    return index


def close_circles(index: ContigIndex, references: Sequence[Reference]) -> None:
    for number, reference in enumerate(references):
        if reference.fields.get("TP") == "circular":
            index.close_circle(number, reference.length)


def _check_length(
    file_info: FileInfo | Dictionary, reference: Reference, graph: Graph, contig: Contig
) -> None:
    if not _fits(reference, contig):
        raise DataError(
            f"{reference.name} has {reference.length} bases, but in {graph.name} it has "
            f"{contig.length}; {_remedy(file_info)}",
            file_info.name,
        )


def _remedy(file_info: FileInfo | Dictionary) -> str:
    return OTHER_DICTIONARY if isinstance(file_info, Dictionary) else OTHER_GRAPH


def check_md5s(
    file_info: FileInfo | Dictionary,
    graph: Graph,
    lines: Sequence[tuple[Reference, Contig, ContigIndex, int]],
    pool: Pool,
) -> None:
    """Each line is with its contig, an index that has that, and its number there."""

    def is_excused(each: tuple[Reference, Contig, ContigIndex, int]) -> bool:
        line, contig, index, number = each
        if not (actual := other_md5(line, graph, contig, index, number)):
            return False
        # vg turns IUPAC codes into N, whereas a FASTA is taken as it is.
        if graph.is_linear_reference or not has_n(index, number, line.length):
            raise DataError(
                f"the bases of {line.name} in {graph.name} are not the ones in the header "
                f"(M5 {actual}, not {line.fields['M5'].lower()}); {_remedy(file_info)}",
                file_info.name,
            )
        return True

    excused = list(compress(lines, pool.map(is_excused, lines)))
    if names := [line.name for line, contig, *_ in excused if contig not in _EXCUSED]:
        _EXCUSED.update(contig for _, contig, *_ in excused)
        tell(
            f"the M5 of {listed(names)} in {file_info.name} is not that in {graph.name}; this is "
            "let pass, as the graph has N there, which may stand for IUPAC codes"
        )


def other_md5(
    line: Reference, graph: Graph, contig: Contig, index: ContigIndex, number: int
) -> str | None:
    """The contig's own, if the line claims another."""
    claimed = line.fields.get("M5", "").lower()
    actual = claimed and _md5(graph, contig, index, number, line.length)
    return actual if actual and actual != claimed else None


def _md5(graph: Graph, contig: Contig, index: ContigIndex, number: int, length: int) -> str | None:
    """None if the graph lacks some of the contig's bases."""
    if graph.sequences.bases is None or index.covered(number) != length:
        return None
    if contig not in _MD5S:
        _MD5S[contig] = contig.course.md5 or contig_md5(index, number, length)
    return _MD5S[contig]


def has_n(index: ContigIndex, number: int, length: int) -> bool:
    return any(b"N" in piece for piece in contig_pieces(index, number, length))


def describe(
    file_info: FileInfo | None, contigs: Sequence[Contig], names: Sequence[str]
) -> list[Reference]:
    """@SQ lines for contigs, with whatever else the input's header says of them."""
    known = (
        {(each.name, each.length): each.fields for each in file_info.references}
        if file_info
        else {}
    )
    described = []
    for contig, name in zip(contigs, names, strict=True):
        fields = known.get((contig.name, contig.length), {})
        described.append(Reference(name, contig.length, without(fields, "ID", FULL_NAME)))
    return described


def full_names_of(references: Iterable[Reference]) -> dict[str, str]:
    return {each.name: each.fields.get(FULL_NAME, each.name) for each in references}


def without(fields: Mapping[str, str], *tags: str) -> dict[str, str]:
    return {tag: value for tag, value in fields.items() if tag not in tags}


def agree(a: Reference, b: Reference) -> bool:
    shared = a.fields.keys() & b.fields.keys() & {"ID", "M5"}
    return a[:2] == b[:2] and all(a.fields[tag].lower() == b.fields[tag].lower() for tag in shared)


def refuse_merge(
    file_info: FileInfo,
    other: FileInfo,
    reason: str,
    remedy: str = "give both the same graph with -g",
) -> NoReturn:
    raise DataError(
        f"it is not on the same graph as {other.name}: {reason}; {remedy}", file_info.name
    )
