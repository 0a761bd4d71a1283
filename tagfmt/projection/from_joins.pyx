"""Tables that take all of the graph's joins to make, and so wait until a read needs them."""

from tagfmt.io.memory.atomic cimport ACQUIRE, RELEASE, load_pointer, store_pointer
from tagfmt.io.memory.span cimport span_of


cdef class FromJoins:
    def __init__(self, ContigIndex contigs, read_joins):
        import threading

        self.contigs, self.read_joins, self.lock = contigs, read_joins, threading.Lock()

    cdef int need(self) except -1 nogil:
        return self.build() if load_pointer(&self.is_built, ACQUIRE) == NULL else 0

    cdef int build(self) except -1 with gil:
        with self.lock:
            if self.is_built == NULL:
                joins = self.read_joins()
                self.gather(span_of(joins))
                store_pointer(&self.is_built, <void*>self, RELEASE)
        return 0

    cdef int gather(self, Span joins) except -1:
        raise NotImplementedError
