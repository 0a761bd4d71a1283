"""Which fragments are duplicates, and what that does to their records."""

from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Bytes, put, written
from tagfmt.io.memory.span cimport Span, at, equal, part, span_of
from tagfmt.io.sorting.blocks cimport Block
from tagfmt.io.sorting.ordering cimport Item
from tagfmt.model.alignment cimport DUPLICATE
from tagfmt.pipeline.duplicates.signatures cimport FRAGMENT_SHIFT, IS_MEMBER, LONE_READ, WHOLE_PAIR
from tagfmt.records.syntax cimport Cursor, Record, Syntax, next_record, put_record


cdef class Marks:
    """A bit for each fragment."""

    cdef bytearray memory
    cdef char* bits
    cdef Bytes last_key
    cdef readonly int64_t duplicate_reads

    def __init__(self, int64_t fragments):
        self.memory, self.last_key = bytearray(fragments // 8 + 1), Bytes()
        self.bits = self.memory

    def judge(self, Block signatures):
        """Takes all the blocks in order. The best of each key comes first, and stays."""
        cdef Span before = written(&self.last_key.buffer)
        cdef Py_ssize_t index, end_size
        cdef Item item
        with nogil:
            for index in range(signatures.count):
                item = signatures.item(index)
                end_size = at(item.record, 0)
                if at(item.key, end_size) == WHOLE_PAIR and equal(item.key, before):
                    self.mark(item.number, 2)
                elif at(item.key, end_size) == LONE_READ and (
                    equal(part(item.key, 0, end_size), part(before, 0, end_size))
                ):
                    self.mark(item.number, 1)
                before = item.key
            if signatures.count:
                self.last_key.buffer.size = 0
                put(&self.last_key.buffer, before)

    cdef void mark(self, int64_t fragment, int reads) noexcept nogil:
        self.bits[fragment >> 3] |= 1 << (fragment & 7)
        self.duplicate_reads += reads

    cdef bint is_marked(self, int64_t fragment) noexcept nogil:
        return self.bits[fragment >> 3] >> (fragment & 7) & 1

    def apply(self, data, labels, Syntax syntax, bint removes):
        """The records without the duplicates, or with just those flagged; and how many went."""
        cdef Cursor cursor = Cursor(span_of(data), 0, <const int64_t*>span_of(labels).data)
        cdef Bytes out = Bytes(cursor.rest.size + cursor.rest.size // 32)
        cdef int64_t fragment, removed = 0
        cdef bint is_duplicate
        cdef Record record
        with nogil:
            while next_record(syntax, &cursor, &record):
                fragment = record.number >> FRAGMENT_SHIFT
                is_duplicate = record.number & IS_MEMBER and self.is_marked(fragment)
                if is_duplicate and removes:
                    removed += 1
                elif record.is_aside:
                    put_record(syntax, &out.buffer, record.data)
                else:
                    syntax.put_with_flag(&out.buffer, record.data, DUPLICATE, is_duplicate)
        return out, removed
