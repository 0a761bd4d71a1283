"""Moving records into shards, unparsed."""

from tagfmt.formats.kernel cimport Kernel
from tagfmt.formats.records cimport (
    Chunk, Reader, Record, format_named, fragment_name, next_record, put_record,
)
from tagfmt.io.span cimport Span, equal, nothing


cdef class Mover(Kernel):
    """Copies and counts records. Comments go along; blank lines and repeated headers do not."""

    cdef int handle(self) except -1 nogil:
        self.records += not self.record.is_aside
        return put_record(self.out, self.record.data, self.format)


def nearest_boundary(data, str format_name, Py_ssize_t offset):
    """The place nearest to `offset` at which whole fragments can be cut, either end included."""
    cdef Chunk chunk = Chunk(data, 0)
    cdef Reader reader = chunk.reader(format_named(format_name))
    cdef Span name, previous = nothing(), whole = reader.rest
    cdef Py_ssize_t start, below = 0, above = whole.size
    cdef Record record
    while next_record(&reader, &record):
        name, start = fragment_name(record.data, reader.format), record.data.data - whole.data
        if record.is_aside or equal(name, previous):
            continue
        if start >= offset:
            above = start
            break
        below, previous = start, name
    return below if offset - below < above - offset else above
