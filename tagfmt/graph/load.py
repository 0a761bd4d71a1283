"""Loading a graph from whichever source its content shows it to be."""

import mmap
import os
import re
from collections.abc import Callable
from contextlib import ExitStack, closing

from tagfmt.errors import DataError, blaming
from tagfmt.graph import binary
from tagfmt.graph.fasta import load_fasta
from tagfmt.graph.gfa import load_gfa
from tagfmt.graph.store import Graph
from tagfmt.io.input import FileName, Input
from tagfmt.io.pool import Pool
from tagfmt.io.spill import spooled
from tagfmt.io.stream import Stream

_GFA_LINE = re.compile(rb"^[HSLPW][\t ]", re.MULTILINE)
_SQL_LINE = re.compile(
    rb"^\s*(--|/\*|INSERT\s|BEGIN\b|CREATE\s|PRAGMA\s)", re.MULTILINE | re.IGNORECASE
)
# No control codes, and no surrogates but those that stand for bytes outside UTF-8.
_CONTIG_NAME = re.compile(r"[^\x00-\x1f\x7f\ud800-\udc7f\udd00-\udfff]+")


def load_graph(path: FileName, pool: Pool) -> Graph:
    graph = _load(path, pool)
    _check_contig_names(graph)
    return graph


def _check_contig_names(graph: Graph) -> None:
    """They go into headers, which must tell them apart."""
    seen = set()
    for name in (contig.name for contig in graph.contigs):
        if not _CONTIG_NAME.fullmatch(name):
            raise DataError(
                f"the contig name {name[:60]!r} is empty or not printable; rename it", graph.name
            )
        if name in seen:
            raise DataError(f"two contigs are named {name[:60]!r}; give each its own", graph.name)
        seen.add(name)


def _load(path: FileName, pool: Pool) -> Graph:
    with ExitStack() as stack:
        file = stack.enter_context(Input(path, pool))
        stack.enter_context(blaming(file.name))
        if file.stream.peek(len(binary.MAGIC)) == binary.MAGIC:
            return binary.load_binary(file.name, _mapped(_uncompressed(file, stack)))
        if file.stream.peek(15) == b"SQLite format 3":
            return _load_database(file, _uncompressed(file, stack), None, pool)
        text = file.text()
        start = text.peek(1 << 16)
        if start.lstrip().startswith(b">"):
            return load_fasta(file, text)
        if _GFA_LINE.search(start):
            return load_gfa(file.name, _rereader(file, text, stack, pool), pool)
        if _SQL_LINE.search(start):
            return _load_database(file, "", text, pool)
        raise DataError(
            "this is not a graph; -g takes FASTA, GFA, a GA4GH database or its SQL dump, "
            "or the binary form from tagfmt graph convert"
        )


def _load_database(file: Input, path: str, dump: Stream | None, pool: Pool) -> Graph:
    # sqlite3 takes a while to import, and few jobs need it.
    from tagfmt.graph.ga4gh import load_ga4gh, open_database
    from tagfmt.graph.sql_dump import run_dump

    def load_beside(uri: str) -> Graph:
        with Input(_fasta_path(file, uri, dump is not None), pool) as fasta, blaming(fasta.name):
            return load_fasta(fasta, fasta.text())

    with closing(open_database(path) if dump is None else run_dump(dump)) as database:
        return load_ga4gh(file.name, database, load_beside)


def _fasta_path(database: Input, uri: str, is_confined: bool) -> str:
    name = os.path.normpath(uri.removeprefix("file://"))
    path = os.path.join(os.path.dirname(database.path) or ".", name)
    if is_confined and (os.path.isabs(name) or name.split(os.sep)[0] == os.pardir):
        raise DataError(
            f"the fastaURI {uri!r} leads out of the dump's folder; put the file beside it"
        )
    if "://" in uri.removeprefix("file://") or not os.path.isfile(path):
        raise DataError(f"the fastaURI {uri!r} is not a local file; put the FASTA beside the graph")
    return path


def _uncompressed(file: Input, stack: ExitStack) -> str:
    """The path of a regular file with the input's bytes."""
    if file.size is not None and file.read_at(0, 8) == file.stream.peek(8):
        return file.path
    return spooled(file.stream, stack)


def _rereader(file: Input, text: Stream, stack: ExitStack, pool: Pool) -> Callable[[], Stream]:
    path = file.path if file.size is not None else spooled(text, stack)
    return lambda: stack.enter_context(Input(path, pool)).text()


def _mapped(path: str) -> memoryview:
    with open(path, "rb") as file:
        return memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
