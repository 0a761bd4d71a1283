from libc.stdint cimport int64_t, uint32_t, uint8_t
from libc.string cimport memcpy

from tagfmt.io.memory.span cimport Span, take
from tagfmt.model.path cimport Step

# A base map is a Heading and then its Stretches, in the order of the read as it was sequenced.
ctypedef packed struct Heading:
    uint8_t mapq, identity

ctypedef packed struct Diagonal:
    uint32_t start, length  # in the read, counting hard-clipped bases
    int64_t sequence
    int64_t diagonal  # the same for any two stretches that agree where they overlap
    uint8_t reverse


cdef inline bint take_diagonal(Span* base_map, Diagonal* stretch) noexcept nogil:
    if base_map.size < <Py_ssize_t>sizeof(Diagonal):
        return False
    memcpy(stretch, take(base_map, sizeof(Diagonal)).data, sizeof(Diagonal))
    return True


cdef inline Step step_along(Diagonal stretch, int64_t start, int64_t end) noexcept nogil:
    """Where some of its bases of the read lie."""
    cdef int64_t offset = stretch.diagonal + (1 - end if stretch.reverse else start)
    return Step(stretch.sequence, offset, end - start, stretch.reverse)
