"""Reading the tables of a GA4GH graph database."""

import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import accumulate, groupby
from typing import Any
from urllib.parse import quote

from tagfmt.errors import DataError
from tagfmt.graph.contigs import Contig, Course, Walk
from tagfmt.graph.store import Graph, Side, as_bytes, compact_ids, pack_joins
from tagfmt.model.sequences import Sequences

LoadFasta = Callable[[str], Graph]

_BOOLEANS = {"TRUE": True, "FALSE": False, "1": True, "0": False}


def load_ga4gh(name: str, database: sqlite3.Connection, load_fasta: LoadFasta) -> Graph:
    """`load_fasta` is given a fastaURI."""
    try:
        tables = _Tables(database)
        sequences = _sequences(tables, load_fasta)
        contigs = [*_references(tables, sequences), *_alleles(tables, sequences)]
        joins = pack_joins(_joins(tables, sequences))
    except sqlite3.Error as error:
        raise DataError(f"it is not a sound GA4GH graph database ({error})") from None
    if len({contig.name for contig in contigs}) < len(contigs):
        raise DataError("two references or alleles have the same name; give each its own")
    if not any(contig.is_default for contig in contigs):
        contigs = [replace(contig, is_default=True) for contig in contigs]
    return Graph(name, sequences, contigs, joins)


def open_database(path: str) -> sqlite3.Connection:
    return sqlite3.connect(f"file:{quote(os.path.abspath(path))}?mode=ro&immutable=1", uri=True)


class _Tables:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        listed = database.execute("SELECT lower(name) FROM sqlite_master WHERE type = 'table'")
        self._names = {name for (name,) in listed}
        if not {"sequence", "fasta"} <= self._names:
            raise DataError("it is a database, but has no Sequence and FASTA tables")

    def rows(self, table: str, columns: str, order: str = "ID") -> Iterable[tuple[Any, ...]]:
        """A view in a table's place could run for ever, so only real tables count."""
        if table.lower() not in self._names:
            return ()
        return self._database.execute(f"SELECT {columns} FROM {table} ORDER BY {order}")


def _sequences(tables: _Tables, load_fasta: LoadFasta) -> Sequences:
    files = {number: load_fasta(str(uri)) for number, uri in tables.rows("FASTA", "ID, fastaURI")}
    records = {
        (number, contig.name): index
        for number, fasta in files.items()
        for index, contig in enumerate(fasta.contigs)
    }
    ids: list[int] = []
    bases, lengths = bytearray(), []
    for row, file, record, length in tables.rows(
        "Sequence", "ID, fastaID, sequenceRecordName, length"
    ):
        place = f"Sequence {row}"
        if not isinstance(row, int) or row < 0 or row in ids[-1:]:
            raise DataError("its ID is not a number from 0 up that no other row has", place=place)
        if (file, str(record)) not in records:
            raise DataError(f"FASTA file {file} has no record named {record!r}", place=place)
        text = files[file].sequences.text(records[file, str(record)])
        if len(text) != length:
            raise DataError(f"it has {length} bases, but {record} has {len(text)}", place=place)
        ids.append(row)
        lengths.append(length)
        bases += text.encode()
    return Sequences(
        compact_ids(ids), as_bytes("q", accumulate(map(int, lengths), initial=0)), bases
    )


def _joins(tables: _Tables, sequences: Sequences) -> Iterator[tuple[Side, Side]]:
    def side(place: str, sequence: int, offset: int, is_left: object) -> Side:
        index = _index(sequences, sequence, offset, 1, place)
        return Side(index, offset, not _boolean(is_left, place))

    columns = (
        f"side{n}{part}" for n in "12" for part in ("SequenceID", "Position", "StrandIsForward")
    )
    for row, *sides in tables.rows("GraphJoin", ", ".join(("ID", *columns))):
        yield side(f"GraphJoin {row}", *sides[:3]), side(f"GraphJoin {row}", *sides[3:])


def _references(tables: _Tables, sequences: Sequences) -> Iterator[Contig]:
    columns = "ID, name, sequenceID, coalesce(start, 0), length, coalesce(isPrimary, 0)"
    for row, name, sequence, start, length, is_primary in tables.rows("Reference", columns):
        place = f"Reference {row}"
        index = _index(sequences, sequence, start, length or 0, place)
        length = sequences.length(index) - start if length is None else length
        yield _contig(str(name), [(index, start, length, False)], _boolean(is_primary, place))


def _alleles(tables: _Tables, sequences: Sequences) -> Iterator[Contig]:
    names = dict(tables.rows("Allele", "ID, name"))
    columns = "alleleID, sequenceID, start, length, strandIsForward"
    items = tables.rows("AllelePathItem", columns, "alleleID, pathItemIndex")
    for allele, rows in groupby(items, key=lambda row: row[0]):
        if names.get(allele):
            steps = [_step(sequences, f"Allele {allele}", *row[1:]) for row in rows]
            yield _contig(str(names[allele]), steps, False)


def _step(
    sequences: Sequences, place: str, sequence: int, start: int, length: int, is_forward: object
) -> tuple[int, int, int, bool]:
    is_reverse = not _boolean(is_forward, place)
    if is_reverse and isinstance(start, int) and isinstance(length, int):
        start -= length - 1  # here a reverse item starts at its rightmost base
    return _index(sequences, sequence, start, length, place), start, length, is_reverse


def _contig(name: str, steps: list[tuple[int, int, int, bool]], is_default: bool) -> Contig:
    walk = Walk(
        0,
        as_bytes("I", (2 * index + is_reverse for index, _, _, is_reverse in steps)),
        as_bytes("I", (number for step in steps for number in step[1:3])),
    )
    return Contig(name, Course(sum(length for _, _, length, _ in steps), (walk,)), is_default)


def _index(sequences: Sequences, sequence: int, start: int, length: int, place: str) -> int:
    """The index of a sequence, given that it has the bases that a row refers to."""
    if not all(isinstance(number, int) for number in (sequence, start, length)):
        raise DataError("a sequence ID, position or length is not a whole number", place=place)
    index = sequences.index(sequence)
    if index is None:
        raise DataError(f"there is no sequence {sequence}", place=place)
    if not 0 <= start <= start + length <= sequences.length(index):
        raise DataError(
            f"bases {start} to {start + length} do not lie within sequence {sequence}, "
            f"which has {sequences.length(index)}",
            place=place,
        )
    return index


def _boolean(value: object, place: str) -> bool:
    if str(value).upper() not in _BOOLEANS:
        raise DataError(f"{value!r} is not TRUE, FALSE, 1 or 0", place=place)
    return _BOOLEANS[str(value).upper()]
