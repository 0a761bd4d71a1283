"""The rules of the TAG specification, each under a short name."""

import re
from itertools import pairwise

from . import flags
from .sequences import (
    columns,
    match_op,
    path_bases,
    path_rank,
    path_through,
    reverse_path,
    smallest_base,
    span,
)
from .tag import group_by, has_later_read, next_primary


def breaches(records, graph=None, *, whole_reads=True):
    """Return `(index of the record, rule)` for every rule broken in a file.

    An absent mate breaks no rule. Without `whole_reads`, as for a slice of a larger file, nor does
    an absent primary.
    """
    fragments = group_by(records, lambda record: record.name)
    found = []
    for index, record in enumerate(records):
        fragment = fragments[record.name]
        rules = record_breaches(record, graph)
        rules += _broken(_read_rules(record, fragment, whole_reads))
        rules += _broken(_mate_rules(record, fragment))
        found += [(index, rule) for rule in rules]
    return found


def record_breaches(record, graph=None):
    """Return the rules that a line breaks, whatever else is in its file."""
    found = _broken(_field_rules(record))
    if record.path and record.cigar:
        found += _broken(_alignment_rules(record))
        if graph is not None:
            found += _graph_breaches(record, graph, comparable=not found)
    return found


def _broken(rules):
    return [rule for rule, holds in rules.items() if not holds]


def _field_rules(record):
    unmapped, paired = record.has(flags.UNMAPPED), record.has(flags.PAIRED)
    return {
        "name": record.name not in ("", "*") and not record.name.startswith("#"),
        "read-number": record.number is not None if paired else not record.number,
        "flags": 0 <= record.flags < 0x1000,
        "path-if-mapped": bool(record.path) != unmapped,
        "cigar-if-mapped": bool(record.cigar) != unmapped,
        "mapq": re.fullmatch(r"\*|\d+(\.\d+)?", record.mapq),
        "seq": re.fullmatch("[A-Z]+", record.seq),
        "qual": record.qual == "*"
        or (len(record.qual) == len(record.seq) and re.fullmatch("[!-~]+", record.qual)),
    }


def _alignment_rules(record):
    ops = "".join(op for _, op in record.cigar)
    bases = path_bases(record.path)
    return {
        "path-maximal": record.path == path_through(bases),
        "path-smallest": path_rank(record.path) <= path_rank(reverse_path(record.path)),
        "cigar-operations": set(ops) <= set("=XISH"),
        "cigar-maximal": all(length for length, _ in record.cigar)
        and all(left != right for left, right in pairwise(ops)),
        "cigar-clips": re.fullmatch("H*S*[^SH]*S*H*", ops),
        "cigar-read-length": span(record.cigar, "M=XIS") == len(record.seq),
        "cigar-path-length": span(record.cigar, "M=XDN") == len(bases),
    }


def _graph_breaches(record, graph, comparable):
    if any(start + length > len(graph.get(at, "")) for at, start, length, _ in record.path):
        return ["path-bounds"]
    if not comparable:
        return []
    laid = zip(columns(record.cigar).replace("H", ""), record.seq, strict=True)
    aligned = [(op, read_letter) for op, read_letter in laid if op in "=X"]
    for (op, read_letter), base in zip(aligned, path_bases(record.path), strict=True):
        if op != match_op(graph, base, read_letter):
            return ["cigar-matches"]
    return []


def _read_rules(record, fragment, whole_reads):
    alignments = [other for other in fragment if other.read == record.read]
    primaries = sum(not other.has(flags.SECONDARY) for other in alignments)
    return {
        "one-primary": primaries == 1 or (primaries == 0 and not whole_reads),
        "unmapped-alone": not record.has(flags.UNMAPPED) or len(alignments) == 1,
        "paired-flag": record.has(flags.PAIRED) or len(alignments) == len(fragment),
    }


def _mate_rules(record, fragment):
    if not record.has(flags.PAIRED):
        return {"next": record.next is None}
    rules = {
        "later-flag": record.has(flags.HAS_LATER) == has_later_read(record, fragment),
        "earlier-flag": record.has(flags.HAS_EARLIER) == bool(record.number),
    }
    mate = next_primary(record, fragment)
    if mate is None:
        return rules | {"next": not (record.has(flags.NEXT_UNMAPPED) and record.next)}
    return rules | {
        "next": record.next == (smallest_base(mate.path) if mate.path else None),
        "next-unmapped-flag": record.has(flags.NEXT_UNMAPPED) == mate.has(flags.UNMAPPED),
        "next-reverse-flag": record.has(flags.NEXT_REVERSE) == mate.has(flags.REVERSE),
    }
