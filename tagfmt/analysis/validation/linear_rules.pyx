"""What a record of SAM or BAM says that its decoder has no need to believe."""

from libc.stdint cimport int64_t

from tagfmt.analysis.validation.log cimport UNREPAIRED, Log, Rule
from tagfmt.analysis.validation.reference_rules cimport check_against_contig
from tagfmt.analysis.validation.refusals cimport DecodingChecker
from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Arena, Buffer, Bytes, new_buffer, put_u64, written
from tagfmt.io.memory.names cimport Names
from tagfmt.io.memory.span cimport Span, equal, starts_with
from tagfmt.model.alignment cimport (
    ALL_FLAGS, NEXT_REVERSE, NEXT_UNMAPPED, PAIRED, READS_AFTER, READS_BEFORE, REVERSE, SECONDARY,
    SUPPLEMENTARY, UNMAPPED, Alignment,
)
from tagfmt.model.cigar cimport put_cigar
from tagfmt.model.context cimport MADE_UNMAPPED, has_bases
from tagfmt.model.fields cimport find_field, value_of
from tagfmt.model.linear cimport Linear, extent
from tagfmt.records.linear cimport LinearSyntax

# The primary record of the first read of a fragment, or of the last.
ctypedef struct PairEnd:
    Linear record
    Alignment blamed
    int64_t count


cdef class HeaderFacts:
    """Made once for all chunks, as a header may be long."""

    cdef Bytes lengths
    cdef Names groups

    def __init__(self, file_info):
        self.lengths = Bytes()
        for reference in file_info.references:
            put_u64(&self.lengths.buffer, reference.length)
        self.groups = Names({group.get("ID", "") for group in file_info.header.records("RG")})

    cdef int64_t length_of(self, int contig) noexcept nogil:
        return (<const int64_t*>self.lengths.buffer.data)[contig]


cdef class LinearChecker(DecodingChecker):
    cdef LinearSyntax parser
    cdef ContigIndex contigs
    cdef HeaderFacts header
    cdef PairEnd ends[2]
    cdef bint has_middle_read

    def __init__(self, file_info, examples, graph, decoder, HeaderFacts header):
        super().__init__(file_info, examples, graph, decoder)
        self.parser, self.contigs, self.header = self.syntax, decoder.contigs, header

    cdef int check_record(self) except -1 nogil:
        cdef Linear record
        cdef Alignment blamed
        self.start_line(&blamed)
        self.parser.parse(self.record.data, &record, &self.context)
        self.context.tallies[<int>MADE_UNMAPPED] = 0  # the decoder will count it again
        self.check_group(find_field(record.fields, "RG"), &blamed)
        self.check_next_bounds(&record, &blamed)
        self.remember_end(record, &blamed)
        if not self.check_bounds(&record, &blamed):
            self.is_whole = False
            return 0
        if has_bases(&self.context) and not record.flags & UNMAPPED and record.contig >= 0:
            check_against_contig(&record, self.contigs, &blamed, self.log, self.context.arena)
        return DecodingChecker.check_record(self)

    cdef int check_group(self, Span field, Alignment* blamed) except -1 nogil:
        if starts_with(field, "RG:Z:") and self.header.groups.find(value_of(field)) < 0:
            self.log.add_quoting(
                field, Rule.READ_GROUP, UNREPAIRED, blamed, "{text}",
                "the ID of an @RG line, without which Picard and GATK refuse the file",
            )
        return 0

    cdef int check_next_bounds(self, Linear* record, Alignment* blamed) except -1 nogil:
        """An impossible place is forgotten, so as not to be held against the mate as well."""
        if not record.flags & PAIRED or record.next_contig < 0:
            return 0
        cdef int64_t length = self.header.length_of(record.next_contig)
        if record.next_position >= length:
            self.log.add(
                Rule.CONTIG_BOUNDS, UNREPAIRED, blamed, "PNEXT {0}",
                "at most {1}, the length of the mate's contig", record.next_position + 1, length,
            )
            record.next_position = -1
        return 0

    cdef int check_bounds(self, const Linear* record, Alignment* blamed) except -1 nogil:
        """Tell whether the record lies within its contig."""
        if record.contig < 0 or record.flags & UNMAPPED:
            return True
        cdef int64_t length = self.header.length_of(record.contig)
        cdef int64_t end = record.position + extent(record)
        if 0 <= record.position < length and (
            end <= length or self.contigs.extents[record.contig].circumference
        ):
            return True
        self.log.add(
            Rule.CONTIG_BOUNDS, UNREPAIRED, blamed, "an alignment to bases {0} to {1}",
            "bases from 1 to {2}, the length of the contig", record.position + 1, end, length,
        )
        return False

    cdef void remember_end(self, Linear record, const Alignment* blamed) noexcept nogil:
        """With its flags as they are written, which are what its mate must repeat."""
        cdef int flags = self.syntax.linking_flags(self.record.data)
        cdef int which = record.flags & (READS_AFTER | READS_BEFORE)
        cdef PairEnd* end = &self.ends[which == READS_BEFORE]
        if record.flags & (PAIRED | SECONDARY | SUPPLEMENTARY) != PAIRED:
            return
        if which in (READS_AFTER, READS_BEFORE):
            record.flags = flags & ALL_FLAGS if flags >= 0 else record.flags
            end[0] = PairEnd(record, blamed[0], end.count + 1)
        else:
            self.has_middle_read = True

    cdef int check_together(self) except -1 nogil:
        if self.ends[0].count == self.ends[1].count == 1 and not self.has_middle_read:
            check_against_mate(&self.ends[0], &self.ends[1], self.log, self.context.arena)
            check_against_mate(&self.ends[1], &self.ends[0], self.log, self.context.arena)
        self.ends[0].count = self.ends[1].count = 0
        self.has_middle_read = False
        return DecodingChecker.check_together(self)


