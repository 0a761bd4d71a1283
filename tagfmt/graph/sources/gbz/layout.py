"""Finding the parts of a GBZ file, which also shows at once if it is cut short."""

import struct
from typing import NamedTuple

from tagfmt.errors import DataError
from tagfmt.graph.sources.gbz.structures import Place, Sparse, Strings, StructureReader, require
from tagfmt.io.files.kept_file import KeptFile

_GBWT_TAG, _METADATA_TAG, _GRAPH_TAG = 0x6B376B37, 0x6B375E7A, 0x6B3764AF
_IS_BIDIRECTIONAL, _IS_SIMPLE_SDS = 0x1, 0x4
_NEWEST = 3


class PathName(NamedTuple):
    sample: str
    contig: str
    phase: int
    fragment: int


class Gbwt(NamedTuple):
    path_count: int
    visit_count: int
    node_offset: int
    tags: dict[str, str]
    record_starts: Sparse
    records: Place
    are_records_compressed: bool
    path_names: list[PathName]


class Layout(NamedTuple):
    tags: dict[str, str]
    gbwt: Gbwt
    node_count: int
    nodes: Strings
    segment_names: Strings
    first_nodes: Sparse


def read_layout(reader: StructureReader) -> Layout:
    _, version, _ = reader.numbers("<IIQ")
    if version > _NEWEST:
        raise DataError(
            f"it is a GBZ of version {version}, and only those up to {_NEWEST} can be read; "
            f"upgrade tagfmt, or write it again with vg gbwt --gbz-version {_NEWEST}"
        )
    tags, gbwt = reader.tags(), _read_gbwt(reader)
    tag, version, node_count, _ = reader.numbers("<IIQQ")
    require(tag == _GRAPH_TAG and version in (3, 4), "the graph's header")
    nodes = reader.strings(is_compressed=version == 4)
    require(2 * nodes.starts.low.items + 1 >= gbwt.record_starts.low.items, "the number of nodes")
    return Layout(tags, gbwt, node_count, nodes, reader.strings(), reader.sparse())


def _read_gbwt(reader: StructureReader) -> Gbwt:
    tag, version, sequences, visits, node_offset, _, flags = reader.numbers("<IIQQQQQ")
    is_known = tag == _GBWT_TAG and version in (5, 6) and node_offset < 1 << 62
    require(is_known and flags & _IS_BIDIRECTIONAL and flags & _IS_SIMPLE_SDS, "the GBWT's header")
    tags, starts, records = reader.tags(), reader.sparse(), reader.vector(1)
    require(version == 6 or records.size == starts.bound, "the size of the records")
    require(sequences <= 8 * reader.file.size, "the number of paths")
    reader.vector(8)  # samples of the document array
    metadata = reader.vector(8)
    names = _read_path_names(reader.file, metadata) if metadata.size else []
    require(len(names) in (0, sequences // 2), "the number of paths")
    return Gbwt(sequences // 2, visits, node_offset, tags, starts, records, version == 6, names)


def _read_path_names(file: KeptFile, metadata: Place) -> list[PathName]:
    """A sample or contig without a name goes by its number."""
    reader = StructureReader(file)
    reader.offset = metadata.offset
    tag, *_ = reader.numbers("<IIQQQQ")
    require(tag == _METADATA_TAG, "the header of the paths' names")
    numbered = struct.iter_unpack("<IIII", reader.read(reader.vector(16)))
    samples, contigs = (dict(enumerate(reader.dictionary())) for _ in range(2))
    return [
        PathName(samples.get(sample, str(sample)), contigs.get(contig, str(contig)), *rest)
        for sample, contig, *rest in numbered
    ]
