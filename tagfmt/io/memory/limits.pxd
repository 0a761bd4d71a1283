# Sizes past which input is refused; docs/limits.md lists them for users.

cdef enum:
    MAX_RECORD_BYTES = 128 << 20
    MAX_FRAGMENT_BYTES = 512 << 20
    MAX_FRAGMENT_RECORDS = 2_000_000
    MAX_LENGTH = 0x7fffffff  # of a sequence, a path tuple or a CIGAR operation
