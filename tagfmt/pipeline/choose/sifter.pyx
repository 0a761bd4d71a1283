"""Choosing records by their alignments, for a job that then copies the records themselves."""

from libc.string cimport memcpy, memset

from tagfmt.io.memory.buffer cimport Bytes, allocate, extend
from tagfmt.io.memory.span cimport Span, span_of
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.fragment cimport Fragment, remove_dropped
from tagfmt.model.mates cimport link_mates
from tagfmt.pipeline.recode.recoder cimport Recoder
from tagfmt.records.syntax cimport Record
from tagfmt.selection.selector cimport FAULTY, TAKEN, UNTAKEN


cdef class Sifter(Recoder):
    """Its encoder is a judge. It leaves `verdicts`: a byte where each record starts in the chunk.

    The pieces of a split read share the verdict on the whole. What decoding drops is not taken.
    """

    cdef readonly Bytes verdicts
    cdef const char* start

    def run(self, chunk):
        cdef Span whole = span_of(chunk.data)
        self.start, self.verdicts = whole.data, Bytes(whole.size)
        memset(extend(&self.verdicts.buffer, whole.size), UNTAKEN, whole.size)
        return super().run(chunk)

    cdef int write_fragment(self) except -1 nogil:
        cdef Py_ssize_t index
        cdef const Alignment* whole
        self.context.place = self.fragment.alignments[0].place
        self.decoder.assemble(&self.fragment, &self.context)
        self.judge_undropped()
        cdef const Alignment* alignments = self.fragment.alignments
        for index in range(self.fragment.count):
            whole = &alignments[index]
            while whole.dropped and whole.whole:
                whole = whole.whole
            if not (whole.dropped or whole.is_unselected):
                self.verdicts.buffer.data[alignments[index].record.data - self.start] = TAKEN
        return 0

    cdef int judge_undropped(self) except -1 nogil:
        """On a copy, as the dropped ones point to the others where they are."""
        cdef Fragment kept = self.fragment
        cdef Alignment* alignments = kept.alignments
        cdef Py_ssize_t index, judged = 0, size = kept.count * sizeof(Alignment)
        kept.alignments = <Alignment*>memcpy(
            allocate(self.context.arena, size), kept.alignments, size
        )
        remove_dropped(&kept)
        link_mates(&kept, &self.context)
        self.encoder.encode(&kept, self.out, &self.context)
        for index in range(self.fragment.count):
            if not alignments[index].dropped:
                alignments[index].is_unselected = kept.alignments[judged].is_unselected
                judged += 1
        return 0

    cdef int reject(self, Record record) except -1 nogil:
        self.verdicts.buffer.data[record.data.data - self.start] = FAULTY
        return 0
