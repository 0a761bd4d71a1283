"""Matching the @SQ lines of a header with the contigs of a graph."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NoReturn

from tagfmt.errors import DataError, UsageError
from tagfmt.graph.choice import ContigPatterns, choices, choose_contigs, listed, sequence_as_contig
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.store import (
    Contig,
    Graph,
    bare_name,
    graph_without_bases,
    sequence_id,
    whole_sequence_contig,
)
from tagfmt.io.pool import Pool
from tagfmt.io.text import natural
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Reference, graph_digest
from tagfmt.records.settings import Dictionary

FULL_NAME = "gc"
"""The field of an @SQ line with the graph's name for a contig, where SN is shorter; or id=ID."""

_REMEDY = "pass -g with the graph or reference that the reads were aligned to"
_HASHED_BASES = 1 << 22


def implied_graph(file_info: FileInfo) -> Graph:
    """The graph of a header alone: a sequence for each @SQ line."""
    contigs = [
        (
            reference.name,
            reference.length,
            number if file_info.format.is_linear else _id(reference, number),
        )
        for number, reference in enumerate(file_info.references, 1)
    ]
    return graph_without_bases(file_info.name, contigs)


def _id(reference: Reference, default: int) -> int:
    sequence = natural(reference.fields.get("ID", str(default)))
    if sequence is None:
        raise DataError(f"the ID on the @SQ line of {reference.name!r} is not a sequence ID")
    return sequence


def check_tag_graph(file_info: FileInfo, graph: Graph) -> None:
    """Refuse a graph other than the one that a TAG header describes."""
    digest = graph_digest(file_info.header)
    if digest and graph.digest and digest != graph.digest:
        raise DataError(
            f"it was made on a graph with the digest {digest}, but {graph.name} has "
            f"{graph.digest}; {_REMEDY}",
            file_info.name,
        )
    if digest:
        return
    ids = {contig.name: sequence_id(graph, contig) for contig in graph.contigs}
    for reference in file_info.references:
        if "ID" in reference.fields:
            _check_sequence(file_info, reference, graph, ids.get(reference.name))


def _check_sequence(
    file_info: FileInfo, reference: Reference, graph: Graph, named: int | None
) -> None:
    sequence = _id(reference, 0)
    index = graph.sequences.index(sequence)
    if index is None or graph.sequences.length(index) != reference.length:
        found = "has no such sequence of that length"
    elif named not in (None, sequence):
        found = f"has {reference.name} as sequence {named}"
    else:
        whole = whole_sequence_contig(reference.name, index, reference.length)
        return _check_md5(file_info, reference, graph, ContigIndex(graph.sequences, [whole]), 0)
    raise DataError(
        f"sequence {sequence} is {reference.name}, of {reference.length} bases, but {graph.name} "
        f"{found}; {_REMEDY}",
        file_info.name,
    )


def match_references(
    file_info: FileInfo, graph: Graph, patterns: ContigPatterns | None
) -> list[Contig | None]:
    """The contig for each @SQ line: the one of that name, else a chosen one of that bare name."""
    chosen = choose_contigs(graph, patterns)
    by_name = {contig.name: contig for contig in (*graph.contigs, *chosen)}
    by_bare_name = defaultdict(list)
    for contig in chosen:
        by_bare_name[bare_name(contig.name)].append(contig)

    def match(reference: Reference) -> Contig | None:
        full_name = reference.fields.get(FULL_NAME, "")
        index = graph.sequences.index(natural(reference.name) or 0)
        if full_name == f"id={reference.name}" and index is not None:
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
            f"those of {graph.name} ({listed(by_name)}); {_REMEDY}, or name them with --contigs",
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
    index = ContigIndex(graph.sequences, contigs, both_ways)
    with_md5 = []
    for number, (reference, contig) in enumerate(zip(file_info.references, contigs, strict=True)):
        if contig:
            _check_length(file_info, reference, graph, contig)
            with_md5 += [number] if "M5" in reference.fields else []
    list(
        pool.map(
            lambda each: _check_md5(file_info, file_info.references[each], graph, index, each),
            with_md5,
        )
    )
    return index


def _check_length(
    file_info: FileInfo | Dictionary, reference: Reference, graph: Graph, contig: Contig
) -> None:
    if contig.length > reference.length or (
        contig.length < reference.length and not contig.is_partial
    ):
        raise DataError(
            f"{reference.name} has {reference.length} bases, but in {graph.name} it has "
            f"{contig.length}; {_REMEDY}",
            file_info.name,
        )


def _check_md5(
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
            f"(M5 {md5.hexdigest()}, not {claimed}); {_REMEDY}",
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


def describe_for_tag(file_info: FileInfo, graph: Graph) -> list[Reference]:
    """@SQ lines that let TAG go back to SAM without the graph: one at most for each sequence."""
    whole: dict[int | None, Contig] = {}
    for contig in sorted(graph.contigs, key=lambda contig: not contig.is_default):
        whole.setdefault(sequence_id(graph, contig), contig)
    whole.pop(None, None)
    contigs = list(whole.values())
    described = describe(file_info, contigs, [contig.name for contig in contigs])
    return [
        reference._replace(fields={"ID": str(sequence), **reference.fields})
        for sequence, reference in zip(whole, described, strict=True)
    ]


def agree(a: Reference, b: Reference) -> bool:
    shared = a.fields.keys() & b.fields.keys() & {"ID", "M5"}
    return a[:2] == b[:2] and all(a.fields[tag].lower() == b.fields[tag].lower() for tag in shared)


def refuse_merge(file_info: FileInfo, other: FileInfo, reason: str) -> NoReturn:
    raise DataError(
        f"it is not on the same graph as {other.name}: {reason}; give both the same graph with -g",
        file_info.name,
    )
