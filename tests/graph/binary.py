"""Taking the binary form apart."""

import json
import struct
import zlib

import tagfmt
from tests.files import FIXTURES

HEAD, TAIL = 16, struct.Struct("<IQ")


class BinaryGraph:
    """A graph in the binary form, to be damaged and then saved with checksums that hold."""

    def __init__(self, directory, graph):
        self._path = directory / "damaged.tgg"
        tagfmt.graph_convert(FIXTURES / graph, self._path)
        data = self._path.read_bytes()
        _, size = TAIL.unpack(data[-TAIL.size :])
        self._head, rest = data[:HEAD], data[HEAD : -TAIL.size]
        self._arrays, self.entries = bytearray(rest[:-size]), json.loads(rest[-size:])

    def array(self, place):
        start, size = place
        return memoryview(self._arrays)[start : start + size]

    def save(self, with_crc=True):
        ids, starts, bases = (self.entries[key] for key in ("ids", "starts", "bases"))
        ids = struct.pack("<q", ids) if isinstance(ids, int) else bytes(self.array(ids))
        digest = f"{zlib.crc32(ids + self.array(starts)):08x}{zlib.crc32(self.array(bases)):08x}"
        if with_crc:
            self.entries["crc"] = zlib.crc32(self._arrays)
        text = json.dumps({**self.entries, "digest": digest}).encode()
        tail = TAIL.pack(zlib.crc32(text), len(text))
        self._path.write_bytes(self._head + self._arrays + text + tail)
        return self._path