cdef int check_against_mate(
    PairEnd* own, const PairEnd* mate, Log log, Arena* arena
) except -1 nogil:
    """SAM lets RNEXT and PNEXT be left out, and 0x20 then means nothing."""
    cdef const Linear* record = &own.record
    cdef bint is_mate_mapped = not mate.record.flags & UNMAPPED
    if is_mate_mapped == (record.flags & NEXT_UNMAPPED != 0):
        return log.add(
            Rule.NEXT_UNMAPPED_FLAG, UNREPAIRED, &own.blamed,
            "FLAG {0}, and {1} on the mate at {2}", "0x8 exactly when the mate has 0x4",
            record.flags, mate.record.flags, mate.blamed.place,
        )
    if not is_mate_mapped or min(record.next_contig, record.next_position) < 0:
        return 0
    if record.next_contig != mate.record.contig or record.next_position != mate.record.position:
        log.add(
            Rule.NEXT_BASE, UNREPAIRED, &own.blamed,
            "PNEXT {0}" if record.next_contig == mate.record.contig else "another contig in RNEXT",
            "RNAME and POS ({1}) of the mate at {2}",
            record.next_position + 1, mate.record.position + 1, mate.blamed.place,
        )
    if (record.flags & NEXT_REVERSE != 0) != (mate.record.flags & REVERSE != 0):
        log.add(
            Rule.NEXT_REVERSE_FLAG, UNREPAIRED, &own.blamed, "FLAG {0}, and {1} on the mate at {2}",
            "0x20 exactly when the mate has 0x10",
            record.flags, mate.record.flags, mate.blamed.place,
        )
    return check_mate_cigar(own, &mate.record, log, arena)


cdef int check_mate_cigar(PairEnd* own, const Linear* mate, Log log, Arena* arena) except -1 nogil:
    cdef Span field = find_field(own.record.fields, "MC")
    cdef Buffer cigar = new_buffer(arena)
    if not starts_with(field, "MC:Z:"):
        return 0
    put_cigar(&cigar, &mate.cigar)
    if equal(value_of(field), written(&cigar)):
        return 0
    return log.add_quoting(
        written(&cigar), Rule.MATE_CIGAR, UNREPAIRED, &own.blamed,
        "an MC field that is not the mate's CIGAR", "MC:Z:{text}",
    )
