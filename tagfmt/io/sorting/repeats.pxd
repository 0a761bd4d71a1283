from libc.stdint cimport uint64_t

from tagfmt.io.memory.buffer cimport Buffer, put_raw
from tagfmt.io.memory.hashing cimport mix
from tagfmt.io.memory.span cimport Span, after, take_u64

ctypedef struct NameHash:
    uint64_t bucket, kept


cdef inline NameHash hash_name(Span name) noexcept nogil:
    cdef NameHash found = NameHash(name.size << 32, ~(name.size << 32))
    cdef Span last = after(name, name.size - 8)  # which overlaps, to spare a loop over bytes
    cdef uint64_t word
    while name.size > 8:
        word = take_u64(&name)
        found = NameHash(mix(found.bucket, word), mix(found.kept, word))
    word = take_u64(&last)
    return NameHash(mix(found.bucket, word), mix(found.kept, word))


cdef inline int put_name_hash(Buffer* out, NameHash name, bint may_repeat) except -1 nogil:
    """For a RepeatFinder. A name that may repeat clashes only with the same one that may not."""
    name.kept = (name.kept << 1 or 2) | may_repeat  # 0 marks an empty slot
    return put_raw(out, &name, sizeof(NameHash))
