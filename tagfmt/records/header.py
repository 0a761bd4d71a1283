"""Headers: the `@` lines, and in TAG the comments, that come before a file's records."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tagfmt.errors import DataError
from tagfmt.graph.stable_name import StableName
from tagfmt.io.files.text import natural
from tagfmt.version import __version__

HEADER_LIMIT = 256 << 20
MAX_CONTIG_LENGTH = 2**31 - 1

GRAPH_NAME_KINDS = ("RN", "SG", "TL")
"""The lines with which vg names a GAF's graph. They go no further than the file that has them."""

GROUP_FIELD = "(BC|CN|DS|DT|FO|ID|KS|LB|PG|PI|PL|PM|PU|SM):"
"""A pattern for the start of one of the standard fields of @RG."""

_ORDERS = {"position": "position", "coordinate": "position", "read": "read", "queryname": "read"}
_UNFIT_CONTIG_NAME = re.compile(r"^[*=]|[\x00-\x20\x7f,\[\]]")
_FIELD_START = "(?=[A-Za-z][A-Za-z0-9]:)"
_GROUP_START = re.compile(rf"^\s*(@RG(\s|\\t|,)+{_FIELD_START})?")
_SEPARATOR = re.compile(rf"(?:\t|\\t|,) *{_FIELD_START}")
_SPACES = re.compile(rf" +{_FIELD_START}")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f]")


class Reference(NamedTuple):
    """An @SQ line."""

    name: str
    length: int
    fields: Mapping[str, str]
    """All but SN and LN."""

    def line(self) -> str:
        return header_line("SQ", {"SN": self.name, "LN": str(self.length), **self.fields})


@dataclass(frozen=True)
class Header:
    """The lines before a file's first record, without their line endings."""

    lines: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "".join(f"{line}\n" for line in self.lines)

    def records(self, kind: str) -> list[dict[str, str]]:
        """The fields of each line of a kind, such as "SQ" or "RG"."""
        return [line_fields(line) for line in self.lines if is_kind(line, kind)]

    @property
    def sort_order(self) -> str | None:
        """The order that the file claims: "position", "read" or None."""
        return _ORDERS.get(self._first_line.get("SO", ""))

    @cached_property
    def _first_line(self) -> dict[str, str]:
        return next(iter(self.records("HD")), {})


def is_kind(line: str, *kinds: str) -> bool:
    return line[:1] == "@" and line[1:3] in kinds and line[3:4] in ("\t", "")


def line_fields(line: str) -> dict[str, str]:
    return {field[:2]: field[3:] for field in line.split("\t")[1:] if field[2:3] == ":"}


def header_line(kind: str, fields: Mapping[str, str]) -> str:
    """A line in which no value can start another field or line."""
    safe = (f"{tag}:{_CONTROL_CHARACTERS.sub(' ', value)}" for tag, value in fields.items())
    return "\t".join([f"@{kind}", *safe])


def group_fields(text: str) -> dict[str, str] | None:
    """Those of a read group as users write it; None if the text does not start with a field.

    They are parted by tabs, by backslash-t as for bwa, or by commas, and may then have spaces in
    them. Spaces part them where nothing else does, or where the ID would take in a standard one.
    """
    parts = _SEPARATOR.split(_GROUP_START.sub("", text))
    if len(parts) == 1 or any(re.match(f"ID:.* {GROUP_FIELD}", part) for part in parts):
        parts = [word for part in parts for word in _SPACES.split(part.rstrip(" "))]
    return {part[:2]: part[3:] for part in parts} if re.match(_FIELD_START, parts[0]) else None


def lines_except(header: Header, *kinds: str) -> list[str]:
    return [line for line in header.lines if not is_kind(line, *kinds)]


def version(header: Header) -> str:
    return header._first_line.get("VN", "")


def order_within(header: Header) -> str:
    return header._first_line.get("SS", "")


def graph_digest(header: Header) -> str | None:
    return header._first_line.get("GD")


def graph_name(header: Header) -> StableName:
    def values(kind: str) -> list[list[str]]:
        return [[*line.split("\t")[1:], "", ""] for line in header.lines if is_kind(line, kind)]

    return StableName(
        next((each[0] for each in values("RN")), None),
        tuple((each[0], each[1]) for each in values("SG")),
        tuple((each[0], each[1]) for each in values("TL")),
    )


def carried_lines(header: Header) -> list[str]:
    """Those that stay true in another format."""
    return lines_except(header, "HD", "SQ", *GRAPH_NAME_KINDS)


def synthesis_groups(header: Header) -> list[str]:
    """The read groups whose Ultima fields stay as sequenced. If all do, so does "": no group."""
    groups = header.records("RG")
    names = [group.get("ID", "") for group in groups if group.get("tp") == "synthesis"]
    return [*names, ""] if names and len(names) == len(groups) else names


def references(header: Header) -> list[Reference]:
    found: dict[str, Reference] = {}
    for fields in header.records("SQ"):
        name, length = fields.pop("SN", ""), natural(fields.pop("LN", ""))
        if not name or length is None or length > MAX_CONTIG_LENGTH:
            raise DataError(
                f"@SQ line {len(found) + 1} needs a name (SN) and a length (LN) of at most "
                f"{MAX_CONTIG_LENGTH}"
            )
        if name in found:
            raise DataError(f"the header has two @SQ lines for {name!r}; remove one")
        found[name] = Reference(name, length, fields)
    return list(found.values())


def with_first_line(header: Header, fields: Mapping[str, str]) -> Header:
    return Header((header_line("HD", fields), *lines_except(header, "HD")))


def first_line_without_order(header: Header) -> dict[str, str]:
    """The fields of @HD, but for those that qualify an order which is about to change."""
    return {tag: value for tag, value in header._first_line.items() if tag not in ("GO", "SS")}


def as_sam_lines(header: Header) -> list[str]:
    """The carried lines. Those that SAM has no place for become @CO."""
    return [
        line if is_kind(line, "RG", "PG", "CO") else f"@CO\t{line}"
        for line in carried_lines(header)
    ]


def with_program(header: Header, command_line: str | None) -> Header:
    """The header with a @PG line for tagfmt, chained to the last one."""
    earlier = [fields["ID"] for fields in header.records("PG") if "ID" in fields]
    fields = {"ID": unused_id("tagfmt", earlier), "PN": "tagfmt"}
    if earlier:
        fields["PP"] = earlier[-1]
    fields["VN"] = __version__
    if command_line:
        fields["CL"] = command_line
    end = len(header.lines)
    while end and header.lines[end - 1].startswith(("#", "@CO")):
        end -= 1
    return Header((*header.lines[:end], header_line("PG", fields), *header.lines[end:]))


def unused_id(wanted: str, taken: Iterable[str]) -> str:
    used = set(taken)
    choices = (f"{wanted}.{number}" if number else wanted for number in range(len(used) + 1))
    return next(choice for choice in choices if choice not in used)


def check_contig_names(contigs: Iterable[Reference]) -> None:
    for contig in contigs:
        if _UNFIT_CONTIG_NAME.search(contig.name):
            raise DataError(
                f"SAM cannot have a contig named {contig.name!r}; rename it, without white space, "
                "commas or square brackets, or * or = at the start"
            )
