"""The loop at the heart of every conversion."""

from tagfmt.io.memory.buffer cimport new_buffer, put, put_raw, reset, written
from tagfmt.io.memory.span cimport nothing, span_of
from tagfmt.model.alignment cimport Alignment, clear
from tagfmt.model.fragment cimport (
    Read, add_alignment, before_first_read, next_read, no_fragment, remove_dropped, sort_by_read,
)
from tagfmt.model.mates cimport count_reads, link_mates, take_alone
from tagfmt.records.read_names cimport is_same_fragment
from tagfmt.records.syntax cimport Record, next_record, put_record
from tagfmt.selection.words cimport Subject


cdef class Recoder(Kernel):
    """Takes a chunk of whole fragments from a Decoder to an Encoder.

    A selection may be asked of each record `before` it is decoded; or by a `judge` or the encoder
    afterwards, in which case `by_name` is that selector.
    """

    def __init__(
        self, file_info, Decoder decoder, Encoder encoder, Sequences graph, skip_invalid, *,
        Selector before=None, Selector by_name=None, Encoder judge=None,
    ):
        super().__init__(file_info, skip_invalid)
        self.decoder, self.encoder, self.graph = decoder, encoder, graph
        self.before, self.judge = before, judge
        self.by_name = None if decoder.is_unpaired else by_name  # as the names are yet to change
        self.synthesis_groups = file_info.synthesis_groups
        self.context.synthesis_groups = span_of(self.synthesis_groups)
        self.context.graph = &graph.table if graph is not None else NULL
        self.trial = self.context
        self.name = nothing()
        self.members = self.comments = new_buffer(self.context.arena)

    cdef int consume(self) except -1 nogil:
        while self.is_pending or next_record(self.syntax, &self.cursor, &self.record):
            if not self.record.is_aside:
                self.handle()
            elif self.keeps_aside():
                put_raw(&self.comments, &self.record, sizeof(Record))
        return self.flush()

    cdef int handle(self) except -1 nogil:
        cdef Span name = self.syntax.name_of(self.record.data)
        cdef Alignment alignment
        if not is_same_fragment(name, self.name):
            self.is_pending = True
            self.flush()
            self.name, self.is_pending = name, False
        self.context.place = self.record.number
        if (self.before is not None or self.by_name is not None) and self.is_left_out(name):
            return 0
        clear(&alignment)
        alignment.name, alignment.record = name, self.record.data
        alignment.place = self.record.number
        self.decoder.decode(self.record.data, &alignment, &self.context)
        add_alignment(&self.fragment, &alignment, self.context.arena)
        return put_raw(&self.members, &self.record, sizeof(Record))

    cdef int is_left_out(self, Span name) except -1 nogil:
        cdef Subject subject
        if self.before is None:
            return self.by_name.rules_out(name, &self.trial)
        self.before.read(self.record.data, &subject, &self.trial)
        return not self.before.takes(&subject)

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
        cdef int records
        self.context.place = fragment.alignments[0].place
        self.decoder.assemble(fragment, &self.context)
        self.put_rejected(fragment, &unwritable)
        remove_dropped(fragment)
        if self.decoder.is_unpaired and fragment.count:
            records = self.encode_each_read(fragment, &unwritable)
        else:
            records = self.encode(fragment, &unwritable)
        self.records += records
        return put(&self.rejected.buffer, written(&unwritable))

    cdef int encode_each_read(self, Fragment* fragment, Buffer* unwritable) except -1 nogil:
        cdef Fragment alone
        cdef int records = 0
        sort_by_read(fragment, self.context.arena)
        fragment.read_count = count_reads(fragment)
        cdef Read read = before_first_read(fragment)
        while next_read(fragment, &read):
            take_alone(read, fragment, &alone, self.context.arena)
            records += self.encode(&alone, unwritable)
        return records

    cdef int encode(self, Fragment* fragment, Buffer* unwritable) except -1 nogil:
        link_mates(fragment, &self.context)
        if self.judge is not None:
            self.judge.encode(fragment, self.out, &self.trial)
        cdef int records = self.encoder.encode(fragment, self.out, &self.context)
        self.put_rejected(fragment, unwritable)
        return records

    cdef int put_rejected(self, const Fragment* fragment, Buffer* out) except -1 nogil:
        cdef Py_ssize_t index
        for index in range(fragment.count):
            if fragment.alignments[index].rejected:
                put_record(self.syntax, out, fragment.alignments[index].record)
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
