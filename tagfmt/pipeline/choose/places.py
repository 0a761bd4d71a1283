"""A selection's regions and BED rows, as intervals for one input."""

from functools import partial
from typing import NamedTuple

from tagfmt.errors import UsageError
from tagfmt.formats.tag.format import TAG
from tagfmt.graph.choice import ContigPatterns, choose_contigs, listed
from tagfmt.graph.store import Graph
from tagfmt.io.notices import tell
from tagfmt.model.copies import with_all_copies
from tagfmt.model.sequences import Sequences
from tagfmt.pipeline.job import Job
from tagfmt.records.format import FileInfo
from tagfmt.records.references import match_references
from tagfmt.records.regions import Interval, Regions, joined
from tagfmt.selection.selection import Selection, Targets

_MOST_ROWS_LOOKED_UP = 1000
"""With more, as an exome has, reading the whole file is quicker than asking its index of each."""


class Places(NamedTuple):
    regions: list[Interval] | None = None
    targets: list[Interval] | None = None
    need_alignments: bool = False
    """The records lie on contigs, but these elsewhere in the graph."""
    indexed: list[Interval] | None = None
    """Those to ask an index for; None if it cannot help."""
    graph: Sequences | None = None
    """That they are on, unless they are on contigs."""


def find_places(
    job: Job, file: FileInfo, selection: Selection, own_contigs: ContigPatterns | None
) -> Places:
    if selection.between and not job.graph:
        raise UsageError("--between needs the graph; pass it with -g")
    if not (selection.regions or selection.targets):
        return Places(selection.intervals, indexed=selection.intervals)
    are_elsewhere = file.format.is_linear and _are_elsewhere(job, file, selection, own_contigs)
    resolver = on_graph(job, file) if are_elsewhere else _on_own(job, file)
    regions = resolver.resolve(selection.regions, selection.between) if selection.regions else None
    targets = None
    if selection.targets:  # a long BED takes a second, and many inputs may have one header
        targets = job.memo.once(
            (Targets, file.format, are_elsewhere, file.listing),
            partial(_targets, resolver, selection.targets, selection.between, file),
        )
    is_short = selection.targets and len(selection.targets.rows) <= _MOST_ROWS_LOOKED_UP
    indexed = targets if regions is None and is_short else regions
    graph = job.graph if are_elsewhere or not file.format.is_linear else None
    indexed = None if are_elsewhere else to_look_up(graph, indexed)
    return Places(regions, targets, are_elsewhere, indexed, graph.sequences if graph else None)


def to_look_up(graph: Graph | None, intervals: list[Interval] | None) -> list[Interval] | None:
    """An index has a read under only one copy of an overlap."""
    if not (intervals and graph and graph.has_overlaps):
        return intervals
    copies = with_all_copies(graph.sequences, intervals)
    return None if copies is None else joined(copies)


def on_graph(job: Job, file: FileInfo, graph: Graph | None = None) -> Regions:
    """For intervals of sequences, whatever the file's format."""
    return Regions(
        FileInfo(file.name, TAG, file.header), graph or job.graph, job.contigs, job.input_contigs
    )


def _on_own(job: Job, file: FileInfo) -> Regions:
    return job.memo.once(
        (Regions, file), lambda: Regions(file, job.graph, job.contigs, job.input_contigs)
    )


def _are_elsewhere(
    job: Job, file: FileInfo, selection: Selection, own_contigs: ContigPatterns | None
) -> bool:
    """A bare name that the header has too is still the chosen reference's, if that is another."""
    if not job.graph:
        return False
    if not _on_own(job, file).names_own_contigs(selection.regions):
        return True
    if not job.contigs:
        return False
    own = match_references(file, job.graph, own_contigs)
    return set(choose_contigs(job.graph, job.contigs)).isdisjoint(own)


def _targets(resolver: Regions, targets: Targets, between: bool, file: FileInfo) -> list[Interval]:
    """samtools passes over unknown contigs too, as one BED serves many files."""
    intervals, unknown = resolver.resolve_ranges(targets.rows, between)
    if unknown:
        tell(
            f"warning: {targets.file_name} has rows on contigs that are unknown to {file.name} "
            f"and to any -g, which select nothing: {listed(unknown)}"
        )
    return intervals
