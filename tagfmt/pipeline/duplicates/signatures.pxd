from libc.stdint cimport int64_t

# A record's label is its fragment's number, its own among those labelled so, and whether it is
# truly of that fragment. Labels rise through the output, so a sort can break ties by them.
cdef enum:
    FRAGMENT_SHIFT = 23
    IS_MEMBER = 1

# What follows an end in a signature's key. At one end, pairs therefore come before lone reads.
cdef enum:
    OTHER_END_OF_PAIR, WHOLE_PAIR, LONE_READ


cdef inline int64_t next_label(int64_t last, int64_t fragment) noexcept nogil:
    """`fragment` is -1 for a record that is of none."""
    if fragment < 0 or fragment == last >> FRAGMENT_SHIFT:
        return (last | IS_MEMBER) + 1 + (fragment >= 0)
    return fragment << FRAGMENT_SHIFT | IS_MEMBER
