"""A writer of GAM. Messages are bytes, so a test can add fields to one, or damage it."""

import re
import struct
from functools import lru_cache

from .gaf import GafLine
from .sequences import reverse_complement

VARINT, DOUBLE, SIZED = 0, 1, 2
ALIGNMENT_FIELDS = {
    "sequence": 1,
    "path": 2,
    "name": 3,
    "quality": 4,
    "mapping_quality": 5,
    "score": 6,
    "query_position": 7,
    "sample_name": 9,
    "read_group": 10,
    "fragment_prev": 11,
    "fragment_next": 12,
    "is_secondary": 15,
    "identity": 16,
    "supplementary": 38,
    "annotation": 100,
}
VALUE_FIELDS = {int: 2, float: 2, str: 3, bool: 4}
PHRED = bytes((letter - 33) % 256 for letter in range(256))


def varint(number):
    """A negative number is taken as 64 bits without a sign."""
    if 0 <= number < 128:
        return bytes([number])
    number %= 1 << 64
    encoded = bytearray()
    while number >= 128:
        encoded.append(number & 127 | 128)
        number >>= 7
    encoded.append(number)
    return bytes(encoded)


def field(number, value):
    """Return one field, even if it is 0 or empty. The value's type decides the wire type."""
    if isinstance(value, int):
        return varint(number << 3 | VARINT) + varint(value)
    if isinstance(value, float):
        return varint(number << 3 | DOUBLE) + struct.pack("<d", value)
    return varint(number << 3 | SIZED) + _sized(value.encode() if isinstance(value, str) else value)


def group(messages, tag=b"GAM"):
    items = [*messages] if tag is None else [tag, *messages]
    return varint(len(items)) + b"".join(map(_sized, items))


def alignment(**fields):
    """Return an Alignment, with its fields in the order given. Those that are None are left out.

    `path` is a list of encoded mappings, `supplementary` one of encoded alignments, `annotation` a
    dict, and `fragment_prev` and `fragment_next` the mate's name.
    """
    return b"".join(
        field(ALIGNMENT_FIELDS[name], item)
        for name, value in fields.items()
        if value is not None
        for item in _items(name, value)
    )


def mapping(node_id=0, offset=0, is_reverse=False, name="", edits=(), has_position=True):
    """Return a Mapping. An edit is `(from_length, to_length, sequence)`, or just the lengths."""
    position = _message({1: node_id, 2: offset, 4: is_reverse, 5: name})
    encoded_edits = b"".join(field(2, _message(dict(enumerate(edit, 1)))) for edit in edits)
    return (field(1, position) if has_position else b"") + encoded_edits


# Most mappings match a whole node, and the benchmark makes millions.
_remembered_mapping = lru_cache(1 << 17)(mapping)


def from_gaf(line, graph):
    """Return the Alignment for a line that has node IDs and `cs` for the whole read, or no path."""
    gaf = GafLine.parse(line.rstrip("\n"))
    tags = gaf.tags
    # vg keeps an unaligned read's bases as one insertion.
    bases, path = (tags.get("cs", "")[1:], None) if gaf.path is None else _walk(gaf, graph)
    return alignment(
        sequence=bases,
        path=path,
        name=line.partition("\t")[0],
        quality=tags.get("bq", "").encode().translate(PHRED),
        mapping_quality=0 if gaf.mapq == 255 else gaf.mapq,
        score=int(tags.get("AS", 0)),
        fragment_prev=tags.get("fp"),
        fragment_next=tags.get("fn"),
        identity=_identity(gaf) if path else None,
        annotation={"proper_pair": tags["pd"] == "1"} if "pd" in tags else None,
    )


def _sized(data):
    return varint(len(data)) + data


def _message(fields):
    return b"".join(field(number, value) for number, value in fields.items() if value)


def _items(name, value):
    """Return what to write under a field's number: nothing, one value, or several."""
    if name == "path":
        return [b"".join(field(2, each) for each in value)]
    if name in ("fragment_prev", "fragment_next"):
        return [alignment(name=value)]
    if name == "annotation":
        return [b"".join(field(1, _entry(*pair)) for pair in value.items())]
    if name == "supplementary":
        return value
    if not value:
        return []
    return [float(value) if name == "identity" else value]


def _entry(key, value):
    number = VALUE_FIELDS[type(value)]
    return field(1, key) + field(2, field(number, float(value) if type(value) is int else value))


def _identity(gaf):
    """giraffe leaves soft clips out of it."""
    clips = re.findall(r"^\+([A-Za-z]+)|\+([A-Za-z]+)$", gaf.tags["cs"])
    return gaf.matches / max(gaf.length - sum(len(first + last) for first, last in clips), 1)


def _walk(gaf, graph):
    """Return the read's bases and its mappings."""
    assert (gaf.start, gaf.stop, gaf.strand) == (0, gaf.length, "+"), gaf
    pending = _edits(gaf.tags["cs"])[::-1]
    read, mappings, offset = "", [], gaf.path_start
    for node, _, length, strand in gaf.steps(graph):
        bases = reverse_complement(graph[node]) if strand == "-" else graph[node]
        edits, spelled = _take_edits(pending, bases[offset:])
        if edits:
            mappings.append(_remembered_mapping(node, offset, strand == "-", edits=tuple(edits)))
        read, offset = read + spelled, max(offset - length, 0)
    assert not pending and len(read) == gaf.length, gaf
    return read, mappings


def _edits(cs):
    edits = []
    for op, text in re.findall("([-+*:=])([0-9A-Z]+)", cs.upper()):
        length = int(text) if op == ":" else len(text)
        differences = {"*": (1, 1, text[1:]), "+": (0, length, text), "-": (length, 0, "")}
        edits.append(differences.get(op, (length, length, "")))
    return edits


def _take_edits(pending, bases):
    """Take the edits on these bases off a stack. Return them, and the read that they spell."""
    edits, read = [], ""
    while pending and (bases or not pending[-1][0]):
        from_length, to_length, sequence = pending.pop()
        if (beyond := from_length - len(bases)) > 0:
            pending.append((beyond, min(to_length, beyond), ""))
            from_length, to_length = len(bases), min(to_length, len(bases))
        edits.append((from_length, to_length, sequence))
        read, bases = read + (sequence or bases[:to_length]), bases[from_length:]
    return edits, read
