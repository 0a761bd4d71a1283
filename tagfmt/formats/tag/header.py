"""TAG's header: its version, its order, and the graph that it is on."""

from collections.abc import Iterable, Sequence

from tagfmt.errors import DataError
from tagfmt.records.format import FileInfo
from tagfmt.records.header import (
    Header,
    Reference,
    first_line_without_order,
    graph_digest,
    header_line,
    lines_except,
    version,
    with_first_line,
)
from tagfmt.records.references import agree, refuse_merge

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
    lines = (first, *(contig.line() for contig in contigs), *lines_except(source, "HD", "SQ"))
    return with_tag_order(Header(lines), None)


def merged_tag_header(files: Sequence[FileInfo], others: Header) -> Header:
    return tag_header(others, _tag_contigs(files), _common_digest(files))


def _common_digest(files: Sequence[FileInfo]) -> str | None:
    with_digest = [file_info for file_info in files if graph_digest(file_info.header)]
    for file_info in with_digest:
        if graph_digest(file_info.header) != graph_digest(with_digest[0].header):
            refuse_merge(file_info, with_digest[0], "the digests of their graphs differ")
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
