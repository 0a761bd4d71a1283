"""Matching the @SQ lines of a header with the contigs of a graph."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NoReturn

from tagfmt.errors import DataError, UsageError
from tagfmt.graph.choice import ContigPatterns, choices, choose_contigs, listed, sequence_as_contig
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig, bare_name, hold
from tagfmt.graph.store import Graph, graph_without_bases
from tagfmt.io.files.text import natural
from tagfmt.io.threads import Pool
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Reference
from tagfmt.records.settings import Dictionary

FULL_NAME = "gc"
"""The field of an @SQ line with the graph's name for a contig, where SN is shorter; or id=ID."""

OTHER_GRAPH = "pass -g with the graph or reference that the reads were aligned to"
_HASHED_BASES = 1 << 22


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
    chosen = choose_contigs(graph, patterns)
    by_name = {contig.name: contig for contig in (*graph.aliases, *graph.contigs, *chosen)}
    by_bare_name = defaultdict(list)
    for contig in chosen:
        by_bare_name[bare_name(contig.name)].append(contig)

    def match(reference: Reference) -> Contig | None:
        full_name = reference.fields.get(FULL_NAME, "")
        sequence = natural(full_name[3:]) if full_name.startswith("id=") else None
        if sequence is not None and (index := graph.sequences.index(sequence)) is not None:
            return sequence_as_contig(graph, index)
        named = by_name.get(full_name) or by_name.get(reference.name)
        candidates = [named] if named else by_bare_name[reference.name]
        if len(candidates) > 1:
            raise UsageError(
                f"{reference.name} in {file_info.name} could be any of "
                f"{listed(each.name for each in candidates)}; say which. {choices(graph)}"
            )
        return next(iter(candidates), None)

    contigs = [match(reference) for reference in file_info.references]
    if contigs and not any(contigs):
        raise DataError(
            f"none of its contigs ({listed(each.name for each in file_info.references)}) is among "
            f"those of {graph.name} ({listed(by_name)}); {OTHER_GRAPH}, "
            "or name them with --contigs",
            file_info.name,
        )
    return contigs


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
            with_md5 += [number] if "M5" in reference.fields else []
    list(
        pool.map(
            lambda each: check_md5(file_info, file_info.references[each], graph, index, each),
            with_md5,
        )
    )
    return index


def close_circles(index: ContigIndex, references: Sequence[Reference]) -> None:
    for number, reference in enumerate(references):
        if reference.fields.get("TP") == "circular":
            index.close_circle(number, reference.length)


def _check_length(
    file_info: FileInfo | Dictionary, reference: Reference, graph: Graph, contig: Contig
) -> None:
    if contig.length > reference.length or (
        contig.length < reference.length and not contig.is_partial
    ):
        raise DataError(
            f"{reference.name} has {reference.length} bases, but in {graph.name} it has "
            f"{contig.length}; {OTHER_GRAPH}",
            file_info.name,
        )


def check_md5(
    file_info: FileInfo | Dictionary,
    reference: Reference,
    graph: Graph,
    index: ContigIndex,
    number: int,
) -> None:
    claimed = reference.fields.get("M5", "").lower()
    if not claimed or graph.sequences.bases is None or index.covered(number) < reference.length:
        return
    import hashlib  # which loads OpenSSL

    md5 = hashlib.md5(usedforsecurity=False)
    for start in range(0, reference.length, _HASHED_BASES):
        md5.update(index.bases(number, start, min(start + _HASHED_BASES, reference.length)))
    if md5.hexdigest() != claimed:
        raise DataError(
            f"the bases of {reference.name} in {graph.name} are not the ones in the header "
            f"(M5 {md5.hexdigest()}, not {claimed}); {OTHER_GRAPH}",
            file_info.name,
        )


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


def without(fields: Mapping[str, str], *tags: str) -> dict[str, str]:
    return {tag: value for tag, value in fields.items() if tag not in tags}


def agree(a: Reference, b: Reference) -> bool:
    shared = a.fields.keys() & b.fields.keys() & {"ID", "M5"}
    return a[:2] == b[:2] and all(a.fields[tag].lower() == b.fields[tag].lower() for tag in shared)


def refuse_merge(file_info: FileInfo, other: FileInfo, reason: str) -> NoReturn:
    raise DataError(
        f"it is not on the same graph as {other.name}: {reason}; give both the same graph with -g",
        file_info.name,
    )
