from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena, Buffer
from tagfmt.projection.anchors cimport Anchor

ctypedef struct Ground:
    Buffer patches


cdef Ground new_ground(Arena* arena) noexcept nogil
cdef int add_ground(Ground* ground, const Anchor* first, const Anchor* last) except -1 nogil
cdef void survey(Ground* ground) noexcept nogil
cdef int64_t covered_bases(
    const Ground* ground, const Anchor* anchor, const Anchor* following
) noexcept nogil
