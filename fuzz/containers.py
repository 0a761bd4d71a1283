"""Mutating inside the binary formats, and repairing the sizes and checksums around the damage."""

import contextlib
import json
import re
import struct
import zlib
from random import Random

from fuzz.mutations import mutate_bytes, mutate_number, mutate_text, overwrite_integer

_BGZF_START = bytes.fromhex("1f8b08040000000000ff060042430200")
_GRAPH_HEAD, _GRAPH_TAIL = 16, struct.Struct("<IQ")
_TGI_HEAD, _TGI_TAIL = 20, struct.Struct(">QI")
_BAM_FIXED = 32
_JSON_VALUE = rb'(?<=[:,\[])(\d+|null|true|false|"[^"]*"(?!:)|\[[\d,]*\])'
_JSON_VALUES = rb'null true 1.5 1e999 NaN "" "a\tb" "\ud800" [] [0,0] [0,8] {} [[]]'.split()


def bgzf(data: bytes, block_size: int = 0xFF00) -> bytes:
    pieces = [data[start : start + block_size] for start in range(0, len(data), block_size)]
    return b"".join(map(_block, [*pieces, b""]))


def _block(data: bytes) -> bytes:
    deflated = zlib.compress(data, 1)[2:-4]
    size, footer = len(deflated) + 25, struct.pack("<II", zlib.crc32(data), len(data))
    return _BGZF_START + struct.pack("<H", size) + deflated + footer


def mutate_bgzf(rng: Random, data: bytes, other: bytes) -> bytes:
    """Damages one block's frame or content, or the order of the blocks."""
    blocks, donors = (re.split(b"(?=\x1f\x8b\x08)", each) for each in (data, other))
    place = rng.randrange(len(blocks))
    block = blocks[place]
    choices = (
        mutate_bytes(rng, block[:18], other) + block[18:],
        block[:-8] + overwrite_integer(rng, block[-8:], other),
        mutate_bytes(rng, block, other),
        _with_extra_field(rng, block),
        _block(mutate_bytes(rng, _inflated(block), other)),
        rng.choice((b"", block * 2, block + _block(b""), rng.choice(donors))),
    )
    blocks[place] = rng.choice(choices)
    return b"".join(blocks)


def _inflated(block: bytes) -> bytes:
    try:
        return zlib.decompressobj(wbits=31).decompress(block, 0xFF00)
    except zlib.error:
        return b""


def _with_extra_field(rng: Random, block: bytes) -> bytes:
    size = rng.choice((0, 2, 300))
    extra = b"XY" + struct.pack("<H", size) + bytes(size) + b"BC\2\0"
    total = struct.pack("<H", (len(block) + size + 3) & 0xFFFF)
    return block[:10] + struct.pack("<H", len(extra) + 2) + extra + total + block[18:]


def mutate_bam(rng: Random, data: bytes, other: bytes) -> bytes:
    """Of BAM without its BGZF."""
    try:
        (text, references, records), (donor_text, _, donors) = _split_bam(data), _split_bam(other)
    except struct.error:
        return mutate_bytes(rng, data, other)
    roll = rng.random()
    if roll < 0.1 or not (records and donors):
        return mutate_bytes(rng, data, other)
    place, donor = rng.randrange(len(records)), rng.choice(donors)
    if roll < 0.17:
        text = mutate_text(rng, text, donor_text)
    elif roll < 0.3:
        records[place : place + rng.randrange(2)] = rng.choice(([], [donor], [rng.choice(records)]))
    else:
        records[place] = _mutate_record(rng, records[place], donor)
    return b"BAM\1" + _sized(text) + references + b"".join(map(_sized, records))


def _sized(data: bytes) -> bytes:
    return struct.pack("<I", len(data)) + data


def _take_sized(data: bytes, at: int) -> tuple[bytes, int]:
    (size,) = struct.unpack_from("<I", data, at)
    return struct.unpack_from(f"{size}s", data, at + 4)[0], at + 4 + size


def _split_bam(data: bytes) -> tuple[bytes, bytes, list[bytes]]:
    text, start = _take_sized(data, 4)
    at = start + 4
    for _ in range(*struct.unpack_from("<I", data, start)):
        at = _take_sized(data, at)[1] + 4
    references, records = data[start:at], []
    while at < len(data):
        record, at = _take_sized(data, at)
        records.append(record)
    return text, references, records


