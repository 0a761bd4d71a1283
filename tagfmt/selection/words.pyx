"""The words of expressions and of --columns: samtools' own, and ours for graphs."""

cimport cython
from libc.math cimport INFINITY, NAN
from libc.stdint cimport int64_t
from libc.string cimport memset

from tagfmt.io.memory.buffer cimport (
    Arena, Buffer, allocate, new_buffer, put, put_byte, put_number, put_text, written,
)
from tagfmt.io.memory.fail cimport GRAPH_NEEDED, fail_as
from tagfmt.io.memory.simd cimport copy_adding
from tagfmt.io.memory.span cimport after, at, find, literal, nothing, to_decimal, to_natural
from tagfmt.model.alignment cimport NO_MAPQ, UNMAPPED, clear, is_mapped
from tagfmt.model.canonical cimport finish_tidied
from tagfmt.model.cigar cimport Cigar, count_op, has_op, measure, put_cigar
from tagfmt.model.fields cimport find_field, is_tag, value_of
from tagfmt.model.linear cimport NO_SCORE, Computed, extent
from tagfmt.model.matches cimport count_matches
from tagfmt.model.path cimport put_path
from tagfmt.model.sequences cimport require_bases
from tagfmt.projection.anchors cimport count_anchored
from tagfmt.projection.md cimport resolve_with_md

cdef enum:
    WORD_NAME, WORD_FLAGS, WORD_MAPQ, WORD_FIELD, WORD_FIELD_TEXT, WORD_LIBRARY
    WORD_CIGAR, WORD_OPS, WORD_IN_SEQ, WORD_ON_PATH, WORD_SOFT, WORD_HARD, WORD_SEQ, WORD_QUAL
    WORD_QUAL_TEXT, WORD_CONTIG, WORD_CONTIG_NUMBER, WORD_START, WORD_END, WORD_NEXT_CONTIG
    WORD_NEXT_NUMBER, WORD_NEXT_START, WORD_TEMPLATE
    WORD_IDENTITY, WORD_MATCHES, WORD_MISMATCHES, WORD_CLIPPED
    WORD_PATH, WORD_OFF_CONTIG

# Each word's code, its kind, and what a job must provide for it (see Need in needs.py).
WORDS = {
    "qname": (WORD_NAME, str, ""),
    "flag": (WORD_FLAGS, float, ""),
    "mapq": (WORD_MAPQ, float, ""),
    "library": (WORD_LIBRARY, str, ""),
    "cigar": (WORD_CIGAR, str, "edits strand"),
    "ncigar": (WORD_OPS, float, "edits"),
    "qlen": (WORD_IN_SEQ, float, ""),
    "rlen": (WORD_ON_PATH, float, "edits"),
    "sclen": (WORD_SOFT, float, "edits"),
    "hclen": (WORD_HARD, float, ""),
    "seq": (WORD_SEQ, str, "bases strand"),
    "qual": (WORD_QUAL, str, "qualities strand"),
    "rname": (WORD_CONTIG, str, "place"),
    "refid": (WORD_CONTIG_NUMBER, float, "place"),
    "pos": (WORD_START, float, "place"),
    "endpos": (WORD_END, float, "place"),
    "rnext": (WORD_NEXT_CONTIG, str, "place mates"),
    "mrname": (WORD_NEXT_CONTIG, str, "place mates"),
    "mrefid": (WORD_NEXT_NUMBER, float, "place mates"),
    "pnext": (WORD_NEXT_START, float, "place mates"),
    "mpos": (WORD_NEXT_START, float, "place mates"),
    "tlen": (WORD_TEMPLATE, float, "place mates"),
    "identity": (WORD_IDENTITY, float, "matches"),
    "matches": (WORD_MATCHES, float, "matches"),
    "mismatches": (WORD_MISMATCHES, float, "matches"),
    "clipped": (WORD_CLIPPED, float, "matches"),
    "path": (WORD_PATH, str, "path"),
    "off_contig": (WORD_OFF_CONTIG, float, "path reference"),
}
FIELD_WORD, FIELD_TEXT_WORD, QUAL_TEXT_WORD = WORD_FIELD, WORD_FIELD_TEXT, WORD_QUAL_TEXT


