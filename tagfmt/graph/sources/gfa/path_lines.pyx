"""The steps of a P or W line."""

from libc.stdint cimport int64_t

from tagfmt.graph.segment_names cimport SegmentNames, take_oriented_name
from tagfmt.graph.sources.gfa.columns cimport is_blunt, is_minus, segment_index, take_kind
from tagfmt.io.files.line_reader cimport LineReader
from tagfmt.io.memory.buffer cimport Bytes, put_u32, written
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.simd cimport count_byte
from tagfmt.io.memory.span cimport (
    Span, after, at, find, is_star, part, take_byte, take_columns, take_u32, take_until, to_natural,
)
from tagfmt.model.sequences cimport length_at


cdef class PathLineReader(LineReader):
    cdef SegmentNames names
    cdef Bytes step_bytes
    cdef readonly int64_t length

    def __init__(self, SegmentNames names):
        self.names, self.step_bytes = names, Bytes()

    def steps(self):
        self.step_bytes.trim()
        return memoryview(self.step_bytes)

    cdef int handle(self, Span rest) except -1 nogil:
        cdef char kind = take_kind(&rest)
        if kind == c"Z":
            fail("Z lines, which are walks compressed by a grammar, cannot be read; write W lines")
        return self.add_path(rest) if kind == c"P" else self.add_walk(rest)

    cdef int add_path(self, Span rest) except -1 nogil:
        cdef Span step, steps
        take_until(&rest, c"\t")
        steps = take_until(&rest, c"\t")
        if steps.size == 0:
            fail("a path needs a name and a list of segments")
        while steps.size and not is_star(steps):
            step = take_until(&steps, c",")
            if self.names.index(part(step, 0, step.size - 1)) < 0 and find(step, c";") < step.size:
                fail("the path has a jump (;), which a contig cannot; write each side as a W line")
            self.add_step(part(step, 0, step.size - 1), is_minus(after(step, step.size - 1)))
        return self.check_overlaps(take_until(&rest, c"\t"))

    cdef int check_overlaps(self, Span overlaps) except -1 nogil:
        """Old vg wrote each segment's length there, and so one more than there are links."""
        cdef Span overlap, steps = written(&self.step_bytes.buffer)
        cdef bint has_one_each = count_byte(
            overlaps.data, overlaps.size, c","
        ) + 1 == steps.size // 4
        cdef int64_t index
        while overlaps.size:
            overlap, index = take_until(&overlaps, c","), take_u32(&steps) >> 1
            if not is_blunt(overlap) and not (
                has_one_each and to_natural(part(overlap, 0, overlap.size - 1))
                == length_at(&self.names.sequences.table, index)
            ):
                fail_on(
                    overlap,
                    "the path has the overlap {text}, and only 0M or * can be read; "
                    "make the graph blunt first, with a tool such as GetBlunted",
                )
        return 0

    cdef int add_walk(self, Span rest) except -1 nogil:
        cdef Span columns[6]
        take_columns(&rest, columns, 6)
        if at(columns[5], 0) not in b"<>*":
            fail("a walk's steps are written like >1<2")
        cdef bint reverse
        while columns[5].size and not is_star(columns[5]):
            reverse = take_byte(&columns[5]) == c"<"
            self.add_step(take_oriented_name(&columns[5]), reverse)
        return 0

    cdef int add_step(self, Span name, bint reverse) except -1 nogil:
        cdef int64_t index = segment_index(self.names, name)
        self.length += length_at(&self.names.sequences.table, index)
        return put_u32(&self.step_bytes.buffer, 2 * index + reverse)
