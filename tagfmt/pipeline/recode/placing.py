"""Bringing a file and the job's graph together."""

from tagfmt.formats.tag.encoder import TagEncoder
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.store import Graph
from tagfmt.pipeline.inputs.coordinates import names_segments
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.recoder import Recoder
from tagfmt.records.chunks import Chunk
from tagfmt.records.field_choice import FieldChoice
from tagfmt.records.settings import ReadSettings
from tagfmt.records.source import Source


def plain_settings(job: Job, graph: Graph | None, contigs: ContigPatterns | None) -> ReadSettings:
    return ReadSettings(graph, contigs, job.pool, job.memo, FieldChoice(False), False, False)


def place_records(job: Job, source: Source, contigs: ContigPatterns | None = None) -> ReadSettings:
    """Check the graph, tell what the names in paths are, and give the source a syntax for them."""
    settings = plain_settings(job, job.graph, contigs)
    if not job.graph:
        return settings

    def trial(chunk: Chunk, is_named: bool) -> Recoder:
        decoder, graph = source.format.decoder(source, settings._replace(names_segments=is_named))
        sequences = graph.sequences if graph else None
        return Recoder(source, decoder, TagEncoder(), sequences, True).run(chunk)

    source.format.check_graph(source, job.graph)
    is_named = names_segments(source, job.graph, job.options.get("coordinates"), trial)
    settings = settings._replace(names_segments=is_named)
    source.syntax = source.format.syntax_on_graph(job.graph, settings) or source.syntax
    return settings
