"""Sort keys: bytes that order as their records should."""

from libc.stdint cimport uint64_t

from tagfmt.formats.glance cimport Glance, glance
from tagfmt.formats.kernel cimport Kernel
from tagfmt.formats.linear cimport LinearFormat
from tagfmt.formats.records cimport fragment_name
from tagfmt.io.blocks cimport Entry, sorted_block
from tagfmt.io.buffer cimport Buffer, Bytes, extend, put, put_byte, put_raw, put_then
from tagfmt.io.ordering cimport BY_CONTENT, TOGETHER
from tagfmt.io.span cimport span_of
from tagfmt.model.alignment cimport SECONDARY, SUPPLEMENTARY

cdef enum Order:
    POSITION, READ, FRAGMENT

cdef enum:
    ASIDE = 0  # sorts before any name or number, so comments gather under the header
    UNPLACED = 0xff


def ties_of(str order):
    return TOGETHER if order == "fragment" else BY_CONTENT


cdef class Keyer(Kernel):
    """Makes a sorted `block` of a chunk, by "position", by "read" or just by "fragment"."""

    cdef Order order
    cdef LinearFormat linear
    cdef Bytes entries
    cdef const char* start
    cdef readonly object block
    cdef object ties

    def __init__(self, origin, str order, skip_invalid=False):
        super().__init__(origin, skip_invalid)
        self.order = {"position": POSITION, "read": READ, "fragment": FRAGMENT}[order]
        self.ties, self.linear, self.entries = ties_of(order), origin.linear, Bytes()

    def run(self, chunk):
        self.start = span_of(chunk.data).data
        super().run(chunk)
        self.block = sorted_block(chunk.data, self.output, self.entries, self.ties)
        self.output = self.entries = None
        return self

    cdef int handle(self) except -1 nogil:
        cdef Py_ssize_t key_at = self.out.size
        self.put_key()
        cdef Entry entry = Entry(
            key_at, self.out.size - key_at,
            self.record.data.data - self.start, self.record.data.size, self.record.number,
        )
        self.records += not self.record.is_aside
        return put_raw(&self.entries.buffer, &entry, sizeof(Entry))

    cdef int put_key(self) except -1 nogil:
        cdef Glance seen
        if self.record.is_aside:
            put_byte(self.out, ASIDE)
            return put_ordinal(self.out, self.record.number)
        if self.order == FRAGMENT:
            return put(self.out, fragment_name(self.record.data, self.format))
        glance(self.record.data, self.format, self.linear, &seen, &self.context)
        if self.order == POSITION and seen.start.sequence >= 0:
            put_ordinal(self.out, seen.start.sequence)
            put_ordinal(self.out, seen.start.offset)
            return put_ordinal(self.out, self.record.number)
        if self.order == POSITION:
            put_byte(self.out, UNPLACED)
        put_then(self.out, seen.name, 0)
        put_ordinal(self.out, seen.read_rank)
        return put_byte(self.out, seen.flags & (SECONDARY | SUPPLEMENTARY) != 0)


cdef inline int put_ordinal(Buffer* out, uint64_t number) except -1 nogil:
    """A number in as few bytes as keep numerical order: its length, then its digits in base 256."""
    cdef int index, size = 1
    while size < 8 and number >> 8 * size:
        size += 1
    cdef char* digits = extend(out, 1 + size)
    digits[0] = size
    for index in range(size):
        digits[size - index] = number >> 8 * index & 0xff
    return 0
