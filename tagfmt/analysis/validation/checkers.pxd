from libc.stdint cimport int64_t

from tagfmt.analysis.validation.log cimport Log
from tagfmt.model.alignment cimport Alignment
from tagfmt.records.kernel cimport Kernel


cdef class Checker(Kernel):
    cdef Log log
    cdef readonly object counts, findings
    cdef readonly int64_t last_number  # the highest of the file's own records
    cdef void start_line(self, Alignment* alignment) noexcept nogil
    cdef void count_record(self) noexcept nogil
