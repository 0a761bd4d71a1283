"""Picard's rule for duplicates, from its manual, for SAM records whose mates are all present."""

from collections import defaultdict
from itertools import takewhile

from . import flags


def _five_prime_end(record):
    is_reverse = record.has(flags.REVERSE)
    ops = record.cigar[::-1] if is_reverse else record.cigar
    clipped = sum(length for length, _ in takewhile(lambda op: op[1] in "SH", ops))
    span = sum(length for length, code in record.cigar if code in "MDN=X")
    position = record.pos + span - 1 + clipped if is_reverse else record.pos - clipped
    return record.contig, position, is_reverse


def _quality(record):
    scores = [] if record.qual == "*" else [ord(letter) - 33 for letter in record.qual]
    return sum(score for score in scores if score >= 15)


def rivals(records, library_by_group):
    """Lists of `(quality, name)` of which one may stay, and the lone reads that pairs displace."""
    reads = defaultdict(list)
    for record in records:
        if not record.flags & (flags.UNMAPPED | flags.SECONDARY | flags.SUPPLEMENTARY):
            reads[record.name].append(record)
    by_ends = defaultdict(list)
    for name, own in reads.items():
        library = library_by_group.get(own[0].tags.get("RG"))
        ends = tuple(sorted((library, *_five_prime_end(read)) for read in own))
        by_ends[ends].append((sum(map(_quality, own)), name))
    of_pairs = {end for ends in by_ends if len(ends) == 2 for end in ends}
    displaced = [ends for ends in by_ends if len(ends) == 1 and ends[0] in of_pairs]
    losers = {name for ends in displaced for _, name in by_ends.pop(ends)}
    return list(by_ends.values()), losers
