"""The entry in the table of graph formats for those of vg's that cannot be read."""

import re
import shlex

from tagfmt.errors import DataError
from tagfmt.graph.sources.graph_format import GraphFile, GraphFormat
from tagfmt.graph.store import Graph

_BY_MAGIC = {
    bytes.fromhex("b79ef75d"): "PackedGraph",
    bytes.fromhex("284d4f38"): "HashGraph",
    bytes.fromhex("f6f596a1"): "XG",
    bytes.fromhex("376b376b"): "GBWT",
    bytes.fromhex("af64376b"): "GBWTGraph",
}
# Or any of them wrapped in vg's stream of groups: a count, and a tag with its length.
_TAGGED = re.compile(
    rb"[\x80-\xff]{0,4}[\x01-\x7f](?:\x02(VG|XG)|\x03(GBZ)|\x04(GBWT)|\x09(HashGraph|GBWTGraph)"
    rb"|\x0b(PackedGraph))"
)
_REMEDIES = {
    "GBWT": "it has paths but no bases. Make a GBZ with: vg gbwt -x GRAPH --gbz-format -g out.gbz",
    "GBWTGraph": "it has no paths. Make a GBZ with: vg gbwt --gbz-format -g out.gbz GBWT -I",
}


class OtherVg(GraphFormat):
    name = "vg"
    description = "one of vg's own"
    can_read = False

    def has_magic(self, start: bytes) -> bool:
        return _kind_of(start) is not None

    def load(self, file: GraphFile) -> Graph:
        kind = _kind_of(file.input.stream.peek(64)) or ""
        remedy = _REMEDIES.get(kind, "convert it to GFA with: vg convert -f")
        what = "a bare GBWT" if kind == "GBWT" else f"vg's {kind} format"
        raise DataError(f"this is {what}, which cannot be read; {remedy} {shlex.quote(file.name)}")


def _kind_of(start: bytes) -> str | None:
    tagged = _TAGGED.match(start)
    return tagged[tagged.lastindex or 0].decode() if tagged else _BY_MAGIC.get(start[:4])


OTHER_VG = OtherVg()
