"""Reading the file of --dict."""

from functools import cache, partial

from tagfmt.errors import DataError, blaming
from tagfmt.formats.detection import binary_format, open_source
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.sources.graph_format import LoadContext
from tagfmt.io.files.input import FileName, Input
from tagfmt.io.files.text import decode_text, natural
from tagfmt.io.threads import Pool
from tagfmt.options import Naming
from tagfmt.records.header import Header, Reference, references
from tagfmt.records.settings import ContigChoice, Dictionary


def contig_choice(
    patterns: ContigPatterns | None, options: Naming, context: LoadContext
) -> ContigChoice:
    """Its files are read when they are first wanted, and once."""
    path = options.get("dictionary")
    dictionary = cache(partial(_read_dictionary, path)) if path else None
    return ContigChoice(patterns, dictionary, options.get("full_names", False))


def _read_dictionary(path: FileName) -> Dictionary:
    with Input(path, Pool()) as file, blaming(file.name):
        text = file.text()
        if text.peek(1) == b"@" or binary_format(text):
            file.stream = text
            listed = open_source(file).references
        else:
            lines = (decode_text(line) for line in iter(lambda: text.read_line(1 << 20), b""))
            listed = references(Header(tuple(_from_fai(line) for line in lines if line.strip())))
        if not listed:
            raise DataError("it lists no contigs; --dict takes a .dict, .fai, SAM or BAM file")
    return Dictionary(file.name, listed)


def _from_fai(line: str) -> str:
    name, length, *_ = (*line.split(), "")
    if natural(length) is None:
        raise DataError("it is not a .dict, .fai, SAM or BAM file, as --dict needs")
    return Reference(name, int(length), {}).line()