def _mutate_record(rng: Random, record: bytes, donor: bytes) -> bytes:
    fixed, name, cigar, bases, fields = _split_record(record)
    match rng.randrange(8):
        case 0 | 1:
            fixed = overwrite_integer(rng, fixed, donor)
        case 2:
            cigar = overwrite_integer(rng, cigar, donor)
        case 3:
            fields = mutate_bytes(rng, fields, donor)
        case 4 | 5:
            fields = _mutate_string(rng, fields, _split_record(donor)[-1])
        case 6:
            fields = rng.choice((b"", fields)) + _split_record(donor)[-1]
        case _:
            return mutate_bytes(rng, record, donor)
    return fixed + name + cigar + bases + fields


def _split_record(record: bytes) -> list[bytes]:
    name, operations, bases = struct.unpack_from("<8xB3xH2xI", record.ljust(_BAM_FIXED))
    parts = []
    for size in (_BAM_FIXED, name, 4 * operations, (bases + 1) // 2 + bases, len(record)):
        parts.append(record[:size])
        record = record[size:]
    return parts


def _mutate_string(rng: Random, fields: bytes, donor: bytes) -> bytes:
    strings = re.findall(rb"(?<=\w\wZ)[ -~]+(?=\0)", fields) or [b"\0"]
    chosen = rng.choice(strings)
    return fields.replace(chosen, mutate_text(rng, chosen, donor), 1)


def mutate_tgi(rng: Random, data: bytes, other: bytes) -> bytes:
    """Reversed, its big-endian numbers are little-endian ones."""
    entries = data[_TGI_HEAD : -_TGI_TAIL.size]
    if rng.random() < 0.1:
        return mutate_bytes(rng, data, other)
    entries = mutate_bytes(rng, entries[::-1], other[::-1])[::-1]
    return data[:_TGI_HEAD] + entries + _TGI_TAIL.pack(len(entries), zlib.crc32(entries))


def mutate_graph(rng: Random, data: bytes, other: bytes) -> bytes:
    """Of the binary form."""
    if len(data) < _GRAPH_HEAD + _GRAPH_TAIL.size or rng.random() < 0.03:
        return mutate_bytes(rng, data, other)
    _, size = _GRAPH_TAIL.unpack(data[-_GRAPH_TAIL.size :])
    rest = data[_GRAPH_HEAD : -_GRAPH_TAIL.size]
    arrays, directory = rest[:-size], rest[-size:]
    if rng.random() < 0.4:
        directory = _mutate_json(rng, directory)
    else:
        at, length = _some_array(rng, directory)
        array = arrays[at : at + length]
        array = overwrite_integer(rng, array, other)[: len(array)]
        arrays = arrays[:at] + array + arrays[at + length :]
    with contextlib.suppress(ValueError, LookupError, TypeError, AttributeError, OverflowError):
        directory = _with_digest_repaired(directory, arrays)
    tail = _GRAPH_TAIL.pack(zlib.crc32(directory), len(directory))
    return data[:_GRAPH_HEAD] + arrays + directory + tail


def _with_digest_repaired(directory: bytes, arrays: bytes) -> bytes:
    entries = json.loads(directory)

    def array(key: str) -> bytes:
        start, size = entries[key]
        return arrays[start : start + size]

    ids = entries["ids"].to_bytes(8, "little") if isinstance(entries["ids"], int) else array("ids")
    digest = b"%08x%08x" % (zlib.crc32(ids + array("starts")), zlib.crc32(array("bases")))
    return re.sub(rb'(?<="digest":")\w{16}', digest, directory)


def _mutate_json(rng: Random, text: bytes) -> bytes:
    values = list(re.finditer(_JSON_VALUE, text))
    if not values or rng.random() < 0.5:
        return mutate_number(rng, text, text)
    start, end = rng.choice(values).span()
    return text[:start] + rng.choice((rng.choice(_JSON_VALUES), rng.choice(values)[0])) + text[end:]


def _some_array(rng: Random, directory: bytes) -> tuple[int, int]:
    """Chosen by array and not by byte, or nearly all damage would fall on the bases."""
    start, size = rng.choice(re.findall(rb"\[(\d{1,9}),(\d{1,9})\]", directory) or [(0, 8)])
    return int(start), int(size)
