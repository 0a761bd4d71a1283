"""One header for several files, and how each file's records must change to fit it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tagfmt.records.format import FileInfo
from tagfmt.records.header import (
    Header,
    first_line_without_order,
    header_line,
    is_kind,
    line_fields,
    lines_except,
    references,
    unused_id,
    with_first_line,
)

_NewIds = dict[str, dict[str, str]]
"""By kind of line, and then by old ID."""


class Changes(NamedTuple):
    groups: dict[str, str]
    programs: dict[str, str]
    implied_group: str | None
    """What a record without RG must now say, as the merged header would imply another."""
    contigs: list[int]
    """The new number of each; empty if they stay."""


NO_CHANGES = Changes({}, {}, None, [])


def merge_headers(files: Sequence[FileInfo]) -> tuple[Header, list[Changes]]:
    lines: dict[str, None] = {}
    taken: _NewIds = {"RG": {}, "PG": {}}
    renames = []
    for file_info in files:
        new_ids: _NewIds = {"RG": {}, "PG": {}}
        own = lines_except(file_info.header, "HD", "SQ")
        renamed = {line: _with_own_id(line, taken, new_ids) for line in _in_link_order(own)}
        lines |= dict.fromkeys(renamed.get(line, line) for line in own)
        renames.append(new_ids)
    header = files[0].format.merged_header(files, Header(tuple(lines)))
    fields: dict[str, str] = {}
    for each in (*(file_info.header for file_info in reversed(files)), header):
        fields |= first_line_without_order(each)
    if fields:
        header = with_first_line(header, first_line_without_order(header) | fields)
    return header, [_changes(*each, header) for each in zip(files, renames, strict=True)]


def _changes(file_info: FileInfo, new_ids: _NewIds, merged: Header) -> Changes:
    own = [new_ids["RG"].get(name, name) for name in _only_group(file_info.header)]
    if file_info.format.is_linear:
        numbers = {contig.name: number for number, contig in enumerate(references(merged))}
        contigs = [numbers[contig.name] for contig in file_info.references]
        have_moved = contigs != list(range(len(contigs)))
        return Changes(new_ids["RG"], new_ids["PG"], None, contigs if have_moved else [])
    if file_info.format.is_binary:  # GAM, whose header only follows from its records
        return NO_CHANGES
    implied = None if own == _only_group(merged) else "".join(own)
    return Changes(new_ids["RG"], new_ids["PG"], implied, [])


def _only_group(header: Header) -> list[str]:
    names = [group.get("ID", "") for group in header.records("RG")]
    return names if len(names) == 1 else []


def _in_link_order(lines: Sequence[str]) -> Iterator[str]:
    """The programs, each after the one before it in its chain; and then the groups."""
    programs = [line for line in lines if is_kind(line, "PG")]
    by_id = {line_fields(line).get("ID"): line for line in reversed(programs)}
    done: set[str] = set()
    for last in programs:
        chain: list[str] = []
        line: str | None = last
        while line and line not in done:
            done.add(line)
            chain.append(line)
            line = by_id.get(line_fields(line).get("PP", ""))
        yield from reversed(chain)
    yield from (line for line in lines if is_kind(line, "RG"))


def _with_own_id(line: str, taken: _NewIds, new_ids: _NewIds) -> str:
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
