"""Headers: the `@` lines, and in TAG the comments, that come before a file's records."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tagfmt.errors import DataError, UsageError
from tagfmt.version import __version__

TAG_VERSION = "tag-1"
SAM_VERSION = "1.6"
GAF_VERSION = "Z:1.0"
MAX_CONTIG_LENGTH = 2**31 - 1

_SAM_ORDERS = {"position": "coordinate", "read": "queryname", None: "unsorted"}
_ORDERS = {"position": "position", "coordinate": "position", "read": "read", "queryname": "read"}
_UNFIT_CONTIG_NAME = re.compile(r"^[*=]|[\x00-\x20\x7f,\[\]]")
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


def lines_except(header: Header, *kinds: str) -> list[str]:
    return [line for line in header.lines if not is_kind(line, *kinds)]


def version(header: Header) -> str:
    return header._first_line.get("VN", "")


def graph_digest(header: Header) -> str | None:
    return header._first_line.get("GD")


def synthesis_groups(header: Header) -> list[str]:
    """The read groups whose Ultima fields stay as sequenced. If all do, so does "": no group."""
    groups = header.records("RG")
    names = [group.get("ID", "") for group in groups if group.get("tp") == "synthesis"]
    return [*names, ""] if names and len(names) == len(groups) else names


def check_tag_version(header: Header) -> None:
    if version(header).startswith("tag-") and version(header) != TAG_VERSION:
        raise DataError(f"it is in the newer format {version(header)}; upgrade tagfmt")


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


def check_sam_header(header: Header) -> None:
    """Refuse what samtools would."""
    for kind in ("RG", "PG"):
        if any(not fields.get("ID") for fields in header.records(kind)):
            raise DataError(f"an @{kind} line has no ID; give it one")
    for line in header.lines:
        if is_kind(line, "SQ") and (
            line.count("\tLN:") > 1 or natural(line_fields(line).get("LN", "")) == 0
        ):
            raise DataError("an @SQ line must have one length (LN), and that at least 1")
    check_contig_names(references(header))


def check_contig_names(contigs: Iterable[Reference]) -> None:
    for contig in contigs:
        if _UNFIT_CONTIG_NAME.search(contig.name):
            raise DataError(
                f"SAM cannot have a contig named {contig.name!r}; rename it, without white space, "
                "commas or square brackets, or * or = at the start"
            )


def natural(text: str) -> int | None:
    """A number from 0 to 2^63-1 in plain digits, or None."""
    if text.isascii() and text.isdigit() and len(text) < 100 and int(text) < 2**63:
        return int(text)
    return None


def with_order(header: Header, format_name: str, order: str | None) -> Header:
    """The header with an @HD line that claims `order`."""
    fields = {tag: value for tag, value in header._first_line.items() if tag not in ("GO", "SS")}
    if format_name == "tag":
        fields = {"VN": TAG_VERSION, **fields, "SO": order or "unsorted"} | {"VN": TAG_VERSION}
    else:
        fields = {"VN": SAM_VERSION, **fields, "SO": _SAM_ORDERS[order]}
        if order == "read":
            fields["SS"] = "queryname:lexicographical"
    return Header((header_line("HD", fields), *lines_except(header, "HD")))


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


def tag_header(source: Header, contigs: Iterable[Reference], digest: str | None) -> Header:
    first = header_line("HD", {"VN": TAG_VERSION, "SO": "", **({"GD": digest} if digest else {})})
    lines = (first, *(contig.line() for contig in contigs), *lines_except(source, "HD", "SQ"))
    return with_order(Header(lines), "tag", None)


def sam_header(source: Header, contigs: Iterable[Reference]) -> Header:
    """Lines that SAM has no place for become @CO."""
    others = (
        line if is_kind(line, "RG", "PG", "CO") else f"@CO\t{line}"
        for line in lines_except(source, "HD", "SQ")
    )
    return with_order(Header((*(contig.line() for contig in contigs), *others)), "sam", None)


def gaf_header(source: Header) -> Header:
    """The first line is vg's. It passes over the others, which we read back."""
    others = sam_header(source, []).lines[1:]
    return Header((header_line("HD", {"VN": GAF_VERSION}), *others))


def parse_read_group(text: str) -> dict[str, str]:
    """Fields parted by tabs, by backslash-t as for bwa, or by commas; or else just an ID."""
    parts = re.split(r"(?:\t|\\t|,)(?=[A-Za-z][A-Za-z0-9]:)", text)
    parts = parts[1:] if parts[0] == "@RG" else parts
    if len(parts) == 1 and not parts[0].startswith("ID:"):
        parts = [f"ID:{text}", f"SM:{text}"]
    fields = line_fields(header_line("RG", {part[:2]: part[3:] for part in parts}))
    if not fields.get("ID") or any(part[2:3] != ":" for part in parts):
        raise UsageError("a read group is written like ID:lane1,SM:sample,PL:ILLUMINA, with an ID")
    return {"ID": fields["ID"], **fields}


def encode_text(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def decode_text(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")
