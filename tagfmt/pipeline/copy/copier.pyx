"""Copying records, all or some, as they are or between SAM and BAM; never through the graph."""

from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer, Bytes, new_buffer, put, put_byte, put_u64, written
from tagfmt.io.memory.names cimport Names
from tagfmt.io.memory.span cimport Span, part, span_of, starts_with
from tagfmt.model.fields cimport add_field, is_tag, start_field, take_field, value_of
from tagfmt.model.linear cimport Linear
from tagfmt.records.chunks cimport Chunk
from tagfmt.records.kernel cimport Kernel
from tagfmt.records.linear cimport LinearSyntax
from tagfmt.records.syntax cimport WITH_FLAGS, Record, is_text, put_record
from tagfmt.selection.selector cimport FAULTY, TAKEN, Selector
from tagfmt.selection.words cimport Subject


cdef class NewIds:
    cdef Names old, new

    def __init__(self, new_by_old):
        self.old, self.new = Names(new_by_old.keys()), Names(new_by_old.values())

    cdef Span of(self, Span id) noexcept nogil:
        cdef Py_ssize_t number = self.old.find(id)
        return id if number < 0 else self.new.name(number)


cdef class Renames:
    """Takes the fields of header_merging.py's Changes."""

    cdef NewIds groups, programs
    cdef Names implied_group
    cdef Bytes contigs

    def __init__(self, groups, programs, implied_group, contigs):
        self.groups, self.programs, self.contigs = NewIds(groups), NewIds(programs), Bytes()
        self.implied_group = Names([] if implied_group is None else [implied_group])
        for number in contigs:
            put_u64(&self.contigs.buffer, number)

    cdef int apply(self, Span* fields, Buffer* renamed) except -1 nogil:
        cdef bint has_group = False
        cdef Span field
        while fields.size:
            field = take_field(fields)
            has_group |= is_tag(field, "RG")
            add_field(renamed, part(field, 0, 5))
            if starts_with(field, "RG:Z:"):
                put(renamed, self.groups.of(value_of(field)))
            elif starts_with(field, "PG:Z:"):
                put(renamed, self.programs.of(value_of(field)))
            else:
                put(renamed, value_of(field))
        if self.implied_group.count and not has_group:
            start_field(renamed, "RG:Z:")
            put(renamed, self.implied_group.name(0))
        fields[0] = written(renamed)
        return 0

    cdef void renumber(self, Linear* record) noexcept nogil:
        cdef const int64_t* numbers = <const int64_t*>self.contigs.buffer.data
        if self.contigs.buffer.size and record.contig >= 0:
            record.contig = numbers[record.contig]
        if self.contigs.buffer.size and record.next_contig >= 0:
            record.next_contig = numbers[record.next_contig]


cdef class Copier(Kernel):
    """With a `writer`, linear records are parsed and written by it; else bytes are copied.

    The `selector` is asked of each record, beside any `verdicts` of a Sifter on the same chunk.
    """

    cdef LinearSyntax parser, writer
    cdef Selector selector
    cdef Bytes verdicts
    cdef Renames renames
    cdef const char* start
    cdef bint is_writing, keeps_comments

    def __init__(
        self, file_info, Selector selector=None, skip_invalid=False, *, Bytes verdicts=None,
        LinearSyntax writer=None, Renames renames=None, count_only=False, keeps_comments=False,
    ):
        super().__init__(file_info, skip_invalid)
        if writer is not None:
            self.parser = self.syntax if is_text(writer) else self.syntax.exact()
        self.writer, self.renames = writer, renames
        self.selector, self.verdicts = selector, verdicts
        self.is_writing, self.keeps_comments = not count_only, keeps_comments

    def run(self, chunk):
        self.start = span_of(chunk.data).data
        return super().run(chunk)

    cdef int handle(self) except -1 nogil:
        cdef char verdict = TAKEN
        cdef Subject subject
        cdef bint is_passed
        if self.record.is_aside:
            return put_record(self.syntax, self.out, self.record.data) if self.keeps_comments else 0
        if self.verdicts is not None:
            verdict = self.verdicts.buffer.data[self.record.data.data - self.start]
        if verdict == FAULTY:
            return self.reject(self.record)
        if self.selector is not None:
            self.selector.read(self.record.data, &subject, &self.trial)
            is_passed = verdict == TAKEN and self.selector.passes(&subject)
            if is_passed == self.selector.is_inverted:
                return 0
        elif self.writer is None:
            self.syntax.read_core(self.record.data, WITH_FLAGS, &subject.core, &self.context)
        if self.selector is not None and self.selector.columns is not None:
            self.selector.put_row(&subject, self.out)
        elif self.is_writing:
            self.copy()
        self.records += 1
        return 0

    cdef int copy(self) except -1 nogil:
        cdef Buffer renamed = new_buffer(self.context.arena)
        cdef Linear record
        if self.writer is not None:
            self.parser.parse(self.record.data, &record, &self.context)
            if self.renames is not None:
                self.renames.apply(&record.fields, &renamed)
                self.renames.renumber(&record)
            return self.writer.write(&record, self.out)
        if self.renames is not None:
            return self.copy_renamed_line(&renamed)
        return put_record(self.syntax, self.out, self.record.data)

    cdef int copy_renamed_line(self, Buffer* renamed) except -1 nogil:
        cdef Span line = self.record.data, fields = self.syntax.fields_of(line)
        put(self.out, part(line, 0, line.size - fields.size))
        cdef bint had_fields = fields.size > 0
        self.renames.apply(&fields, renamed)
        if fields.size and not had_fields:
            put_byte(self.out, c"\t")
        put(self.out, fields)
        return put_byte(self.out, c"\n")


cdef class Sieve(Copier):
    """Makes a smaller chunk for a later kernel, which will also speak of the records at fault."""

    cdef Bytes numbers

    def __init__(self, file_info, selector, verdicts=None):
        super().__init__(file_info, selector, True, verdicts=verdicts)
        self.numbers = Bytes()

    def sieve(self, chunk):
        self.run(chunk)
        return Chunk(self.trimmed(), 0, memoryview(self.numbers))

    cdef int copy(self) except -1 nogil:
        return self.reject(self.record)

    cdef int reject(self, Record record) except -1 nogil:
        put_u64(&self.numbers.buffer, record.number)
        return put_record(self.syntax, self.out, record.data)
