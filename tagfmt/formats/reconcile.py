"""One header for several files."""

from collections.abc import Sequence
from typing import NoReturn

from tagfmt.errors import DataError
from tagfmt.formats.header import (
    Header,
    Reference,
    graph_digest,
    header_line,
    is_kind,
    line_fields,
    lines_except,
    sam_header,
    tag_header,
    unused_id,
)
from tagfmt.formats.source import Origin


def reconcile(origins: Sequence[Origin]) -> tuple[Header, list[dict[str, str]]]:
    """The merged header, and for each file the read groups that had to be renamed."""
    lines: dict[str, None] = {}
    taken: dict[str, dict[str, str]] = {"RG": {}, "PG": {}}
    renames = []
    for origin in origins:
        new_ids: dict[str, dict[str, str]] = {"RG": {}, "PG": {}}
        for line in lines_except(origin.header, "HD", "SQ"):
            lines[_with_own_id(line, taken, new_ids) if is_kind(line, "RG", "PG") else line] = None
        renames.append(new_ids["RG"])
    others = Header(tuple(lines))
    if origins[0].format == "tag":
        return tag_header(others, _tag_contigs(origins), _common_digest(origins)), renames
    return sam_header(others, _linear_contigs(origins)), renames


def _with_own_id(
    line: str, taken: dict[str, dict[str, str]], new_ids: dict[str, dict[str, str]]
) -> str:
    """The line under an ID that no different line has, pointing to programs by their new IDs."""
    kind, fields = line[1:3], line_fields(line)
    link = "PP" if kind == "PG" else "PG"
    if fields.get(link) in new_ids["PG"]:
        fields[link] = new_ids["PG"][fields[link]]
    wanted, content = fields.get("ID", ""), header_line(kind, fields)
    same = (name for name, other in taken[kind].items() if other == content)
    fields["ID"] = name = next(same, None) or unused_id(wanted, taken[kind])
    taken[kind][name] = content
    if name != wanted:
        new_ids[kind][wanted] = name
    return header_line(kind, fields)


def _common_digest(origins: Sequence[Origin]) -> str | None:
    with_digest = [origin for origin in origins if graph_digest(origin.header)]
    for origin in with_digest:
        if graph_digest(origin.header) != graph_digest(with_digest[0].header):
            _refuse(origin, with_digest[0], "the digests of their graphs differ")
    if not with_digest:
        return None
    # A header with a digest lists every contig that is a whole sequence.
    listed = {None, *(contig.fields.get("ID") for contig in with_digest[0].references)}
    for origin in origins:
        for contig in origin.references:
            if origin not in with_digest and contig.fields.get("ID") not in listed:
                _refuse(origin, with_digest[0], f"only one of them has the contig {contig.name}")
    return graph_digest(with_digest[0].header)


def _tag_contigs(origins: Sequence[Origin]) -> list[Reference]:
    """TAG refers to sequences by ID, so files may each describe only some."""
    by_name: dict[str, tuple[Reference, Origin]] = {}
    by_id: dict[str, tuple[Reference, Origin]] = {}
    for origin in origins:
        for contig in origin.references:
            earlier = [by_name.setdefault(contig.name, (contig, origin))]
            if "ID" in contig.fields:
                earlier.append(by_id.setdefault(contig.fields["ID"], (contig, origin)))
            for other, other_origin in earlier:
                if not _agree(contig, other):
                    _refuse(origin, other_origin, f"their @SQ lines for {contig.name} differ")
    return [contig for contig, _ in by_name.values()]


def _linear_contigs(origins: Sequence[Origin]) -> list[Reference]:
    first = origins[0]
    for origin in origins[1:]:
        if len(origin.references) != len(first.references):
            _refuse(origin, first, "they have different numbers of @SQ lines")
        for contig, other in zip(origin.references, first.references, strict=True):
            if not _agree(contig, other):
                _refuse(origin, first, f"their @SQ lines differ, from {contig.name} on")
    return first.references


def _agree(a: Reference, b: Reference) -> bool:
    shared = a.fields.keys() & b.fields.keys() & {"ID", "M5"}
    return a[:2] == b[:2] and all(a.fields[tag].lower() == b.fields[tag].lower() for tag in shared)


def _refuse(origin: Origin, other: Origin, reason: str) -> NoReturn:
    raise DataError(
        f"it is not on the same graph as {other.name}: {reason}; give both the same graph with -g",
        origin.name,
    )
