"""Where each fragment's reads began, from its records in SAM or BAM.

A signature's key is its library, an end, its kind, and for a pair the other end. Its record ranks
those of one key: by their qualities and then by a hash of the name, so by nothing of the order.
"""

from libc.stdint cimport uint64_t

from tagfmt.formats.sam.graph_path cimport peek_original
from tagfmt.io.memory.buffer cimport Buffer, Bytes, put_byte, put_raw, put_u64
from tagfmt.io.memory.hashing cimport hash_text
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.names cimport Names
from tagfmt.io.memory.span cimport Span, after, at, is_star, nothing, span_of, take_line
from tagfmt.io.sorting.blocks cimport Entry, sorted_block
from tagfmt.io.sorting.ordering cimport BY_CONTENT
from tagfmt.model.alignment cimport (
    FAILED, NEXT_UNMAPPED, PAIRED, REVERSE, SECONDARY, SUPPLEMENTARY, UNMAPPED, Alignment,
)
from tagfmt.model.cigar cimport Cigar, measure
from tagfmt.model.fields cimport value_of
from tagfmt.model.linear cimport Linear
from tagfmt.model.path cimport Step
from tagfmt.records.kernel cimport Kernel
from tagfmt.records.keys cimport put_ordinal
from tagfmt.records.linear cimport LinearSyntax
from tagfmt.records.read_names cimport first_word, is_same_fragment
from tagfmt.records.syntax cimport Cursor, Record, Syntax, next_record

cdef enum:
    LEAST_COUNTED_QUALITY = 15
    FAILED_PENALTY = 1 << 29
    ON_GRAPH = 2  # beside the strand

# The unclipped 5' end of a read.
ctypedef struct End:
    int64_t sequence, position
    int kind

ctypedef struct Signed:
    Span name
    End ends[2]  # the least of them
    int placed, primaries
    bint has_mapped_mate
    int64_t library, score


cdef class Numbering:
    """One input's contigs and read groups, by numbers that all the job's inputs share."""

    cdef Bytes contigs, libraries
    cdef Names groups

    def __init__(self, contigs, library_by_group):
        self.contigs, self.libraries, self.groups = Bytes(), Bytes(), Names(library_by_group)
        for number in contigs:
            put_u64(&self.contigs.buffer, number)
        for number in library_by_group.values():
            put_u64(&self.libraries.buffer, number)


