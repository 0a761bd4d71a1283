"""The linear reference that SAM, BAM or FASTA output is on: its contigs, their names and order."""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass

from tagfmt.errors import DataError, UsageError
from tagfmt.graph.choice import Resolver, choices, listed, resolver
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig, hold, read_each
from tagfmt.graph.path_names import is_generic
from tagfmt.graph.store import Graph, sequence_id
from tagfmt.io.notices import tell
from tagfmt.io.threads import Pool
from tagfmt.records.fasta_check import adopt_fasta
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Reference, check_contig_names
from tagfmt.records.references import (
    FULL_NAME,
    OTHER_DICTIONARY,
    close_circles,
    describe,
    full_names_of,
    index_references,
    without,
)
from tagfmt.records.settings import ContigChoice, Dictionary


@dataclass(frozen=True)
class LinearView:
    references: list[Reference]
    index: ContigIndex
    contigs: Sequence[Contig | None]


def linear_view(
    choice: ContigChoice, graph: Graph, source: FileInfo | None, pool: Pool, hashes: bool = False
) -> LinearView:
    """If it `hashes`, a FASTA in place of a dictionary gives the @SQ lines their M5."""
    if graph.has_joins:  # as alleles are aligned to what they replace
        graph.sequences.require_bases("projecting onto contigs, or spelling them,")
    known = resolver(graph, choice.patterns)
    if known.are_defaults:
        _check_namesakes(graph, known, pool)
    elif source:
        _warn_of_two_references(graph, known)
    hold(known.chosen, pool)
    chosen = [contig for contig in known.chosen if contig.length]
    usual_names = known.output_names(chosen, choice.full_names)
    renamed = _renamed(graph, chosen, choice.renames()) if choice.renames else {}
    names = [renamed.get(contig, name) for contig, name in zip(chosen, usual_names, strict=True)]
    _check_distinct(chosen, names)
    contigs: Sequence[Contig | None] = chosen
    if choice.dictionary:
        listing = choice.dictionary()
        contigs = _in_dictionary_order(listing, graph, chosen, names, renamed)
        references = listing.references
        index = index_references(listing, graph, contigs, pool, both_ways=True)
        if listing.fasta:
            references = adopt_fasta(listing.fasta, graph, index, pool, hashes)
        else:
            _check_is_of_chosen(listing, graph, contigs, pool)
    else:
        references = describe(source, chosen, names)
        index = ContigIndex(graph.sequences, chosen, both_ways=True)
        close_circles(index, references)
    if known.are_defaults:
        _check_default(graph, contigs, index)
    check_contig_names(references)
    earlier = full_names_of(source.references) if source and graph.sequences.bases is None else {}
    named = [
        _with_full_name(reference, _full_name(graph, known, contig, earlier) if contig else None)
        for reference, contig in zip(references, contigs, strict=True)
    ]
    return LinearView(named, index, contigs)


def _renamed(
    graph: Graph, contigs: Sequence[Contig], renames: Mapping[str, str]
) -> dict[Contig, str]:
    """By their full names, else by their bare ones."""
    new = (renames.get(each.name) or renames.get(graph.names.bare(each.name)) for each in contigs)
    renamed = {contig: name for contig, name in zip(contigs, new, strict=True) if name}
    if not renamed:
        tell(
            "warning: --rename-contigs renames none of the chosen contigs "
            f"({listed(each.name for each in contigs)}); the old name comes first on a line"
        )
    return renamed


def _check_distinct(contigs: Sequence[Contig], names: Sequence[str]) -> None:
    first: dict[str, Contig] = {}
    for contig, name in zip(contigs, names, strict=True):
        if first.setdefault(name, contig) is not contig:
            raise UsageError(
                f"{first[name].name} and {contig.name} would both be named {name}; "
                "give each its own name in --rename-contigs"
            )


