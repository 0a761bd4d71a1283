"""A table that numbers names, for look-ups without the GIL."""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from tagfmt.io.memory.buffer cimport extend, put, put_u64, written
from tagfmt.io.memory.hashing cimport hash_text
from tagfmt.io.memory.span cimport at, equal, part, span_of, take


cdef class Names:
    """Distinct names, numbered from 0 in the order they were added."""

    def __init__(self, names=()):
        self.text, self.ends, self.slots = Bytes(), Bytes(), Bytes()
        put_u64(&self.ends.buffer, 0)
        self.rehash(16)
        for name in names:
            encoded = name.encode("utf-8", "surrogateescape")
            self.add(span_of(encoded))

    def add_words(self, text):
        """Those that white space parts."""
        cdef Span rest = span_of(text)
        cdef Py_ssize_t size
        while rest.size:
            size = 0
            while at(rest, size) > c" ":
                size += 1
            if size:
                self.add(Span(rest.data, size))
            take(&rest, size + 1)

    cdef Span name(self, Py_ssize_t number) noexcept nogil:
        cdef int64_t* ends = <int64_t*>self.ends.buffer.data
        return part(written(&self.text.buffer), ends[number], ends[number + 1])

    cdef Py_ssize_t find(self, Span name) noexcept nogil:
        """A name's number, or -1."""
        if self.count == 1:
            return 0 if equal(written(&self.text.buffer), name) else -1
        return <Py_ssize_t>self.slot_for(name)[0] - 1

    cdef Py_ssize_t add(self, Span name) except -1 nogil:
        """A name's number, which is a new one unless the name is here already."""
        cdef uint32_t* slot = self.slot_for(name)
        if slot[0]:
            return slot[0] - 1
        put(&self.text.buffer, name)
        put_u64(&self.ends.buffer, self.text.buffer.size)
        self.count += 1
        slot[0] = self.count
        if 2 * self.count * sizeof(uint32_t) > <size_t>self.slots.buffer.size:
            self.rehash(2 * self.slots.buffer.size // sizeof(uint32_t))
        return self.count - 1

    cdef uint32_t* slot_for(self, Span name) noexcept nogil:
        """The slot that holds the name's number plus one, or the empty one where it would go."""
        cdef uint32_t* slots = <uint32_t*>self.slots.buffer.data
        cdef uint64_t mask = self.slots.buffer.size // sizeof(uint32_t) - 1
        cdef uint64_t index = hash_text(name, 0) & mask
        while slots[index] and not equal(self.name(slots[index] - 1), name):
            index = (index + 1) & mask
        return &slots[index]

    cdef int rehash(self, Py_ssize_t slot_count) except -1 nogil:
        cdef Py_ssize_t number, size = slot_count * sizeof(uint32_t)
        self.slots.buffer.size = 0
        memset(extend(&self.slots.buffer, size), 0, size)
        for number in range(self.count):
            self.slot_for(self.name(number))[0] = number + 1
        return 0
