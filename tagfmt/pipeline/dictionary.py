"""Reading the files of --dict and --rename-contigs."""

from collections.abc import Iterator
from functools import cache, partial

from tagfmt.errors import DataError, blaming
from tagfmt.formats.detection import binary_format, open_source
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.sources.fasta.format import FASTA
from tagfmt.graph.sources.fasta.linear import LinearFasta
from tagfmt.graph.sources.graph_format import LoadContext
from tagfmt.io.files.input import FileName, Input
from tagfmt.io.files.text import decode_text, natural
from tagfmt.io.memory.stream import Stream
from tagfmt.io.threads import Pool
from tagfmt.options import Naming
from tagfmt.records.header import Header, Reference, references
from tagfmt.records.settings import ContigChoice, Dictionary

_KINDS = "a FASTA, .dict, .fai, SAM or BAM file"
_GLANCE = 256


def contig_choice(
    patterns: ContigPatterns | None, options: Naming, context: LoadContext
) -> ContigChoice:
    """Its files are read when they are first wanted, and once."""
    listing, renaming = options.get("dictionary"), options.get("rename_contigs")
    return ContigChoice(
        patterns,
        cache(partial(_read_dictionary, listing, context.pool)) if listing else None,
        options.get("full_names", False),
        cache(partial(_read_renames, renaming)) if renaming else None,
    )


def _read_dictionary(path: FileName, pool: Pool) -> Dictionary:
    with Input(path, Pool()) as file, blaming(file.name):
        listing = _of_any_kind(file, pool)
        if not listing.references:
            raise DataError(f"it lists no contigs; --dict takes {_KINDS}")
        if empty := [each.name for each in listing.references if not each.length]:
            raise DataError(f"{empty[0]} has no bases, which SAM does not allow; remove it")
    return listing


def _of_any_kind(file: Input, pool: Pool) -> Dictionary:
    text = file.text()
    if FASTA.is_like(text.peek(_GLANCE)):
        return _from_fasta(file, pool)
    if text.peek(1) == b"@" or binary_format(text):
        file.stream = text
        return Dictionary(file.name, open_source(file).references)
    lines = (_from_fai(line) for line in _lines(text) if line.strip())
    return Dictionary(file.name, references(Header(tuple(lines))))


def _from_fasta(file: Input, pool: Pool) -> Dictionary:
    if file.size is None:
        raise DataError("a FASTA for --dict is read more than once, so it cannot be a pipe")
    fasta = LinearFasta(file.path, pool)
    lines = (Reference(name, length, {}).line() for name, length in fasta.lengths.items())
    return Dictionary(file.name, references(Header(tuple(lines))), fasta)


def _from_fai(line: str) -> str:
    name, length, *_ = (*line.split(), "")
    if natural(length) is None:
        raise DataError(f"it is not {_KINDS}, as --dict needs")
    return Reference(name, int(length), {}).line()


def _read_renames(path: FileName) -> dict[str, str]:
    renames: dict[str, str] = {}
    with Input(path, Pool()) as file:
        for number, line in enumerate(_lines(file.text()), 1):
            words = line.split()
            if not words or words[0].startswith("#"):
                continue
            if len(words) != 2:
                problem = "--rename-contigs takes a contig's old name and its new one on each line"
            elif renames.setdefault(words[0], words[1]) != words[1]:
                problem = f"{words[0]} has been renamed {renames[words[0]]} already; keep one line"
            else:
                continue
            raise DataError(problem, file.name, f"line {number}")
    return renames


def _lines(text: Stream) -> Iterator[str]:
    return map(decode_text, iter(lambda: text.read_line(1 << 20), b""))
