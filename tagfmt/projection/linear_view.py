"""The linear reference that SAM, BAM or FASTA output is on: its contigs, their names and order."""

from collections.abc import Sequence
from dataclasses import dataclass

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.header import Header, Reference, check_contig_names, decode_text, natural
from tagfmt.formats.source import Origin, Source
from tagfmt.graph.choice import Words, choices, choose_contigs, listed, output_names
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.store import Contig, Graph
from tagfmt.io.input import FileName, Input
from tagfmt.io.pool import Pool
from tagfmt.projection.references import FULL_NAME, describe, index_references, without


@dataclass(frozen=True)
class LinearView:
    references: list[Reference]
    index: ContigIndex


@dataclass(frozen=True)
class ContigChoice:
    words: Words | None = None
    dictionary: FileName | None = None
    full_names: bool = False

    def view(self, graph: Graph, origin: Origin | None, pool: Pool) -> LinearView:
        chosen = [contig for contig in choose_contigs(graph, self.words) if contig.length]
        names = output_names(chosen, self.full_names)
        contigs: Sequence[Contig | None] = chosen
        if self.dictionary:
            listing = _read_dictionary(self.dictionary)
            contigs, references = _in_dictionary_order(listing, chosen, names), listing.references
            index = index_references(listing, graph, contigs, pool, both_ways=True)
        else:
            references = describe(origin, chosen, names)
            index = ContigIndex(graph.sequences, chosen, both_ways=True)
        if not self.words:
            _check_default(graph, contigs, index)
        check_contig_names(references)
        own = set(map(id, graph.contigs))
        named = [
            _with_full_name(reference, contig, id(contig) in own)
            for reference, contig in zip(references, contigs, strict=True)
        ]
        return LinearView(named, index)


def _check_default(graph: Graph, contigs: Sequence[Contig | None], index: ContigIndex) -> None:
    if not contigs and len(graph.sequences):
        raise UsageError(f"{graph.name} has no paths to be the reference. {choices(graph)}")
    if sharing := index.find_sharing():
        a, b = (contig.name for number in sharing if (contig := contigs[number]))
        raise UsageError(
            f"{graph.name} has more than one reference ({a} and {b} share bases), so choose one. "
            + choices(graph)
        )


def _with_full_name(reference: Reference, contig: Contig | None, is_in_graph: bool) -> Reference:
    """With this, the records find their way back to the graph without being told the contigs."""
    fields = without(reference.fields, FULL_NAME)
    if contig and not is_in_graph:
        fields[FULL_NAME] = f"id={contig.name}"
    elif contig and contig.name != reference.name:
        fields[FULL_NAME] = contig.name
    return reference._replace(fields=fields)


def _read_dictionary(path: FileName) -> Origin:
    with Input(path, Pool()) as file:
        text = file.text()
        if text.peek(1) == b"@" or text.peek(4) == b"BAM\1":
            file.stream = text
            listing: Origin = Source(file)
        else:
            lines = (decode_text(line) for line in iter(lambda: text.read_line(1 << 20), b""))
            header = Header(tuple(_from_fai(line, file.name) for line in lines if line.strip()))
            listing = Origin(file.name, "sam", header)
    if not listing.references:
        raise DataError(
            "it lists no contigs; --dict takes a .dict, .fai, SAM or BAM file", file.name
        )
    return listing


def _from_fai(line: str, file_name: str) -> str:
    name, length, *_ = (*line.split(), "")
    if natural(length) is None:
        raise DataError("it is not a .dict, .fai, SAM or BAM file, as --dict needs", file_name)
    return Reference(name, int(length), {}).line()


def _in_dictionary_order(
    listing: Origin, contigs: Sequence[Contig], names: Sequence[str]
) -> list[Contig | None]:
    placed: dict[str, Contig | None] = dict.fromkeys(each.name for each in listing.references)
    for contig, name in zip(contigs, names, strict=True):
        name = contig.name if contig.name in placed else name
        if name not in placed:
            raise DataError(
                f"it does not list {name} (it has {listed(placed)}); leave that out with --contigs",
                listing.name,
            )
        placed[name] = contig
    return list(placed.values())
