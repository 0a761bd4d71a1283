"""What a job's options ask of an encoder, and of the decoder before it."""

import re

from tagfmt.errors import UsageError
from tagfmt.options import Tags
from tagfmt.pipeline.job import Job
from tagfmt.projection.project import DEFAULT_MAX_GAP, SPLICED_MAX_GAP
from tagfmt.records.field_choice import FieldChoice
from tagfmt.records.format import FileInfo, Format
from tagfmt.records.references import match_references
from tagfmt.records.settings import ProjectionSettings, WriteSettings
from tagfmt.selection.selection import texts


def write_settings(
    job: Job, source: FileInfo | None = None, splits_pairs: bool = False
) -> WriteSettings:
    """With no --contigs, SAM records from a `source` are projected to those that they were on."""
    options, choice = job.options, job.contig_choice
    if source and source.format.is_linear and job.graph and not choice.patterns:
        own = match_references(source, job.graph, job.input_contigs)
        choice = choice._replace(patterns=[contig.name for contig in own if contig])
    projection = ProjectionSettings(
        choice,
        texts(options.get("read_group")),
        options.get("eqx", False),
        options.get("min_intron"),
        options.get("max_gap", SPLICED_MAX_GAP if options.get("min_intron") else DEFAULT_MAX_GAP),
        options.get("left_align", True),
        options.get("max_fragment"),
        options.get("sample"),
    )
    return WriteSettings(
        job.pool, job.memo, projection, splits_pairs, bool(options.get("keep_tags"))
    )


def wanted_for(job: Job, source: FileInfo, format: Format) -> dict[str, object]:
    """The ReadSettings that writing a format takes."""
    # Of several groups, only a read's own field says which it is in.
    groups = texts(job.options.get("read_group"))
    own_groups = source.header.records("RG") if format.is_linear or job.finds_duplicates else ()
    needed = ["RG"] if len(groups or own_groups) > 1 else []
    kept = _parse_tags(job.options.get("keep_tags", False))
    return {
        "fields": FieldChoice(kept, needed, is_for_tag=format.is_native),
        # Linear records have their bases, so only their matches may be unknown.
        "needs_bases": format.has_alignments or not source.format.is_linear,
        "is_unpaired": job.options.get("unpaired", False),
        "makes_lines": format.is_native or format.is_linear,
        **dict.fromkeys(("needs_places", "needs_edits", "needs_strands"), format.has_alignments),
    }


def _parse_tags(tags: Tags) -> bool | list[str]:
    if isinstance(tags, bool) or tags == "all":
        return bool(tags)
    names = tags.split(",") if isinstance(tags, str) else list(tags)
    for name in names:
        if not re.fullmatch("[A-Za-z][A-Za-z0-9]", name):
            raise UsageError(f"{name!r} is not the tag of an optional field, such as RG or MM")
    return names
