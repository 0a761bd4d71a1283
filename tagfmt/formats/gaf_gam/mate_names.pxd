# What the names of two reads that link to each other tell.

from tagfmt.io.memory.span cimport Span, at, equal, part
from tagfmt.records.read_names cimport without_suffix


cdef inline bint has_mate_number(Span name) noexcept nogil:
    """As x/1 has, or vg sim's x_1. Without a link, the second is as likely a read's own number."""
    return name.size > 2 and at(name, name.size - 2) in b"/_" and at(name, name.size - 1) in b"12"


cdef inline int mate_number(Span name, Span mate) noexcept nogil:
    """0 or 1 if the two differ only in such a number, and otherwise -1."""
    if has_mate_number(name) and has_mate_number(mate) and (
        at(name, name.size - 1) != at(mate, mate.size - 1)
        and equal(part(name, 0, name.size - 1), part(mate, 0, mate.size - 1))
    ):
        return at(name, name.size - 1) - c"1"
    return -1


cdef inline Span name_of_pair(Span first, Span second) noexcept nogil:
    """vg lets mates have any two names. The fragment then goes by the first."""
    if at(first, first.size - 2) == c"_" and mate_number(first, second) >= 0:
        return part(first, 0, first.size - 2)
    return without_suffix(first)
