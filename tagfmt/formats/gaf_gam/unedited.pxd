from libc.stdint cimport int64_t

from tagfmt.formats.gaf_gam.claim cimport Claim
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Read


cdef int make_up_edits(Claim* claim, int64_t on_path, Arena* arena) except -1 nogil
cdef int fill_paths(Read read, Context* context) except -1 nogil