@cython.final
cdef class Vocabulary:
    """What the words mean for one input.

    `contigs` are those of the SAM records that are looked at. A `decoder` takes a record to the
    `graph` on its own, for subjects that come without their alignment.
    """

    def __init__(
        self, file_info, contigs=(), *, bint reads_bases=False,
        Decoder decoder=None, Sequences graph=None, ContigIndex reference=None,
    ):
        groups = {each.get("ID", ""): each for each in file_info.header.records("RG")}
        self.syntax, self.is_linear = file_info.syntax, file_info.format.is_linear
        self.contigs, self.groups = Names(contigs), Names(groups)
        # With its group before it, each is a name of its own.
        self.libraries = Names([f"{id}\t{group.get('LB', '')}" for id, group in groups.items()])
        self.implied_group = Names(
            [f"RG:Z:{id}" for id in groups if len(groups) == 1 and not self.is_linear]
        )
        self.decoder, self.graph, self.reference = decoder, graph, reference
        self.reads_bases = reads_bases
        self.has_matches = not self.is_linear or (graph is not None and graph.bases is not None)

    cdef int look_up(self, int word, int detail, Subject* subject, Value* value) except -1 nogil:
        """The `detail` is a mask of flags, or a tag's two letters."""
        cdef char tag[3]
        cdef Span field
        if word == WORD_NAME:
            value[0] = text_value(subject.core.name)
        elif word == WORD_FLAGS:
            value[0] = number_value(subject.core.flags & detail)
        elif word == WORD_MAPQ:
            value[0] = number_value(NO_MAPQ if subject.core.mapq == INFINITY else subject.core.mapq)
        elif word == WORD_FIELD or word == WORD_FIELD_TEXT:
            tag[0], tag[1], tag[2] = detail >> 8, detail & 0xff, 0
            self.find_optional(tag, subject, &field)
            value[0] = field_value(field, word == WORD_FIELD, self.is_linear)
        elif word == WORD_LIBRARY:
            self.find_library(subject, value)
        elif word < WORD_IDENTITY:
            self.of_record(word, subject, value)
        elif word < WORD_PATH:
            self.of_matches(word, subject, value)
        else:
            self.of_path(word, subject, value)
        return 0

    cdef int of_record(self, int word, Subject* subject, Value* value) except -1 nogil:
        cdef const Linear* record = self.record_of(subject)
        cdef Buffer text = new_buffer(subject.context.arena)
        if word == WORD_CIGAR:
            put_cigar(&text, &record.cigar)
            value[0] = text_value(written(&text))
        elif word == WORD_SEQ or word == WORD_QUAL_TEXT:
            value[0] = text_value(record.seq if word == WORD_SEQ else record.qual)
        elif word == WORD_QUAL:
            value[0] = text_value(Span(phred_values(record, text.arena), record.seq.size))
        elif word == WORD_CONTIG:
            value[0] = name_value(self.contigs, record.contig)
        elif word == WORD_NEXT_CONTIG:
            value[0] = name_value(self.contigs, record.next_contig)
        else:
            value[0] = number_value(number_in(record, word))
        return 0

    cdef int of_matches(self, int word, Subject* subject, Value* value) except -1 nogil:
        cdef const Cigar* cigar
        cdef Matches counted = Matches(0, 0, 0, 0)
        if self.has_matches:
            cigar = &self.alignment_of(subject).cigar
        else:
            cigar = &self.record_of(subject).cigar
        if self.has_matches or not subject.core.flags & UNMAPPED:
            counted = count_matches(cigar)
            if word != WORD_CLIPPED and has_op(cigar, c"M") and (
                not self.count_by_fields(subject, &counted)
            ):
                value[0] = number_value(NAN)
                return 0
        if word == WORD_IDENTITY:
            value[0] = number_value(<double>counted.matching / (counted.aligned + counted.inserted))
        elif word == WORD_CLIPPED:
            value[0] = number_value(counted.clipped)
        else:
            value[0] = number_value(
                counted.matching if word == WORD_MATCHES else counted.aligned - counted.matching
            )
        return 0

    cdef int count_by_fields(self, Subject* subject, Matches* counted) except -1 nogil:
        """For a CIGAR with M. Tells whether MD or NM was there to settle it."""
        cdef Cigar cigar = self.record_of(subject).cigar
        cdef Span field
        self.find_optional("MD", subject, &field)
        if field.size:
            resolve_with_md(&cigar, value_of(field), subject.context.arena)
            counted[0] = count_matches(&cigar)
            return True
        self.find_optional("NM", subject, &field)
        cdef int64_t differences = to_natural(value_of(field))
        if differences < 0 and not self.has_matches:
            if self.graph is not None:
                require_bases(&self.graph.table, "counting matches, with no MD or NM field,")
            fail_as(
                GRAPH_NEEDED, nothing(),
                "CIGAR has M, and no MD or NM field tells the matches; pass the reference with -g",
            )
        counted[0] = count_matches(&cigar)
        counted.aligned += count_op(&cigar, c"M")
        counted.matching = counted.aligned - min(
            max(differences - counted.inserted - count_op(&cigar, c"D"), 0), counted.aligned
        )
        return differences >= 0

    cdef int of_path(self, int word, Subject* subject, Value* value) except -1 nogil:
        cdef const Alignment* alignment = self.alignment_of(subject)
        cdef Buffer text = new_buffer(subject.context.arena)
        if word == WORD_PATH:
            put_path(&text, &alignment.path)
            value[0] = text_value(written(&text))
        elif is_mapped(alignment):
            value[0] = number_value(
                measure(&alignment.cigar).aligned
                - count_anchored(alignment, self.reference, text.arena)
            )
        else:
            value[0] = number_value(0)
        return 0

    cdef int find_optional(self, const char* tag, Subject* subject, Span* field) except -1 nogil:
        """The input's fields count whether or not they are carried over."""
        field[0] = nothing()
        if subject.has_fields:
            field[0] = find_field(subject.record.fields, tag)
            find_computed(&subject.record.computed, literal(tag), field, subject.context.arena)
        if field.size == 0:
            self.syntax.field_of(subject.data, tag, field, subject.context)
        if field.size == 0 and subject.has_fields:
            find_stand_in(&subject.record.computed, literal(tag), field, subject.context.arena)
        if not self.is_linear and is_tag(literal(tag), "RG"):
            if field.size == 0 and self.implied_group.count:
                field[0] = self.implied_group.name(0)
            elif value_of(field[0]).size == 0:  # it is known to have none
                field[0] = nothing()
        return 0

    cdef int find_library(self, Subject* subject, Value* value) except -1 nogil:
        cdef Span field, library = nothing()
        self.find_optional("RG", subject, &field)
        cdef Py_ssize_t group = self.groups.find(value_of(field)) if field.size else -1
        if group >= 0:
            library = self.libraries.name(group)
        value[0] = text_value(after(library, find(library, c"\t") + 1))
        return 0

    cdef const Linear* record_of(self, Subject* subject) except NULL nogil:
        if not subject.has_record:
            self.syntax.read_as_sam(
                subject.data, self.reads_bases, &subject.record, subject.context
            )
            subject.has_record = True
        return &subject.record

    cdef const Alignment* alignment_of(self, Subject* subject) except NULL nogil:
        if subject.alignment:
            return subject.alignment
        cdef Context* context = subject.context
        cdef Alignment* alignment = <Alignment*>allocate(context.arena, sizeof(Alignment))
        context.graph = &self.graph.table if self.graph is not None else NULL
        clear(alignment)
        alignment.name, alignment.record = subject.core.name, subject.data
        self.decoder.decode(subject.data, alignment, context)
        if alignment.seq.size:
            finish_tidied(alignment, context)
        subject.alignment = alignment
        return alignment


