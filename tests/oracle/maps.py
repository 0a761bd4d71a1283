"""Base maps: which oriented graph base lies under each base of a read.

Read bases are counted from the end that was sequenced first, hard clips included, so that every
spelling of an alignment, in either format, has the same map.
"""

from collections import Counter

from . import flags
from .sequences import columns, flip, path_bases
from .tag import group_by


def base_map(record):
    """Return the map of one TAG line."""
    return _walk(record, path_bases(record.path))


def tag_maps(records):
    """Return `{(read, is secondary): [(read base, graph base), ...]}` for a TAG file."""
    return {
        key: sorted(pair for record in group for pair in base_map(record).items())
        for key, group in group_by(records, _key).items()
    }


def sam_maps(records, contigs):
    """Return the same for a SAM file. Within the part of the read it covers, a primary wins."""
    maps = {}
    for key, group in group_by(records, _key).items():
        pieces = [(record, _sam_map(record, contigs)) for record in group]
        taken = {at for record, piece in pieces if record.is_primary for at in _extent(piece)}
        maps[key] = sorted(
            (at, base)
            for record, piece in pieces
            for at, base in piece.items()
            if record.is_primary or at not in taken
        )
    return maps


def contested_bases(records, contigs):
    """Return `(read, read base)` wherever two supplementary records overlap: either may win."""
    claims = Counter(
        (record.read, at)
        for record in records
        if record.has(flags.SUPPLEMENTARY) and not record.has(flags.SECONDARY)
        for at in _extent(_sam_map(record, contigs))
    )
    return {claim for claim, count in claims.items() if count > 1}


def _key(record):
    return record.read, record.has(flags.SECONDARY)


def _extent(piece):
    return range(min(piece), max(piece) + 1) if piece else ()


def _sam_map(record, contigs):
    if record.has(flags.UNMAPPED):
        return {}
    return _walk(record, contigs[record.contig][record.pos - 1 : record.end])


def _walk(record, bases):
    if record.has(flags.UNMAPPED):
        return {}
    ops = columns(record.cigar)
    if record.has(flags.REVERSE):
        ops, bases = ops[::-1], map(flip, reversed(bases))
    bases = iter(bases)
    found, at = {}, 0
    for op in ops:
        if op in "M=X":
            found[at] = next(bases)
        if op in "DN":
            next(bases)
        elif op != "P":
            at += 1
    return found
