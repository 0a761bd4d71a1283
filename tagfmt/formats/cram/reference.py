"""The reference that samtools is given for a CRAM file: a user's FASTA, or the graph's contigs."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from tagfmt.errors import UsageError
from tagfmt.formats.cram.fai import fai_fits
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig
from tagfmt.graph.digests import contig_pieces, new_md5
from tagfmt.graph.sources.fasta.linear import LinearFasta
from tagfmt.graph.sources.fasta.writer import encode_fasta
from tagfmt.graph.store import Graph
from tagfmt.io.bgzf_blocks import is_bgzf
from tagfmt.io.files.output import naming_errors
from tagfmt.io.files.spill import temporary_folder
from tagfmt.io.memory.stream import Data
from tagfmt.io.notices import tell
from tagfmt.records.format import FileInfo, JobContext
from tagfmt.records.header import Reference
from tagfmt.records.references import (
    has_n,
    index_references,
    match_references,
    other_md5,
)

_WITHOUT_REFERENCE = ("--output-fmt-option", "no_ref=1")


class CramReference(NamedTuple):
    arguments: Sequence[str] = ()
    folder: str | None = None
    """Has contigs in files named by their M5. samtools would put a FASTA's path in the CRAM."""
    md5s: Mapping[str, str] = {}
    """Of those, by name."""


class _Contigs(NamedTuple):
    """Those of a header, as the graph has them."""

    graph: Graph
    lines: Sequence[Reference]
    contigs: Sequence[Contig | None]
    bases: ContigIndex

    @classmethod
    def of(cls, file_info: FileInfo, graph: Graph, context: JobContext) -> "_Contigs":
        contigs = match_references(file_info, graph, context.contigs)
        index = index_references(file_info, graph, contigs, context.pool)
        return cls(graph, file_info.references, contigs, index)

    def are_known(self) -> bool:
        """A contig that the graph lacks altogether has no reads, and only needs its checksum."""
        covered = map(self.bases.covered, range(len(self.lines)))
        return all(
            bases == line.length or (not bases and "M5" in line.fields)
            for line, bases in zip(self.lines, covered, strict=True)
        )

    def differ_in_md5(self) -> bool:
        return any(
            contig and other_md5(line, self.graph, contig, self.bases, number)
            for number, (line, contig) in enumerate(zip(self.lines, self.contigs, strict=True))
        )

    def may_hide_codes(self) -> bool:
        """Whether some N might be an IUPAC code in the FASTA, with no M5 to tell."""
        return not self.graph.is_linear_reference and any(
            "M5" not in line.fields and has_n(self.bases, number, line.length)
            for number, line in enumerate(self.lines)
        )

    def are_a_usable_fasta(self) -> bool:
        named = zip(self.lines, self.contigs, strict=True)
        return (
            self.graph.is_linear_reference
            and all(contig is None or contig.name == line.name for line, contig in named)
            and _is_usable(self.graph.name, {each.name: each.length for each in self.graph.contigs})
        )


def reference_to_read(file_info: FileInfo, graph: Graph, context: JobContext) -> CramReference:
    if not file_info.references:
        return CramReference()
    own = _Contigs.of(file_info, graph, context)
    if own.are_a_usable_fasta():
        return _by_path(graph.name)
    if not own.are_known() or own.differ_in_md5():
        fasta = _given_fasta(file_info, context)
        if fasta and _is_usable(fasta.path, fasta.lengths):
            return _by_path(fasta.path)
    path = os.path.join(_new_folder(context), "ref.fa")
    records = [
        (line.name, line.length if contig else 0)
        for line, contig in zip(own.lines, own.contigs, strict=True)
    ]
    with naming_errors(path), open(path, "wb") as file:
        file.writelines(encode_fasta(own.bases, records))
    # CRAM codes a read's base alike over N and over an IUPAC code, but checks for the very letter.
    is_lenient = own.are_known() and own.differ_in_md5()
    return CramReference(["-T", path, *["--input-fmt-option", "ignore_md5=1"] * is_lenient])


def reference_to_write(file_info: FileInfo, context: JobContext) -> CramReference:
    if not file_info.references:
        return CramReference()
    if fasta := _given_fasta(file_info, context):
        if _is_usable(fasta.path, fasta.lengths):
            return _by_path(fasta.path)
        return _by_md5(file_info.references, fasta.records(), context)
    if not context.graph:
        raise UsageError("writing CRAM needs the reference; pass it with -g")
    own = _Contigs.of(file_info, context.graph, context)
    if not own.are_known():
        tell("the graph lacks part of the reference, so the CRAM holds all its reads' bases")
        return CramReference(_WITHOUT_REFERENCE)
    if own.differ_in_md5() or (context.dictionary and own.may_hide_codes()):
        tell(
            "the reference may have IUPAC codes where the graph has N, so the CRAM holds all its "
            "reads' bases; it is smaller if --dict is the FASTA itself"
        )
        return CramReference(_WITHOUT_REFERENCE)
    if own.are_a_usable_fasta():
        return _by_path(context.graph.name)
    records = (
        (number, contig_pieces(own.bases, number, line.length))
        for number, line in enumerate(own.lines)
        if own.bases.covered(number)
    )
    return _by_md5(own.lines, records, context)


def _given_fasta(file_info: FileInfo, context: JobContext) -> LinearFasta | None:
    """That of --dict, if the header lists just its contigs."""
    fasta = context.dictionary().fasta if context.dictionary else None
    listed = [(each.name, each.length) for each in file_info.references]
    return fasta if fasta and listed == list(fasta.lengths.items()) else None


def _by_path(fasta: str) -> CramReference:
    return CramReference(["-T", os.path.abspath(fasta)])


def _by_md5(
    lines: Sequence[Reference], records: Iterable[tuple[int, Iterable[Data]]], context: JobContext
) -> CramReference:
    folder, md5s = _new_folder(context), {}
    draft = os.path.join(folder, "draft")
    for number, pieces in records:
        line, md5 = lines[number], new_md5()
        with naming_errors(draft), open(draft, "wb") as file:
            for piece in pieces:
                file.write(piece)
                if "M5" not in line.fields:
                    md5.update(piece)
        md5s[line.name] = line.fields.get("M5") or md5.hexdigest()
        os.replace(draft, os.path.join(folder, md5s[line.name]))
    return CramReference((), folder, md5s)


def _new_folder(context: JobContext) -> str:
    return os.path.abspath(context.stack.enter_context(temporary_folder(context.temp_dir)))


def _is_usable(path: str, lengths: Mapping[str, int]) -> bool:
    """samtools records the reference's path in the CRAM, so the user's own file is best."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        start = file.read(256)
    if not (is_bgzf(start) or start.startswith(b">")):
        return False
    if not os.path.isfile(f"{path}.fai"):
        return os.access(os.path.dirname(path) or ".", os.W_OK)
    fits = fai_fits(path, lengths, is_bgzf(start))
    if not fits:
        tell(f"warning: {path}.fai does not fit its FASTA, and is not used; run samtools faidx")
    return fits
