"""Bringing a file and the job's graph together."""

from tagfmt.formats.tag.encoder import TagEncoder
from tagfmt.pipeline.inputs.coordinates import names_segments
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.recoder import Recoder
from tagfmt.records.chunks import Chunk
from tagfmt.records.field_choice import FieldChoice
from tagfmt.records.settings import ReadSettings
from tagfmt.records.source import Source


def place_records(job: Job, source: Source) -> None:
    """Let one who only selects or indexes records know where on the job's graph they lie."""
    give_syntax(source, plain_settings(job, source))


def give_syntax(source: Source, settings: ReadSettings) -> None:
    if settings.graph and (syntax := source.format.syntax_on_graph(settings.graph, settings)):
        source.syntax = syntax


def plain_settings(job: Job, source: Source) -> ReadSettings:
    plain = ReadSettings(job.graph, job.contigs, job.pool, FieldChoice(False), False, False)

    def trial(chunk: Chunk, is_named: bool) -> Recoder:
        decoder, graph = source.format.decoder(source, plain._replace(names_segments=is_named))
        sequences = graph.sequences if graph else None
        return Recoder(source, decoder, TagEncoder(), sequences, True).run(chunk)

    if job.graph:
        source.format.check_graph(source, job.graph)
    return plain._replace(names_segments=names_segments(source, job.graph, job.coordinates, trial))
