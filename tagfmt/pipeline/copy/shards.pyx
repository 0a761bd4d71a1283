"""Moving records into shards, unparsed."""

from tagfmt.io.memory.span cimport Span, nothing, span_of
from tagfmt.records.kernel cimport Kernel
from tagfmt.records.read_names cimport is_same_fragment
from tagfmt.records.syntax cimport Cursor, Record, Syntax, next_record, put_record


cdef class Mover(Kernel):
    """Copies and counts records. Comments go along; blank lines and repeated headers do not."""

    cdef int handle(self) except -1 nogil:
        self.records += not self.record.is_aside
        return put_record(self.syntax, self.out, self.record.data)


def nearest_boundary(data, Syntax syntax, Py_ssize_t offset):
    """The place nearest to `offset` at which whole fragments can be cut, either end included."""
    cdef Cursor cursor = Cursor(span_of(data), 0, NULL)
    cdef Span name, previous = nothing(), whole = cursor.rest
    cdef Py_ssize_t start, below = 0, above = whole.size
    cdef Record record
    while next_record(syntax, &cursor, &record):
        name, start = syntax.name_of(record.data), record.data.data - whole.data
        if record.is_aside or is_same_fragment(name, previous):
            continue
        if start >= offset:
            above = start
            break
        below, previous = start, name
    return below if offset - below < above - offset else above
