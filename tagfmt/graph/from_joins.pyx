"""Tables that take all of the graph's joins to make, and so wait until they are needed."""

from tagfmt.io.memory.atomic cimport ACQUIRE, RELEASE, load_pointer, store_pointer
from tagfmt.io.memory.span cimport span_of


cdef class FromJoins:
    """Unless the binary form has `stored` them."""

    def __init__(self, ContigIndex contigs, read_joins, stored):
        import threading

        self.contigs, self.read_joins, self.lock = contigs, read_joins, threading.Lock()
        self.tables = stored

    def to_store(self):
        self.need()
        return self.tables

    cdef int need(self) except -1 nogil:
        return self.build() if load_pointer(&self.is_built, ACQUIRE) == NULL else 0

    cdef int build(self) except -1 with gil:
        with self.lock:
            if self.tables is None:
                joins = self.read_joins()
                self.tables = self.gather(span_of(joins))
            if self.is_built == NULL:
                self.adopt(self.tables)
                store_pointer(&self.is_built, <void*>self, RELEASE)
        return 0

    cdef object gather(self, Span joins):
        raise NotImplementedError

    cdef int adopt(self, object tables) except -1:
        raise NotImplementedError
