"""The one spelling that normalising must arrive at."""

import re
from dataclasses import replace

from . import flags
from .sequences import (
    cigar_of,
    columns,
    match_op,
    path_bases,
    path_rank,
    path_through,
    reverse_path,
    smallest_base,
)
from .tag import group_by, has_later_read, next_primary


def canonical(record, graph=None):
    """Return the canonical form of one record, leaving alone what depends on its mate."""
    record = replace(record, seq=record.seq.upper(), flags=record.flags & ~flags.SUPPLEMENTARY)
    if not record.has(flags.PAIRED):
        record = replace(
            record, number=None, next=None, flags=record.flags & ~flags.ONLY_WHEN_PAIRED
        )
    if record.has(flags.UNMAPPED):
        record = replace(record, path=(), mapq="*", cigar=())
        return record.turned() if record.has(flags.REVERSE) else record
    record = _rebuilt(record, graph)
    ahead, behind = path_rank(record.path), path_rank(reverse_path(record.path))
    if behind < ahead or (behind == ahead and record.has(flags.REVERSE)):
        return record.turned()
    return record


def normalized(records, graph=None):
    """Return the canonical form of a whole file, mate fields included, in the order given."""
    records = [canonical(record, graph) for record in records]
    fragments = group_by(records, lambda record: record.name)
    return [_with_mate_fields(record, fragments[record.name]) for record in records]


def _rebuilt(record, graph):
    bases, letters = iter(path_bases(record.path)), iter(record.seq)
    kept, ops = [], ""
    for op in columns(record.cigar):
        base = next(bases) if op in "M=XDN" else None
        read_letter = next(letters) if op in "M=XIS" else None
        if base and read_letter:
            if graph is None and op == "M":
                raise ValueError("M cannot be resolved without a graph")
            kept.append(base)
            ops += op if graph is None else match_op(graph, base, read_letter)
        elif op in "ISH":
            ops += op
    ops = re.sub(r"^[HSI]+|[HSI]+$", lambda end: end.group().replace("I", "S"), ops)
    return replace(record, path=path_through(kept), cigar=cigar_of(ops))


def _with_mate_fields(record, fragment):
    if not record.has(flags.PAIRED):
        return record
    bits = record.flags & ~flags.MIDDLE
    bits |= flags.HAS_LATER if has_later_read(record, fragment) else 0
    bits |= flags.HAS_EARLIER if record.number else 0
    mate = next_primary(record, fragment)
    if mate is None:
        return replace(record, flags=bits)
    bits &= ~(flags.NEXT_UNMAPPED | flags.NEXT_REVERSE)
    bits |= flags.NEXT_UNMAPPED if mate.has(flags.UNMAPPED) else 0
    bits |= flags.NEXT_REVERSE if mate.has(flags.REVERSE) else 0
    return replace(record, flags=bits, next=smallest_base(mate.path) if mate.path else None)
