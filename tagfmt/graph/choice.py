"""Choosing among a graph's contigs, and naming the chosen ones."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from itertools import islice

from tagfmt.errors import UsageError
from tagfmt.graph.contigs import Contig, bare_name, haplotype_of, sample_of, whole_sequence_contig
from tagfmt.graph.store import Graph

ContigPatterns = str | Iterable[str]

EVERY_SEQUENCE = "sequences"
GENERIC_SAMPLE = "_gbwt_ref"
"""vg's sample for the contigs that have none."""


def choose_contigs(graph: Graph, patterns: ContigPatterns | None) -> list[Contig]:
    """The contigs that match, in the order of the patterns; without any, the default ones."""
    if not patterns:
        return [contig for contig in graph.contigs if contig.is_default]
    chosen: dict[str, Contig] = {}
    for text in [patterns] if isinstance(patterns, str) else patterns:
        for pattern in (
            [text] if any(each.name == text for each in graph.contigs) else text.split(",")
        ):
            chosen |= {contig.name: contig for contig in _matching(graph, pattern.strip())}
    return list(chosen.values())


def _matching(graph: Graph, pattern: str) -> list[Contig]:
    found = [each for each in (*graph.contigs, *graph.aliases) if each.name == pattern][:1] or [
        contig
        for contig in graph.contigs
        if any(fnmatchcase(name, pattern) for name in _handles(contig))
        or (pattern == GENERIC_SAMPLE and "#" not in contig.name)
    ]
    if not found and pattern == EVERY_SEQUENCE:
        return [sequence_as_contig(graph, index) for index in range(len(graph.sequences))]
    if not found:
        raise UsageError(f"no contig of {graph.name} matches {pattern!r}. {choices(graph)}")
    return found


def sequence_as_contig(graph: Graph, index: int) -> Contig:
    return whole_sequence_contig(
        graph.segment_names.name(index), index, graph.sequences.length(index)
    )


def _handles(contig: Contig) -> tuple[str, ...]:
    return contig.name, bare_name(contig.name), sample_of(contig.name), haplotype_of(contig.name)


def stable_names(graph: Graph, patterns: ContigPatterns | None) -> dict[str, Contig]:
    """Every contig by its name, and the chosen ones by their bare names too where those differ."""
    chosen = choose_contigs(graph, patterns)
    bare = Counter(bare_name(contig.name) for contig in chosen)
    unique = {bare_name(each.name): each for each in chosen if bare[bare_name(each.name)] == 1}
    return unique | {contig.name: contig for contig in (*graph.aliases, *graph.contigs)}


def choices(graph: Graph) -> str:
    """A sentence on what --contigs can be, with the default contigs' samples first."""
    ordered = sorted(graph.contigs, key=lambda contig: not contig.is_default)
    samples = dict.fromkeys(sample_of(contig.name) for contig in ordered)
    return (
        f"--contigs takes samples, contig names or globs (here: {listed(samples, 12)}), or "
        f"'{EVERY_SEQUENCE}' to make each sequence a contig; tagfmt graph info lists them all"
    )


def output_names(contigs: Sequence[Contig], full_names: bool) -> list[str]:
    bare = [bare_name(contig.name) for contig in contigs]
    return [contig.name for contig in contigs] if full_names or len(set(bare)) < len(bare) else bare


def listed(names: Iterable[str], most: int = 5) -> str:
    first = list(islice(names, most + 1))
    return ", ".join(first[:most]) + (", ..." if len(first) > most else "") or "none"
