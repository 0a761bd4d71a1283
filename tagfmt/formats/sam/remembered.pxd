from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.linear cimport Linear

# What the decoder remembers of a record, where it needs to.
ctypedef struct Remembered:
    Linear record
    bint overhangs  # the end of its circular contig
    Span stowed  # the lines of gp after its own


cdef inline Remembered* remembered(const Alignment* alignment) noexcept nogil:
    return <Remembered*>alignment.details
