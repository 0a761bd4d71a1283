"""The alignments of some regions of the graph, from a file of any format."""

from collections.abc import Iterator, Sequence

from tagfmt.errors import UsageError
from tagfmt.formats.tag.encoder import TagEncoder
from tagfmt.formats.tag.format import TAG
from tagfmt.graph.store import Graph
from tagfmt.io.files.input import FileName
from tagfmt.pipeline.copy.copier import Copier
from tagfmt.pipeline.fragments.regrouping import regroup
from tagfmt.pipeline.inputs.indexed import open_indexed
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.decoding import DecodedInput
from tagfmt.pipeline.recode.recoder import Recoder
from tagfmt.records.chunks import Chunk
from tagfmt.records.codec import Encoder
from tagfmt.records.filter import Filter
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.regions import Interval, Regions
from tagfmt.records.settings import needed_graph
from tagfmt.records.source import Source


def graph_intervals(graph: Graph, source: Source, regions: Sequence[str]) -> list[Interval]:
    """With what lies off a region's contig between its ends."""
    return Regions(FileInfo(source.name, TAG, source.header), graph).resolve(regions, between=True)


def indexed_chunks(
    job: Job, source: Source, regions: Sequence[str], intervals: Sequence[Interval]
) -> tuple[FileInfo, Iterator[Chunk]] | None:
    """Those that may have records in the regions; None if the whole file has to be read."""
    indexed = open_indexed(job, source) if regions else None
    if indexed is None:
        return None
    if source.format.is_linear:
        try:
            intervals = Regions(source, job.graph).resolve(regions)
        except UsageError:  # they are not on the file's own contigs
            return None
    return indexed, indexed.chunks(intervals, job.pool)


def recoded_in_regions(
    job: Job, decoded: DecodedInput, found: tuple[FileInfo, Iterator[Chunk]], encoder: Encoder
) -> Iterator[Recoder]:
    file_info, chunks = found
    fragments = chunks if file_info.format.is_native else regroup(job, file_info, chunks)
    return job.pool.map(lambda chunk: decoded.recode(chunk, encoder, file_info), fragments)


def lines_in_regions(
    job: Job,
    path: FileName,
    regions: Sequence[str],
    *,
    require_flags: int = 0,
    exclude_flags: int = 0,
    min_mapq: float = 0,
) -> Iterator[Chunk]:
    """Canonical TAG, without a header."""
    source = job.source(path)
    decoded = DecodedInput(job, source, needs_bases=False)
    graph = needed_graph(job.graph, "choosing reads by region")
    intervals, encoder = graph_intervals(graph, source, regions), TagEncoder()
    if found := indexed_chunks(job, source, regions, intervals):
        recoders = recoded_in_regions(job, decoded, found, encoder)
    else:
        chunks = source.chunks() if source.format.is_native else decoded.fragments()
        recoders = job.pool.map(lambda chunk: decoded.recode(chunk, encoder), chunks)
    lines = FileInfo(source.name, TAG, Header())
    chosen = Filter(intervals, require_flags, exclude_flags, min_mapq)
    for recoder in recoders:
        yield Chunk(Copier(lines, filter=chosen).run(Chunk(recoder.data, 1)).trimmed(), 1)
