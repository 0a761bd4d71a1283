"""Reading FASTA as a graph."""

from collections import Counter
from collections.abc import Iterable

from tagfmt.errors import DataError
from tagfmt.graph.contigs import whole_sequence_contig
from tagfmt.graph.sources.fasta.parser import FastaReader, Stripped
from tagfmt.graph.store import Graph
from tagfmt.io.files.input import Input
from tagfmt.io.memory.stream import FileStream, Stream
from tagfmt.model.sequences import Sequences

_DEFLATE_BEST_RATIO = 1032
_PIECE_BYTES = 1 << 20


def load_fasta(file: Input, text: Stream) -> Graph:
    reader = _read_file(file, text) if isinstance(text, FileStream) else _read_stream(file, text)
    reader.finish()
    sequences = Sequences(1, memoryview(reader.starts), memoryview(reader.bases))
    contigs = [
        whole_sequence_contig(name, index, sequences.length(index))
        for index, name in enumerate(record_names(bytes(reader.titles).split(b"\n")[1:]))
    ]
    return Graph(file.name, sequences, contigs, is_linear_reference=True)


def _read_file(file: Input, text: FileStream) -> FastaReader:
    """Its bases cannot outgrow it, so the store never moves, and workers can fill it."""
    reader = FastaReader(text.size)

    def strip(extent: range) -> Stripped:
        return Stripped(text.read_at(extent.start, len(extent)))

    pieces = file.pool.map(strip, iter(lambda: text.skip(_PIECE_BYTES), range(0)))
    for _ in file.pool.map(Stripped.move_home, map(reader.feed, pieces)):
        pass
    return reader


def _read_stream(file: Input, text: Stream) -> FastaReader:
    reader = FastaReader(_expected_bases(file))
    for piece in text:
        reader.feed(Stripped(piece)).move_home()
    return reader


def record_names(titles: Iterable[bytes]) -> list[str]:
    first_words = (title.split()[:1] for title in titles)
    names = [words[0].decode("utf-8", "surrogateescape") if words else "" for words in first_words]
    if "" in names:
        raise DataError(f"record {names.index('') + 1} has no name after its >")
    for name, count in Counter(names).items():
        if count > 1:
            raise DataError(f"{count} records are named {name!r}; give each its own name")
    return names


def _expected_bases(file: Input) -> int:
    """The .fai only sizes the store, so a stale one can cost time but never give wrong bases."""
    try:
        with open(f"{file.path}.fai", "rb") as index:
            listed = sum(int(line.split(b"\t")[1]) for line in index if line.strip())
    except (OSError, ValueError, IndexError):
        return 0
    return listed if 0 <= listed <= _DEFLATE_BEST_RATIO * (file.size or 0) else 0