cdef class Signer(Kernel):
    """Takes records whose fragments are together. Numbers count from 0 until `signatures`."""

    cdef LinearSyntax linear
    cdef Numbering numbering
    cdef Signed current
    cdef int64_t label
    cdef Bytes keys, ranks, entries, own_labels
    cdef Names names
    cdef Bytes fragment_by_name
    cdef readonly int64_t fragments, placed_reads, unexamined

    def __init__(self, file_info, Numbering numbering, skip_invalid, bint keeps_names):
        super().__init__(file_info, skip_invalid)
        self.linear, self.numbering, self.current.name = self.syntax, numbering, nothing()
        self.keys, self.ranks, self.entries, self.own_labels = Bytes(), Bytes(), Bytes(), Bytes()
        self.names, self.fragment_by_name = Names() if keeps_names else None, Bytes()

    def signatures(self, int64_t first):
        """As a block for the sorter, where the chunk's fragments are numbered from `first`."""
        cdef Entry* entries = <Entry*>self.entries.buffer.data
        cdef Py_ssize_t index
        for index in range(self.entries.buffer.size // sizeof(Entry)):
            entries[index].number += first
        self.ranks.trim()
        return sorted_block(self.ranks, self.keys, self.entries, BY_CONTENT)

    def labels_in_order(self, int64_t first):
        """Of the records that it was given."""
        cdef int64_t* labels = <int64_t*>self.own_labels.buffer.data
        cdef Py_ssize_t index
        for index in range(self.own_labels.buffer.size // 8):
            labels[index] += first << FRAGMENT_SHIFT
        return memoryview(self.own_labels)

    def labels_by_name(self, data, Syntax syntax, int64_t first):
        """Of the same fragments' records in another format."""
        cdef Cursor cursor = Cursor(span_of(data), 0, NULL)
        cdef Bytes labels = Bytes()
        cdef int64_t fragment, label = first << FRAGMENT_SHIFT
        cdef Record record
        with nogil:
            while next_record(syntax, &cursor, &record):
                fragment = -1 if record.is_aside else self.fragment_of(record.data, syntax)
                label = next_label(label, fragment if fragment < 0 else first + fragment)
                put_u64(&labels.buffer, label)
        return memoryview(labels)

    cdef int64_t fragment_of(self, Span record, Syntax syntax) noexcept nogil:
        """A lone read's /1 is part of its name in SAM, whatever GAF and FASTQ make of it."""
        cdef Span title = after(record, at(record, 0) == c"@")
        cdef Py_ssize_t number = self.names.find(first_word(take_line(&title)))
        if number < 0:
            number = self.names.find(syntax.name_of(record))
        self.unexamined += number < 0
        return -1 if number < 0 else (<int64_t*>self.fragment_by_name.buffer.data)[number]

    cdef int consume(self) except -1 nogil:
        Kernel.consume(self)
        return self.sign()

    cdef int handle(self) except -1 nogil:
        cdef Span name = self.syntax.name_of(self.record.data)
        cdef Linear record
        if not is_same_fragment(name, self.current.name):
            self.sign()
            self.start_fragment(name)
        if self.names is None:
            self.label = next_label(self.label, self.fragments - 1)
            put_u64(&self.own_labels.buffer, self.label)
        elif is_star(name):
            return 0  # as it could not be found again
        self.linear.parse_place(self.record.data, &record, &self.context)
        return 0 if record.flags & (SECONDARY | SUPPLEMENTARY) else self.note_read(&record)

    cdef int start_fragment(self, Span name) except -1 nogil:
        self.current.name, self.current.primaries, self.current.score = name, 0, 0
        if self.names is not None and not is_star(name) and (
            self.names.add(name) * 8 == self.fragment_by_name.buffer.size
        ):
            put_u64(&self.fragment_by_name.buffer, self.fragments)
        self.fragments += 1
        return 0

    cdef int note_read(self, const Linear* record) except -1 nogil:
        cdef Signed* current = &self.current
        cdef End end
        current.primaries += 1
        if not self.find_end(record, &end):
            return 0
        if current.placed == 0:
            current.library = self.library()
        current.has_mapped_mate = (
            record.flags & (PAIRED | NEXT_UNMAPPED) == PAIRED and record.next_contig >= 0
        )
        current.score += self.linear.sum_qualities(self.record.data, LEAST_COUNTED_QUALITY)
        current.score -= FAILED_PENALTY if record.flags & FAILED else 0
        if current.placed and is_lesser_end(&end, &current.ends[0]):
            current.ends[1], current.ends[0] = current.ends[0], end
        elif current.placed < 2 or is_lesser_end(&end, &current.ends[1]):
            current.ends[min(current.placed, 1)] = end
        current.placed += 1
        return 0

    cdef int find_end(self, const Linear* record, End* end) except -1 nogil:
        """Tell whether the read has one, on the contigs or else on the graph."""
        cdef bint is_reverse = record.flags & REVERSE != 0
        cdef Alignment line
        cdef Span field
        if record.contig >= 0 and not record.flags & UNMAPPED:
            end[0] = unclipped_end(
                Step(
                    (<int64_t*>self.numbering.contigs.buffer.data)[record.contig], record.position,
                    measure(&record.cigar).on_path, is_reverse,
                ),
                clip_at(&record.cigar, is_reverse),
            )
            return True
        self.syntax.field_of(self.record.data, "gp", &field, &self.context)
        if not peek_original(field, &line, self.context.arena):
            return False
        is_reverse = line.flags & REVERSE != 0
        cdef Step first = line.path.steps[line.path.count - 1 if is_reverse else 0]
        first.reverse ^= is_reverse
        end[0] = unclipped_end(first, clip_at(&line.cigar, is_reverse))
        end.kind |= ON_GRAPH
        return True

    cdef int64_t library(self) except -1 nogil:
        cdef Span field
        if self.numbering.groups.count == 0:
            return 0
        self.syntax.field_of(self.record.data, "RG", &field, &self.context)
        cdef Py_ssize_t group = self.numbering.groups.find(value_of(field))
        return 0 if group < 0 else (<int64_t*>self.numbering.libraries.buffer.data)[group]

    cdef int sign(self) except -1 nogil:
        """A read whose mate is mapped, but not in the input, is never a duplicate; as in Picard."""
        cdef Signed* current = &self.current
        if current.placed > 1:
            self.put_signature(&current.ends[0], WHOLE_PAIR)
            self.put_signature(&current.ends[1], OTHER_END_OF_PAIR)
        elif current.placed:
            self.put_signature(
                &current.ends[0],
                OTHER_END_OF_PAIR if current.has_mapped_mate and current.primaries == 1
                else LONE_READ,
            )
        self.placed_reads += min(current.placed, 2)
        current.placed = 0
        return 0

    cdef int put_signature(self, const End* end, int kind) except -1 nogil:
        cdef Buffer* keys = &self.keys.buffer
        cdef Buffer* ranks = &self.ranks.buffer
        cdef Entry entry = Entry(keys.size, 0, ranks.size, 0, self.fragments - 1)
        put_ordinal(keys, self.current.library)
        put_end(keys, end)
        put_byte(ranks, keys.size - entry.key_at)
        put_byte(keys, kind)
        if kind == WHOLE_PAIR:
            put_end(keys, &self.current.ends[1])
        put_ordinal(ranks, (1LL << 39) - self.current.score)
        put_u64(ranks, hash_text(self.current.name, 0))
        entry.key_size, entry.record_size = keys.size - entry.key_at, ranks.size - entry.record_at
        return put_raw(&self.entries.buffer, &entry, sizeof(Entry))


cdef inline End unclipped_end(Step first, int64_t clipped) noexcept nogil:
    """`first` runs the way that the read was sequenced."""
    if first.reverse:
        return End(first.sequence, first.offset + first.length - 1 + clipped, True)
    return End(first.sequence, first.offset - clipped, False)


cdef int64_t clip_at(const Cigar* cigar, bint is_at_end) noexcept nogil:
    cdef int64_t clipped = 0
    cdef Py_ssize_t index, at_index
    for index in range(cigar.count):
        at_index = cigar.count - 1 - index if is_at_end else index
        if cigar.ops[at_index].code not in b"SH":
            break
        clipped += cigar.ops[at_index].length
    return clipped


cdef inline bint is_lesser_end(const End* a, const End* b) noexcept nogil:
    if a.sequence != b.sequence:
        return a.sequence < b.sequence
    return a.position < b.position if a.position != b.position else a.kind < b.kind


cdef inline int put_end(Buffer* out, const End* end) except -1 nogil:
    """A clip may reach to before the contig's start."""
    put_ordinal(out, end.sequence)
    return put_ordinal(out, <uint64_t>(end.position + MAX_LENGTH) << 2 | end.kind)
