"""Formats meet in the canonical fragment: each has a Decoder to it and an Encoder from it.

Both hold settings only, so all workers share one of each.
"""

from tagfmt.model.context cimport COMMENT_DROPPED, tally


cdef class Decoder:
    cdef int decode(self, Span record, Alignment* alignment, Context* context) except -1 nogil:
        """Read one record, into an alignment that has just the name that its Syntax gives.

        What fails here costs only that record under --skip-invalid.
        """
        return 0

    cdef int assemble(self, Fragment* fragment, Context* context) except -1 nogil:
        """Leave every alignment canonical or dropped. Mate fields are set afterwards."""
        return 0


cdef class Encoder:
    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        """Write a canonical fragment, and return how many records that made."""
        return 0

    cdef int comment(self, Span line, Buffer* out, Context* context) except -1 nogil:
        tally(context, COMMENT_DROPPED)
        return 0