def _check_namesakes(graph: Graph, known: Resolver, pool: Pool) -> None:
    """Two of one name nearly always share bases, which spares reading all the others to see."""
    for contig in known.chosen:
        pair = known.namesakes(graph.names.bare(contig.name))[0], contig
        if pair[0] is not contig:
            hold(pair, pool)
            return _check_default(graph, pair, ContigIndex(graph.sequences, pair, both_ways=True))


def _warn_of_two_references(graph: Graph, known: Resolver) -> None:
    """A bare name, as in --contigs chr6, chooses that of each."""
    for contig in known.chosen:
        own = [each for each in known.namesakes(graph.names.bare(contig.name)) if each.is_default]
        if len(own) > 1:
            return tell(
                f"warning: --contigs chooses both {own[0].name} and {own[1].name}, so reads that "
                "fit both get MAPQ 0; for one reference, give its sample or its contigs' full names"
            )


def _check_is_of_chosen(
    listing: Dictionary, graph: Graph, contigs: Sequence[Contig | None], pool: Pool
) -> None:
    """A line may be longer than its contig, so another reference's lengths would pass."""

    def other_that_fits(line: Reference, own: Contig) -> str | None:
        others = [c for c in graph.names.namesakes(line.name) if c.is_default and c is not own]
        sound = (each for each in read_each(others, pool) if isinstance(each, Contig))
        return next((each.name for each in sound if each.length == line.length), None)

    lines = [(line, own) for line, own in zip(listing.references, contigs, strict=True) if own]
    longer = next(((line, own) for line, own in lines if line.length != own.length), None)
    if longer and all(other_that_fits(*each) for each in lines):
        raise DataError(
            f"it has the length of {other_that_fits(*longer)}, and not of {longer[1].name}; "
            + OTHER_DICTIONARY,
            listing.name,
        )


def _check_default(graph: Graph, contigs: Sequence[Contig | None], index: ContigIndex) -> None:
    if not contigs and len(graph.sequences):
        raise UsageError(f"{graph.name} has no paths to be the reference. {choices(graph)}")
    if sharing := index.find_sharing():
        a, b = (contig.name for number in sharing if (contig := contigs[number]))
        if graph.has_overlaps and is_generic(a) and is_generic(b):
            return  # an assembly's contigs, which share its repeats
        raise UsageError(
            f"{graph.name} has more than one reference ({a} and {b} share bases), so choose one. "
            + choices(graph)
        )


def _full_name(graph: Graph, known: Resolver, contig: Contig, earlier: Mapping[str, str]) -> str:
    """A graph that a header implies has only the short names; `earlier` has that header's own."""
    sequence = sequence_id(graph, contig) if known.is_sequence(contig) else None
    return earlier.get(contig.name, contig.name) if sequence is None else f"id={sequence}"


def _with_full_name(reference: Reference, full_name: str | None) -> Reference:
    """With this, the records find their way back to the graph without being told the contigs."""
    fields = without(reference.fields, FULL_NAME)
    if full_name and full_name != reference.name:
        fields[FULL_NAME] = full_name
    return reference._replace(fields=fields)


def _in_dictionary_order(
    listing: Dictionary,
    graph: Graph,
    contigs: Sequence[Contig],
    names: Sequence[str],
    renamed: Container[Contig],
) -> list[Contig | None]:
    """A contig is listed by its new or full name, else by its name in `names`, else by paths."""
    placed: dict[str, Contig | None] = dict.fromkeys(each.name for each in listing.references)
    paths: dict[Contig | None, dict[str, Contig | None]] = defaultdict(dict)
    for line in listing.references:
        paths[graph.names.whole(line.name)][line.name] = graph.names.find(line.name, line.length)
    for contig, name in zip(contigs, names, strict=True):
        name = contig.name if contig.name in placed and contig not in renamed else name
        if name not in placed and (contig in renamed or contig not in paths):
            raise DataError(
                f"it does not list {name} (it has {listed(placed)}); give that another name with "
                "--rename-contigs, or leave it out with --contigs",
                listing.name,
            )
        placed |= {name: contig} if name in placed else paths[contig]
    return list(placed.values())
