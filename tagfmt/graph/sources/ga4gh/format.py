"""The GA4GH database's entry in the table of graph formats."""

import os
import re
from contextlib import closing

from tagfmt.errors import DataError, blaming
from tagfmt.graph.sources.fasta.loader import load_fasta
from tagfmt.graph.sources.graph_format import GraphFile, GraphFormat
from tagfmt.graph.store import Graph
from tagfmt.io.files.input import Input

_SQL_LINE = re.compile(
    rb"^\s*(--|/\*|INSERT\s|BEGIN\b|CREATE\s|PRAGMA\s)", re.MULTILINE | re.IGNORECASE
)


class Ga4gh(GraphFormat):
    name = "ga4gh"
    description = "GA4GH (a database or its SQL dump)"

    def has_magic(self, start: bytes) -> bool:
        return start.startswith(b"SQLite format 3")

    def is_like(self, text: bytes) -> bool:
        return bool(_SQL_LINE.search(text))

    def load(self, file: GraphFile) -> Graph:
        # sqlite3 takes a while to import, and few jobs need it.
        from tagfmt.graph.sources.ga4gh.database import load_ga4gh, open_database
        from tagfmt.graph.sources.ga4gh.sql_dump import run_dump

        is_dump = not self.has_magic(file.input.stream.peek(64))

        def load_beside(uri: str) -> Graph:
            path = _fasta_path(file.input, uri, is_confined=is_dump)
            with file.companion(path) as fasta, blaming(fasta.name):
                return load_fasta(fasta, fasta.text())

        opened = run_dump(file.text) if is_dump else open_database(file.regular_path())
        with closing(opened) as database:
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


GA4GH = Ga4gh()