cdef int64_t number_in(const Linear* record, int word) noexcept nogil:
    if word == WORD_OPS:
        return record.cigar.count
    if word == WORD_IN_SEQ:
        return measure(&record.cigar).in_seq
    if word == WORD_ON_PATH:
        return measure(&record.cigar).on_path
    if word == WORD_SOFT or word == WORD_HARD:
        return count_op(&record.cigar, c"S" if word == WORD_SOFT else c"H")
    if word == WORD_CONTIG_NUMBER:
        return record.contig
    if word == WORD_START:
        return record.position + 1
    if word == WORD_END:
        return record.position + extent(record)
    if word == WORD_NEXT_NUMBER:
        return record.next_contig
    return record.next_position + 1 if word == WORD_NEXT_START else record.template_length


cdef inline Value name_value(Names contigs, int contig) noexcept nogil:
    return text_value(contigs.name(contig) if contig >= 0 else literal("*"))


cdef Value field_value(Span field, bint is_typed, bint has_single_floats) noexcept nogil:
    if field.size == 0:
        return text_value(Span(NULL, 0))
    cdef Value value = Value(True, True, 0, value_of(field))
    if is_typed and at(field, 3) not in b"ZAHB":
        value.is_text = False
        if not to_decimal(value.text, &value.number):
            value.number = NAN
        if has_single_floats and at(field, 3) == c"f":
            value.number = <float>value.number
    return value


cdef const char* phred_values(const Linear* record, Arena* arena) except NULL nogil:
    """As BAM has them."""
    cdef char* values = <char*>allocate(arena, record.seq.size)
    if record.qual.size:
        copy_adding(values, record.qual.data, record.seq.size, -33)
    else:
        memset(values, 0xff, record.seq.size)
    return values


cdef int find_computed(
    const Computed* computed, Span tag, Span* field, Arena* arena
) except -1 nogil:
    cdef Buffer text = new_buffer(arena)
    cdef bint is_own = is_tag(tag, "NM") or is_tag(tag, "MD")
    cdef int64_t number = computed.differences if is_own else computed.mate_mapq
    cdef Span spelled = computed.md if is_own else computed.mate_cigar
    if number >= 0 and (is_tag(tag, "NM") or is_tag(tag, "MQ")):
        put(&text, tag)
        put_text(&text, ":i:")
        put_number(&text, number)
    elif spelled.size and (is_tag(tag, "MD") or is_tag(tag, "MC")):
        put(&text, tag)
        put_text(&text, ":Z:")
        put(&text, spelled)
    if text.size:
        field[0] = written(&text)
    return 0


cdef int find_stand_in(
    const Computed* computed, Span tag, Span* field, Arena* arena
) except -1 nogil:
    cdef Buffer text = new_buffer(arena)
    cdef int64_t number = computed.score if is_tag(tag, "AS") else NO_SCORE
    if computed.hits and (is_tag(tag, "NH") or is_tag(tag, "HI")):
        number = computed.hits if is_tag(tag, "NH") else computed.hit
    if number != NO_SCORE:
        put(&text, tag)
        put_text(&text, ":i:")
        put_number(&text, number)
    elif computed.transcript_strand and is_tag(tag, "XS"):
        put_text(&text, "XS:A:")
        put_byte(&text, computed.transcript_strand)
    if text.size:
        field[0] = written(&text)
    return 0
