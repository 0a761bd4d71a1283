"""Lines of GAF as vg and minimap2 write them, on fixtures/graph.gfa, and converting them."""

from dataclasses import dataclass

import tagfmt
from tests.files import record_lines, sam_records, tabs, tag_records, write_lines
from tests.graph.support import PANGENOME, read_gfa
from tests.oracle import flags
from tests.oracle.gaf import as_sequenced
from tests.oracle.sequences import format_cigar, reverse_complement

GRAPH = read_gfa(PANGENOME).graph


def bases_of(step, start, size):
    """What a step such as `<4` spells from `start`, counted along its own strand."""
    whole = GRAPH[int(step[1:])]
    return (whole if step[0] == ">" else reverse_complement(whole))[start : start + size]


def vg_line(name, step, start, size=30, mapq=60, fields="", cs=None):
    length = len(GRAPH[int(step[1:])])
    columns = f"{name} {size} 0 {size} + {step} {length} {start} {start + size} {size} {size}"
    return f"{columns} {mapq} cs:Z:{cs or f':{size}'} {fields}"


def cs_of(read, step, start):
    """The cs field that lays any read along a step, without gaps."""
    pairs = zip(bases_of(step, start, len(read)), read, strict=True)
    return "".join(":1" if theirs == ours else f"*{theirs}{ours}" for theirs, ours in pairs)


def unaligned_line(name, size=30, fields=""):
    return f"{name} {size} * * * * * * * * * 0 {fields}"


def as_read(record):
    """The path and CIGAR of a record in the direction that its read was sequenced."""
    record = record.turned() if record.has(flags.REVERSE) else record
    return ",".join(":".join(map(str, step)) for step in record.path), format_cigar(record.cigar)


@dataclass
class Converted:
    records: list
    summary: tagfmt.Summary

    @property
    def reads(self):
        return [as_sequenced(record)[0] for record in self.records]

    @property
    def primaries(self):
        return [record for record in self.records if not record.has(flags.SECONDARY)]


def convert(folder, lines, to="tag", graph=PANGENOME, reads=(), **options):
    """`reads` is a path, or (name, bases) for each record of a FASTA file."""
    gaf, output = write_lines(folder / "in.gaf", map(tabs, lines)), folder / f"out.{to}"
    if isinstance(reads, list):
        reads = write_lines(folder / "reads.fa", [f">{name}\n{bases}" for name, bases in reads])
    summary = tagfmt.convert(gaf, output, graph=graph, reads=reads, **options)
    parse = {"tag": tag_records, "gaf": record_lines}.get(to, sam_records)
    return Converted(parse(output), summary)
