"""The gn field, which remembers the jumps that were N and not D.

It lists how many bases of the read, as sequenced and with its hard clips, come before each. So it
stays as it is when the alignment is turned.
"""

from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer, new_buffer, put, put_byte, put_number, written
from tagfmt.io.memory.span cimport after, take_until, to_natural
from tagfmt.model.alignment cimport REVERSE
from tagfmt.model.cigar cimport Lengths, Op, is_in_seq, measure
from tagfmt.model.fields cimport find_own_field, remove_field, start_own_field, value_of


cdef int remember_introns(const Cigar* cigar, Alignment* alignment, Arena* arena) except -1 nogil:
    """Those of a CIGAR that has some, in place of any that the alignment lists."""
    cdef Lengths lengths = measure(cigar)
    cdef int64_t before = 0, length = lengths.hard_start + lengths.in_seq + lengths.hard_end
    cdef Buffer fields = new_buffer(arena)
    cdef Op op
    remove_field(&alignment.fields, find_own_field(alignment.fields, "gn"), arena)
    put(&fields, alignment.fields)
    start_own_field(&fields, "gn:B:I")
    for op in cigar.ops[:cigar.count]:
        if op.code == c"N":
            put_byte(&fields, c",")
            put_number(&fields, length - before if alignment.flags & REVERSE else before)
        before += op.length if is_in_seq(op.code) or op.code == c"H" else 0
    alignment.fields = written(&fields)
    return 0


cdef void mark_introns(const Alignment* alignment, Anchors* anchors) noexcept nogil:
    cdef Span listed = after(value_of(find_own_field(alignment.fields, "gn")), 2)
    cdef Lengths lengths = measure(&alignment.cigar)
    cdef int64_t before
    cdef Py_ssize_t index
    while listed.size:
        before = to_natural(take_until(&listed, c","))
        if alignment.flags & REVERSE:
            before = lengths.in_seq - (before - lengths.hard_end)
        else:
            before -= lengths.hard_start
        index = first_from(anchors, before)
        if 0 < index < anchors.count and (
            anchors.items[index - 1].start + anchors.items[index - 1].length <= before
        ):
            anchors.items[index - 1].intron_after = anchors.items[index].intron_before = True


cdef Py_ssize_t first_from(const Anchors* anchors, int64_t start) noexcept nogil:
    cdef Py_ssize_t low = 0, high = anchors.count, middle
    while low < high:
        middle = (low + high) // 2
        if anchors.items[middle].start < start:
            low = middle + 1
        else:
            high = middle
    return low
