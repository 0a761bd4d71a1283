"""Keys for Python's `sorted`, whose stability supplies the rule for ties."""

from . import flags
from .sam import SamRecord
from .sequences import smallest_base
from .tag import Record


def read_key(line):
    record = Record.parse(line)
    rest = line.split("\t", 2)[2]
    return record.name.encode(), record.read[1], record.has(flags.SECONDARY), rest.encode()


def position_key(line):
    path = Record.parse(line).path
    return (0, smallest_base(path)) if path else (1, read_key(line))


def sam_read_key(line):
    record = SamRecord.parse(line)
    return record.name.encode(), record.read[1], not record.is_primary


def sam_position_key(line, contig_names):
    record = SamRecord.parse(line)
    if record.contig == "*":
        return 1, sam_read_key(line)
    return 0, (contig_names.index(record.contig), record.pos)
