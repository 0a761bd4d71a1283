"""TAG's header: its version, its order, and the graph that it is on."""

from collections.abc import Iterable, Sequence

from tagfmt.errors import DataError
from tagfmt.formats.tag.decoder import MisfitFinder
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig, whole_sequence_contig
from tagfmt.graph.store import Graph, sequence_id
from tagfmt.io.notices import tell
from tagfmt.io.threads import Pool
from tagfmt.records.format import FileInfo
from tagfmt.records.header import (
    Header,
    Reference,
    carried_lines,
    first_line_without_order,
    graph_digest,
    header_line,
    version,
    with_first_line,
)
from tagfmt.records.references import (
    ONTO_ONE_GRAPH,
    OTHER_GRAPH,
    agree,
    check_md5s,
    describe,
    id_on_line,
    refuse_merge,
)

TAG_VERSION = "tag-1"


def declares_tag(header: Header) -> bool:
    return version(header).startswith("tag-")


def check_tag_version(header: Header) -> None:
    if declares_tag(header) and version(header) != TAG_VERSION:
        raise DataError(f"it is in the newer format {version(header)}; upgrade tagfmt")


def with_tag_order(header: Header, order: str | None) -> Header:
    fields = {"VN": "", **first_line_without_order(header), "SO": order or "unsorted"}
    return with_first_line(header, fields | {"VN": TAG_VERSION})


def tag_header(source: Header, contigs: Iterable[Reference], digest: str | None) -> Header:
    first = header_line("HD", {"VN": TAG_VERSION, "SO": "", **({"GD": digest} if digest else {})})
    lines = (first, *(contig.line() for contig in contigs), *carried_lines(source))
    return with_tag_order(Header(lines), None)


def merged_tag_header(files: Sequence[FileInfo], others: Header) -> Header:
    return tag_header(others, _tag_contigs(files), _common_digest(files))


def _common_digest(files: Sequence[FileInfo]) -> str | None:
    with_digest = [file_info for file_info in files if graph_digest(file_info.header)]
    for file_info in with_digest:
        if graph_digest(file_info.header) != graph_digest(with_digest[0].header):
            refuse_merge(
                file_info, with_digest[0], "the digests of their graphs differ", ONTO_ONE_GRAPH
            )
    if not with_digest:
        return None
    # A header with a digest lists every contig that is a whole sequence.
    listed = {None, *(contig.fields.get("ID") for contig in with_digest[0].references)}
    for file_info in files:
        for contig in file_info.references:
            if file_info not in with_digest and contig.fields.get("ID") not in listed:
                refuse_merge(
                    file_info, with_digest[0], f"only one of them has the contig {contig.name}"
                )
    return graph_digest(with_digest[0].header)


def _tag_contigs(files: Sequence[FileInfo]) -> list[Reference]:
    """TAG refers to sequences by ID, so files may each describe only some."""
    by_name: dict[str, tuple[Reference, FileInfo]] = {}
    by_id: dict[str, tuple[Reference, FileInfo]] = {}
    for file_info in files:
        for contig in file_info.references:
            earlier = [by_name.setdefault(contig.name, (contig, file_info))]
            if "ID" in contig.fields:
                earlier.append(by_id.setdefault(contig.fields["ID"], (contig, file_info)))
            for other, other_file in earlier:
                if not agree(contig, other):
                    refuse_merge(file_info, other_file, f"their @SQ lines for {contig.name} differ")
    return [contig for contig, _ in by_name.values()]


def is_foreign(file_info: FileInfo, graph: Graph) -> bool:
    """Whether the file was made on another graph, such as one that was sampled from this."""
    digest = graph_digest(file_info.header)
    return bool(digest and graph.digest and digest != graph.digest)


def check_tag_graph(file_info: FileInfo, graph: Graph) -> None:
    """Refuse a graph that neither is nor may contain the one that a TAG header describes."""
    if is_foreign(file_info, graph):
        _check_may_contain(file_info, graph)
    elif digest := graph_digest(file_info.header):
        if not _has_layout(graph, digest):
            graph.sequences.require_bases(f"{file_info.name} was made on another graph, so it")
        return
    ids = {contig.name: sequence_id(graph, contig) for contig in graph.contigs}
    for reference in file_info.references:
        if "ID" in reference.fields:
            _check_sequence(file_info, reference, graph, ids.get(reference.name))


def _has_layout(graph: Graph, digest: str) -> bool:
    return digest.startswith(f"{graph.layout_digest:08x}")


def _check_may_contain(file_info: FileInfo, graph: Graph) -> None:
    digest = graph_digest(file_info.header) or ""
    problem = (
        f"it was made on a graph with the digest {digest}, but {graph.name} has {graph.digest}"
    )
    # With the same IDs and lengths, it is bases that differ.
    if graph.is_linear_reference or _has_layout(graph, digest):
        raise DataError(f"{problem}; {OTHER_GRAPH}", file_info.name)
    finder = MisfitFinder(file_info, graph.sequences)
    finder.run(file_info.first_records)
    if finder.first_misfit:
        problem += f", and line {finder.first_misfit} does not fit it"
        raise DataError(f"{problem}; {OTHER_GRAPH}", file_info.name)
    tell(
        f"{file_info.name} was made on another graph than {graph.name}, but fits it, as if that "
        "was sampled from this"
    )


def _check_sequence(
    file_info: FileInfo, reference: Reference, graph: Graph, named: int | None
) -> None:
    sequence = id_on_line(reference, 0)
    index = graph.sequences.index(sequence)
    if index is None or graph.sequences.length(index) != reference.length:
        found = "has no such sequence of that length"
    elif named not in (None, sequence):
        found = f"has {reference.name} as sequence {named}"
    else:
        whole = whole_sequence_contig(reference.name, index, reference.length)
        line = reference, whole, ContigIndex(graph.sequences, [whole]), 0
        return check_md5s(file_info, graph, [line], Pool())
    raise DataError(
        f"sequence {sequence} is {reference.name}, of {reference.length} bases, but {graph.name} "
        f"{found}; {OTHER_GRAPH}",
        file_info.name,
    )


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
