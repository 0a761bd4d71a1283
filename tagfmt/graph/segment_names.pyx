"""What GFA and GAF call a graph's sequences."""

cimport cython

from tagfmt.io.memory.buffer cimport Bytes, put, put_number, written
from tagfmt.io.memory.span cimport span_of, take_until, to_str
from tagfmt.model.sequences cimport id_at, index_of

from tagfmt.errors import DataError


@cython.final
cdef class SegmentNames:
    """`lines` has a name for each sequence in turn; without it, sequences go by their IDs."""

    def __init__(self, Sequences sequences, lines=None):
        cdef Span rest
        self.sequences = sequences
        self.lines = lines
        if lines is None:
            return
        self.names, rest = Names(), span_of(lines)
        with nogil:
            while rest.size:
                self.names.add(take_until(&rest, c"\n"))
        if self.names.count != sequences.table.count:
            raise DataError("the graph's segment names do not fit its sequences; it is corrupt")

    def find(self, str name):
        """The index of the sequence with a name, or None."""
        encoded = name.encode("utf-8", "surrogateescape")
        cdef int64_t index = self.index(span_of(encoded))
        return index if index >= 0 else None

    def name(self, int64_t index):
        cdef Bytes text = Bytes()
        self.write(&text.buffer, index)
        return to_str(written(&text.buffer))

    cdef int64_t index(self, Span name) noexcept nogil:
        """The index of the sequence with a name, or -1."""
        if self.names is None:
            return index_of(&self.sequences.table, as_id(name))
        return self.names.find(name)

    cdef int write(self, Buffer* out, int64_t index) except -1 nogil:
        if self.names is None:
            return put_number(out, id_at(&self.sequences.table, index))
        return put(out, self.names.name(index))
