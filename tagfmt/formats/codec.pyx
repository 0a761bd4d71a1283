"""Formats meet in the canonical fragment: each has a Decoder to it and an Encoder from it.

Both hold settings only, so all workers share one of each.
"""

from tagfmt.formats.kernel cimport Kernel
from tagfmt.formats.records cimport Record, fragment_name, next_record, put_record
from tagfmt.io.buffer cimport new_buffer, put, put_raw, reset, written
from tagfmt.io.span cimport equal, is_star, nothing, span_of
from tagfmt.model.alignment cimport clear
from tagfmt.model.context cimport COMMENT_DROPPED, tally
from tagfmt.model.fragment cimport add_alignment, no_fragment, remove_dropped
from tagfmt.model.mates cimport link_mates
from tagfmt.model.sequences cimport Sequences


cdef class Decoder:
    cdef int decode(self, Span record, Alignment* alignment, Context* context) except -1 nogil:
        """Read one record. What fails here costs only that record under --skip-invalid."""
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


cdef class Recoder(Kernel):
    """Takes a chunk of whole fragments from a Decoder to an Encoder."""

    cdef Decoder decoder
    cdef Encoder encoder
    cdef Sequences graph
    cdef bytes synthesis_groups
    cdef Span name
    cdef Fragment fragment
    cdef Buffer members  # the Records that the fragment was made of
    cdef Buffer comments  # the Records aside that came after its first
    cdef bint is_flushing, is_pending  # where `consume` was when it failed

    def __init__(self, origin, Decoder decoder, Encoder encoder, Sequences graph, skip_invalid):
        super().__init__(origin, skip_invalid)
        self.decoder, self.encoder, self.graph = decoder, encoder, graph
        self.synthesis_groups = origin.synthesis_groups
        self.context.synthesis_groups = span_of(self.synthesis_groups)
        self.context.graph = &graph.table if graph is not None else NULL
        self.name = nothing()
        self.members = self.comments = new_buffer(self.context.arena)

    cdef int consume(self) except -1 nogil:
        while self.is_pending or next_record(&self.reader, &self.record):
            if not self.record.is_aside:
                self.handle()
            elif self.keeps_aside():
                put_raw(&self.comments, &self.record, sizeof(Record))
        return self.flush()

    cdef int handle(self) except -1 nogil:
        cdef Span name = fragment_name(self.record.data, self.format)
        cdef Alignment alignment
        if not equal(name, self.name) or is_star(name):
            self.is_pending = True
            self.flush()
            self.name, self.is_pending = name, False
        clear(&alignment)
        alignment.record = self.record.data
        alignment.place = self.context.place = self.record.number
        self.decoder.decode(self.record.data, &alignment, &self.context)
        add_alignment(&self.fragment, &alignment, self.context.arena)
        return put_raw(&self.members, &self.record, sizeof(Record))

    cdef int flush(self) except -1 nogil:
        cdef Record record
        if self.fragment.count:
            self.is_flushing = True
            self.write_fragment()
            self.is_flushing = False
        for record in (<Record*>self.comments.data)[:self.comments.size // sizeof(Record)]:
            self.encoder.comment(record.data, self.out, &self.context)
        reset(self.context.arena)
        self.fragment, self.committed = no_fragment(), self.out.size
        self.members = self.comments = new_buffer(self.context.arena)
        return 0

    cdef int write_fragment(self) except -1 nogil:
        cdef Fragment* fragment = &self.fragment
        cdef Buffer unwritable = new_buffer(self.context.arena)
        self.context.place = fragment.alignments[0].place
        self.decoder.assemble(fragment, &self.context)
        self.put_rejected(&unwritable)
        remove_dropped(fragment)
        link_mates(fragment, &self.context)
        self.records += self.encoder.encode(fragment, self.out, &self.context)
        self.put_rejected(&unwritable)
        return put(&self.rejected.buffer, written(&unwritable))

    cdef int put_rejected(self, Buffer* out) except -1 nogil:
        cdef Py_ssize_t index
        for index in range(self.fragment.count):
            if self.fragment.alignments[index].rejected:
                put_record(out, self.fragment.alignments[index].record, self.format)
        return 0

    cdef int recover(self) except -1:
        """When the fault lies between records, no one of them is to blame, so all go."""
        cdef Record record
        if not self.is_flushing:
            return self.reject(self.record)
        for record in (<Record*>self.members.data)[:self.members.size // sizeof(Record)]:
            self.reject(record)
        self.fragment.count, self.is_flushing = 0, False
        return 0
