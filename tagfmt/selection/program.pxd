from tagfmt.io.memory.buffer cimport Buffer, Bytes
from tagfmt.selection.words cimport Subject, Value, Vocabulary


cdef class Program:
    cdef Bytes instructions
    cdef list held
    cdef Py_ssize_t most_values
    cdef Py_ssize_t run(self, Vocabulary words, Subject* subject, Value** values) except -1 nogil
    cdef int holds(self, Vocabulary words, Subject* subject) except -1 nogil
    cdef int put_row(self, Vocabulary words, Subject* subject, Buffer* out) except -1 nogil
