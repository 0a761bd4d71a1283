"""A header for GAM, from the read groups of its first records."""

from tagfmt.formats.gam.read_groups import DeclaredGroups
from tagfmt.io.memory.stream import Stream
from tagfmt.records.header import Header, group_fields, header_line

_LOOK_AHEAD_BYTES = (64 << 10, 16 << 20)


def header_of(records: Stream) -> Header:
    """A file that starts without groups is not searched far, as most have none."""
    declared, found = DeclaredGroups(), []
    for size in _LOOK_AHEAD_BYTES:
        found += declared.discover(records.peek(size))
        if not found:
            break
    return Header(tuple(_group_line(*each) for each in found))


def _group_line(id: str, sample: str, text: str) -> str:
    """GATK needs a sample."""
    fields = (group_fields(text) if id != text else None) or {}
    described = {tag: value for tag, value in fields.items() if value and tag != "ID"}
    return header_line("RG", {"ID": id, **described, "SM": sample or described.get("SM", id)})


def declared_groups(header: Header) -> DeclaredGroups:
    declared = DeclaredGroups()
    for group in header.records("RG"):
        declared.declare(group.get("ID", ""), group.get("SM", ""))
    return declared
