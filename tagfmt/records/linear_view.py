"""The linear reference that SAM, BAM or FASTA output is on: its contigs, their names and order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from tagfmt.errors import DataError, UsageError
from tagfmt.graph.choice import Resolver, choices, listed, resolver
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig, hold
from tagfmt.graph.store import Graph, sequence_id
from tagfmt.io.threads import Pool
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Reference, check_contig_names
from tagfmt.records.references import FULL_NAME, close_circles, describe, index_references, without
from tagfmt.records.settings import ContigChoice, Dictionary


@dataclass(frozen=True)
class LinearView:
    references: list[Reference]
    index: ContigIndex
    contigs: Sequence[Contig | None]


def linear_view(
    choice: ContigChoice, graph: Graph, source: FileInfo | None, pool: Pool
) -> LinearView:
    known = resolver(graph, choice.patterns)
    if known.are_defaults:
        _check_namesakes(graph, known, pool)
    hold(known.chosen, pool)
    chosen = [contig for contig in known.chosen if contig.length]
    names = known.output_names(chosen, choice.full_names)
    contigs: Sequence[Contig | None] = chosen
    if choice.dictionary:
        listing = choice.dictionary()
        contigs = _in_dictionary_order(listing, graph, chosen, names)
        references = listing.references
        index = index_references(listing, graph, contigs, pool, both_ways=True)
    else:
        references = describe(source, chosen, names)
        index = ContigIndex(graph.sequences, chosen, both_ways=True)
        close_circles(index, references)
    if known.are_defaults:
        _check_default(graph, contigs, index)
    check_contig_names(references)
    named = [
        _with_full_name(
            reference,
            contig,
            sequence_id(graph, contig) if contig and known.is_sequence(contig) else None,
        )
        for reference, contig in zip(references, contigs, strict=True)
    ]
    return LinearView(named, index, contigs)


def _check_namesakes(graph: Graph, known: Resolver, pool: Pool) -> None:
    """Two of one name nearly always share bases, which spares reading all the others to see."""
    for contig in known.chosen:
        pair = known.namesakes(graph.names.bare(contig.name))[0], contig
        if pair[0] is not contig:
            hold(pair, pool)
            return _check_default(graph, pair, ContigIndex(graph.sequences, pair, both_ways=True))


def _check_default(graph: Graph, contigs: Sequence[Contig | None], index: ContigIndex) -> None:
    if not contigs and len(graph.sequences):
        raise UsageError(f"{graph.name} has no paths to be the reference. {choices(graph)}")
    if sharing := index.find_sharing():
        a, b = (contig.name for number in sharing if (contig := contigs[number]))
        raise UsageError(
            f"{graph.name} has more than one reference ({a} and {b} share bases), so choose one. "
            + choices(graph)
        )


def _with_full_name(reference: Reference, contig: Contig | None, sequence: int | None) -> Reference:
    """With this, the records find their way back to the graph without being told the contigs.

    `sequence` is the ID of a contig that the graph has only as a sequence.
    """
    fields = without(reference.fields, FULL_NAME)
    if sequence is not None:
        fields[FULL_NAME] = f"id={sequence}"
    elif contig and contig.name != reference.name:
        fields[FULL_NAME] = contig.name
    return reference._replace(fields=fields)


def _in_dictionary_order(
    listing: Dictionary, graph: Graph, contigs: Sequence[Contig], names: Sequence[str]
) -> list[Contig | None]:
    """A contig is listed by its full name, else by its name in `names`, else path by path."""
    placed: dict[str, Contig | None] = dict.fromkeys(each.name for each in listing.references)
    paths: dict[Contig | None, dict[str, Contig | None]] = defaultdict(dict)
    for line in listing.references:
        paths[graph.names.whole(line.name)][line.name] = graph.names.find(line.name, line.length)
    for contig, name in zip(contigs, names, strict=True):
        name = contig.name if contig.name in placed else name
        if name not in placed and contig not in paths:
            raise DataError(
                f"it does not list {name} (it has {listed(placed)}); leave that out with --contigs",
                listing.name,
            )
        placed |= {name: contig} if name in placed else paths[contig]
    return list(placed.values())
