"""One header for several files."""

from collections.abc import Sequence

from tagfmt.records.format import FileInfo
from tagfmt.records.header import (
    Header,
    header_line,
    is_kind,
    line_fields,
    lines_except,
    unused_id,
)


def merge_headers(files: Sequence[FileInfo]) -> tuple[Header, list[dict[str, str]]]:
    """The merged header, and for each file the read groups that had to be renamed."""
    lines: dict[str, None] = {}
    taken: dict[str, dict[str, str]] = {"RG": {}, "PG": {}}
    renames = []
    for file_info in files:
        new_ids: dict[str, dict[str, str]] = {"RG": {}, "PG": {}}
        for line in lines_except(file_info.header, "HD", "SQ"):
            lines[_with_own_id(line, taken, new_ids) if is_kind(line, "RG", "PG") else line] = None
        renames.append(new_ids["RG"])
    return files[0].format.merged_header(files, Header(tuple(lines))), renames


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
