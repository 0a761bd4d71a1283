from tagfmt.analysis.validation.log cimport Log
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Tally


cdef int log_quirk(Tally what, Alignment* record, bint is_whole, Log log) except -1 nogil
