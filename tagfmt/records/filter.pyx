"""Choosing records by place, flags, MAPQ and name."""

from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport put_u64
from tagfmt.io.memory.span cimport equal, span_of

from tagfmt.errors import UsageError

ctypedef struct Range:
    int64_t sequence, start, end


cdef class Filter:
    """Which records to keep. `intervals` are sorted and apart; sequence -1 is the unplaced."""

    def __init__(self, intervals=None, required=0, excluded=0, min_mapq=0, bytes name=b""):
        if not 0 <= required | excluded <= 0xFFFF:
            raise UsageError("flags must be from 0 to 0xffff")
        self.has_regions, self.intervals = intervals is not None, Bytes()
        for interval in intervals or ():
            for number in interval:
                put_u64(&self.intervals.buffer, <int64_t>number)
        self.required, self.excluded, self.min_mapq = required, excluded, min_mapq
        self.name_bytes, self.name = name, span_of(name)

    cdef bint accepts(self, int flags, double mapq) noexcept nogil:
        return (
            flags & self.required == self.required and not flags & self.excluded
            and mapq >= self.min_mapq
        )

    cdef bint passes(self, const Core* core) noexcept nogil:
        return (
            self.accepts(core.flags, core.mapq)
            and (self.name.size == 0 or equal(self.name, core.name))
            and (not self.has_regions or self.is_in_regions(core))
        )

    cdef bint is_in_regions(self, const Core* core) noexcept nogil:
        cdef Step step
        if core.start.sequence < 0:
            return self.overlaps(Step(-1, 0, 1, False))
        for step in core.path.steps[:core.path.count]:
            if step.length and self.overlaps(step):
                return True
        return False

    cdef bint overlaps(self, Step step) noexcept nogil:
        cdef const Range* intervals = <const Range*>self.intervals.buffer.data
        cdef Py_ssize_t count = self.intervals.buffer.size // sizeof(Range)
        cdef Py_ssize_t low = 0, high = count, middle
        while low < high:
            middle = (low + high) // 2
            if intervals[middle].sequence < step.sequence or (
                intervals[middle].sequence == step.sequence and intervals[middle].end <= step.offset
            ):
                low = middle + 1
            else:
                high = middle
        return (
            low < count
            and intervals[low].sequence == step.sequence
            and intervals[low].start < step.offset + step.length
        )
