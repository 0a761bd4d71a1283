"""Matching the @SQ lines of a header with the contigs of a graph."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from tagfmt.errors import DataError
from tagfmt.formats.header import Reference, graph_digest, natural
from tagfmt.formats.source import Origin
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.store import Contig, Graph, graph_without_bases, whole_sequence_contig
from tagfmt.io.pool import Pool

_REMEDY = "pass -g with the graph or reference that the reads were aligned to"
_HASHED_BASES = 1 << 22


def implied_graph(origin: Origin) -> Graph:
    """The graph of a header alone: a sequence for each @SQ line."""
    contigs = [
        (reference.name, reference.length, number if origin.linear else _id(reference, number))
        for number, reference in enumerate(origin.references, 1)
    ]
    return graph_without_bases(origin.name, contigs)


def _id(reference: Reference, default: int) -> int:
    sequence = natural(reference.fields.get("ID", str(default)))
    if sequence is None:
        raise DataError(f"the ID on the @SQ line of {reference.name!r} is not a sequence ID")
    return sequence


def check_tag_graph(origin: Origin, graph: Graph) -> None:
    """Refuse a graph other than the one that a TAG header describes."""
    digest = graph_digest(origin.header)
    if digest and graph.digest and digest != graph.digest:
        raise DataError(
            f"it was made on a graph with the digest {digest}, but {graph.name} has "
            f"{graph.digest}; {_REMEDY}",
            origin.name,
        )
    if digest:
        return
    ids = {contig.name: sequence_id(graph, contig) for contig in graph.contigs}
    for reference in origin.references:
        if "ID" in reference.fields:
            _check_sequence(origin, reference, graph, ids.get(reference.name))


def _check_sequence(origin: Origin, reference: Reference, graph: Graph, named: int | None) -> None:
    sequence = _id(reference, 0)
    index = graph.sequences.index(sequence)
    if index is None or graph.sequences.length(index) != reference.length:
        found = "has no such sequence of that length"
    elif named not in (None, sequence):
        found = f"has {reference.name} as sequence {named}"
    else:
        whole = whole_sequence_contig(reference.name, index, reference.length)
        return _check_md5(origin, reference, graph, ContigIndex(graph.sequences, [whole]), 0)
    raise DataError(
        f"sequence {sequence} is {reference.name}, of {reference.length} bases, but {graph.name} "
        f"{found}; {_REMEDY}",
        origin.name,
    )


def index_references(
    origin: Origin, graph: Graph, pool: Pool, both_ways: bool = False
) -> ContigIndex:
    """The graph's contigs, numbered as a SAM header numbers them."""
    by_name = {contig.name: contig for contig in graph.contigs}
    contigs = [by_name.get(reference.name) for reference in origin.references]
    if contigs and not any(contigs):
        raise DataError(
            f"none of its contigs ({listed(each.name for each in origin.references)}) is among "
            f"those of {graph.name} ({listed(by_name)}); {_REMEDY}",
            origin.name,
        )
    index = ContigIndex(graph.sequences, contigs, both_ways)

    def check(number: int) -> None:
        reference, contig = origin.references[number], contigs[number]
        if contig:
            _check_length(origin, reference, graph, contig)
            _check_md5(origin, reference, graph, index, number)

    list(pool.map(check, range(len(contigs))))
    return index


def _check_length(origin: Origin, reference: Reference, graph: Graph, contig: Contig) -> None:
    if contig.length != reference.length:
        raise DataError(
            f"{reference.name} has {reference.length} bases, but in {graph.name} it has "
            f"{contig.length}; {_REMEDY}",
            origin.name,
        )


def _check_md5(
    origin: Origin, reference: Reference, graph: Graph, index: ContigIndex, number: int
) -> None:
    claimed = reference.fields.get("M5", "").lower()
    if not claimed or graph.sequences.bases is None or index.covered(number) < reference.length:
        return
    md5 = hashlib.md5(usedforsecurity=False)
    for start in range(0, reference.length, _HASHED_BASES):
        md5.update(index.bases(number, start, min(start + _HASHED_BASES, reference.length)))
    if md5.hexdigest() != claimed:
        raise DataError(
            f"the bases of {reference.name} in {graph.name} are not the ones in the header "
            f"(M5 {md5.hexdigest()}, not {claimed}); {_REMEDY}",
            origin.name,
        )


def sequence_id(graph: Graph, contig: Contig) -> int | None:
    """The ID of the sequence that a contig is, whole and forward; None if it is no such thing."""
    if len(contig.walks) != 1 or len(contig.walks[0].steps) != 4 or contig.walks[0].start:
        return None
    index, is_reverse = divmod(int.from_bytes(contig.walks[0].steps, "little"), 2)
    if is_reverse or graph.sequences.length(index) != contig.length:
        return None
    return graph.sequences.id(index)


def describe(origin: Origin, contigs: Sequence[Contig]) -> list[Reference]:
    """@SQ lines for contigs, with whatever else the input's header says of them."""
    known = {(each.name, each.length): each.fields for each in origin.references}
    return [
        Reference(
            contig.name, contig.length, _without_id(known.get((contig.name, contig.length), {}))
        )
        for contig in contigs
    ]


def _without_id(fields: Mapping[str, str]) -> dict[str, str]:
    return {tag: value for tag, value in fields.items() if tag != "ID"}


def describe_for_tag(origin: Origin, graph: Graph) -> list[Reference]:
    """@SQ lines that let TAG go back to SAM without the graph."""
    ids = (sequence_id(graph, contig) for contig in graph.contigs)
    return [
        reference._replace(fields={"ID": str(sequence), **reference.fields})
        for reference, sequence in zip(describe(origin, graph.contigs), ids, strict=True)
        if sequence is not None
    ]


def listed(names: Iterable[str], most: int = 5) -> str:
    first = list(islice(names, most + 1))
    return ", ".join(first[:most]) + (", ..." if len(first) > most else "") or "none"
