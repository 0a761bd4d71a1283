"""The depth at each of a row of bases, which all threads add to, in two bytes a base."""

cimport cython
from libc.stdint cimport INT16_MAX, INT16_MIN

from tagfmt.io.memory.atomic cimport RELAXED, add_to_short
from tagfmt.io.memory.buffer cimport put_raw
from tagfmt.io.memory.span cimport Span, span_of


@cython.final
cdef class Coverage:
    """Holds how much deeper each base is than the one before it; and a page's first, than 0.

    So a stretch costs two changes, and pages are read apart. Those that no read reaches take no
    memory. A change that wraps leaves a Carry in its worker's output.
    """

    def __init__(self, int64_t bases):
        import mmap

        cdef int64_t pages = bases // PAGE + 1
        self.memory, self.carries = mmap.mmap(-1, pages * (2 * PAGE + 1), mmap.MAP_PRIVATE), {}
        self.changes = <int16_t*>span_of(self.memory).data
        self.is_touched = <char*>(self.changes + pages * PAGE)

    def take_carries(self, carries):
        cdef Span added = span_of(carries)
        cdef Carry carry
        for carry in (<Carry*>added.data)[:added.size // sizeof(Carry)]:
            self.carries[carry.position] = self.carries.get(carry.position, 0) + carry.amount

    def finish(self):
        cdef Carry carry
        self.sorted_carries = Bytes()
        for carry.position, carry.amount in sorted(self.carries.items()):
            put_raw(&self.sorted_carries.buffer, &carry, sizeof(Carry))

    cdef int add(self, int64_t start, int64_t end, Buffer* carries) except -1 nogil:
        if start >= end:
            return 0
        while start < end:
            if not self.is_touched[start // PAGE]:
                self.is_touched[start // PAGE] = True
            self.change(start, 1, carries)
            start += PAGE - start % PAGE
        return self.change(end, -1, carries) if end % PAGE else 0

    cdef int change(self, int64_t position, int amount, Buffer* carries) except -1 nogil:
        cdef Carry carry
        if add_to_short(
            self.changes + position, amount, RELAXED
        ) == (INT16_MAX if amount > 0 else INT16_MIN):
            carry = Carry(position, amount * 0x10000)
            put_raw(carries, &carry, sizeof(Carry))
        return 0

    cdef bint is_blank(self, int64_t position) noexcept nogil:
        """Whether no read reaches its page."""
        return not self.is_touched[position // PAGE]

    cdef int64_t read(self, int64_t start, int64_t end, int64_t* depths) noexcept nogil:
        """Fill in the depths of `start`'s page, up to `end` at most; return where they stop."""
        cdef int64_t index, depth = 0, first = start - start % PAGE, count = min(end - first, PAGE)
        cdef const Carry* carries = <const Carry*>self.sorted_carries.buffer.data
        cdef Py_ssize_t middle, low = 0, total = self.sorted_carries.buffer.size // sizeof(Carry)
        cdef Py_ssize_t high = total
        while low < high:
            middle = (low + high) // 2
            if carries[middle].position < first:
                low = middle + 1
            else:
                high = middle
        for index in range(count):
            depth += self.changes[first + index]
            if low < total and carries[low].position == first + index:
                depth += carries[low].amount
                low += 1
            depths[index] = depth
        return first + count
