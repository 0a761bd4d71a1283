"""A GA4GH graph's SQL dump, as a database in memory.

A dump is data and not a program: only its INSERTs into the tables that we read are run, and those
can do nothing but insert values.
"""

import re
import sqlite3
from collections.abc import Iterator

from tagfmt.errors import DataError, excerpt
from tagfmt.io.memory.stream import Stream

# Dumps give no column names, so the columns that we do not read must be here too.
_COLUMNS = {
    "fasta": "ID INTEGER PRIMARY KEY, fastaURI TEXT",
    "sequence": "ID INTEGER PRIMARY KEY, fastaID INT, sequenceRecordName TEXT, "
    "md5checksum, length INT",
    "graphjoin": "ID INTEGER PRIMARY KEY, side1SequenceID INT, side1Position INT, "
    "side1StrandIsForward, side2SequenceID INT, side2Position INT, side2StrandIsForward",
    "reference": "ID INTEGER PRIMARY KEY, name TEXT, updateTime, sequenceID INT, start INT, "
    "length INT, md5checksum, isDerived, sourceDivergence, ncbiTaxonID, isPrimary",
    "allele": "ID INTEGER PRIMARY KEY, variantSetID, name TEXT",
    "allelepathitem": "alleleID INT, pathItemIndex INT, sequenceID INT, start INT, length INT, "
    "strandIsForward",
}
_FUNCTIONS = {"date", "datetime", "current_date", "current_timestamp", "char", "unistr"}
_LONGEST_STATEMENT = 64 << 20

_TOKENS = re.compile(r"""--[^\n]*|/\*.*?\*/|'[^']*'|"[^"]*"|[^-/'";]+|.""", re.DOTALL)
_INSERT = re.compile(r"""INSERT\s+(?:OR\s+\w+\s+)?INTO\s+["'`\[]?(\w+)""", re.IGNORECASE)
_HARMLESS = re.compile(
    r"(BEGIN|COMMIT|END|PRAGMA|ANALYZE|CREATE\s+(TABLE|(UNIQUE\s+)?INDEX))\b|$", re.IGNORECASE
)


def run_dump(text: Stream) -> sqlite3.Connection:
    database = sqlite3.connect(":memory:", isolation_level=None)
    try:
        for table, columns in _COLUMNS.items():
            database.execute(f"CREATE TABLE {table} ({columns})")
        database.set_authorizer(_only_inserts)
        for statement, line in _statements(text):
            _run(database, statement, line)
        database.set_authorizer(lambda *_: sqlite3.SQLITE_OK)
    except BaseException:
        database.close()
        raise
    return database


def _only_inserts(action: int, first: str | None, second: str | None, *_: object) -> int:
    is_allowed = action in (sqlite3.SQLITE_INSERT, sqlite3.SQLITE_SELECT) or (
        action == sqlite3.SQLITE_FUNCTION and (second or "").lower() in _FUNCTIONS
    )
    return sqlite3.SQLITE_OK if is_allowed else sqlite3.SQLITE_DENY


def _run(database: sqlite3.Connection, statement: str, line: int) -> None:
    insert = _INSERT.match(statement)
    try:
        if insert and insert[1].lower() in _COLUMNS:
            database.execute(statement)
        elif not (insert or _HARMLESS.match(statement)):
            raise sqlite3.Error("a graph's dump may only insert rows")
    except (sqlite3.Error, sqlite3.Warning, ValueError) as error:
        shown = excerpt(statement.encode(errors="replace"))
        raise DataError(f"cannot run '{shown}': {error}", place=f"line {line}") from None


def _statements(text: Stream) -> Iterator[tuple[str, int]]:
    """Each statement without its comments, and the line that it starts on."""
    pending: list[str] = []
    line, size = 1, 0
    while data := text.read_line(_LONGEST_STATEMENT):
        pending.append(data.decode(errors="replace"))
        size += len(data)
        if size >= _LONGEST_STATEMENT:
            raise DataError("a statement is longer than the limit of 64 MB", place=f"line {line}")
        if b";" in data and sqlite3.complete_statement("".join(pending).replace("\0", " ")):
            yield from _split("".join(pending), line)
            line, pending, size = line + len(pending), [], 0
    yield from _split("".join(pending), line)


def _split(text: str, line: int) -> Iterator[tuple[str, int]]:
    tokens: list[str] = []
    start = line
    for token in (*_TOKENS.findall(text), ";"):
        if token == ";":
            yield "".join(tokens).strip(), start
            tokens = []
        elif not token.startswith(("--", "/*")) and (tokens or token.strip()):
            if not tokens:
                start = line + token[: len(token) - len(token.lstrip())].count("\n")
            tokens.append(token)
        line += token.count("\n")
