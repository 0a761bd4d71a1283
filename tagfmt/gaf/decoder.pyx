"""GAF to alignments. GAF has no SEQ, so a read's bases are gathered from wherever they are."""

from libc.stdint cimport int64_t
from libc.string cimport memset

from tagfmt.formats.bam_fields cimport check_fields
from tagfmt.formats.read_names cimport first_word, without_suffix
from tagfmt.gaf.line cimport Line, line_of, parse_line
from tagfmt.gaf.paths cimport PathReader
from tagfmt.gaf.roles cimport assign_roles
from tagfmt.io.buffer cimport allocate
from tagfmt.io.fail cimport fail
from tagfmt.io.span cimport Span, at, equal, find, nothing, part
from tagfmt.model.alignment cimport NO_NUMBER, PAIRED, Alignment
from tagfmt.model.canonical cimport tidy
from tagfmt.model.cigar cimport has_op
from tagfmt.model.context cimport ASSUMED_MATCHES, EMPTY_READ, Context, tally
from tagfmt.model.fragment cimport (
    Fragment, Read, before_first_read, next_read, remove_dropped, sort_by_read,
)
from tagfmt.projection.assembly cimport PieceDecoder
from tagfmt.projection.introns cimport remember_introns

# What is known of a read.
ctypedef struct Known:
    Span bases, qualities


cdef class GafDecoder(PieceDecoder):
    cdef PathReader paths
    cdef bint has_reads, needs_bases

    def __init__(self, PathReader paths, keep_tags, bint has_reads, bint needs_bases):
        super().__init__(keep_tags, "NM MD ds".split())
        self.paths, self.has_reads, self.needs_bases = paths, has_reads, needs_bases

    cdef int decode(self, Span text, Alignment* alignment, Context* context) except -1 nogil:
        cdef Line* line = <Line*>allocate(context.arena, sizeof(Line))
        alignment.details = line
        parse_line(text, self.paths, alignment, line, context)
        if alignment.read_number != NO_NUMBER:
            alignment.flags |= PAIRED
        self.keep_fields(alignment.fields, alignment, context)
        check_fields(alignment.fields, context.arena)
        if self.keeps_introns:
            remember_introns(&alignment.cigar, alignment, context.arena)
        if self.has_reads and not equal(alignment.name, without_suffix(first_word(text))):
            fail("the mates have unrelated names, which --reads cannot pair; use x/1 and x/2")
        if not (self.needs_bases or self.has_reads) and has_op(&alignment.cigar, c"M"):
            tally(context, ASSUMED_MATCHES)
        return tidy(alignment, context)

    cdef int assemble(self, Fragment* fragment, Context* context) except -1 nogil:
        if self.has_reads:
            number_reads(fragment)
        sort_by_read(fragment, context.arena)
        cdef Read read = before_first_read(fragment)
        while next_read(fragment, &read):
            self.gather_bases(read, context)
        remove_dropped(fragment)
        sort_by_read(fragment, context.arena)
        read = before_first_read(fragment)
        while next_read(fragment, &read):
            if read.count > 1:
                assign_roles(read, context)
        remove_dropped(fragment)
        return PieceDecoder.assemble(self, fragment, context)

    cdef int gather_bases(self, Read read, Context* context) except -1 nogil:
        cdef Known known = Known(nothing(), nothing())
        cdef Alignment* alignment
        find_given_bases(read, &known, context)
        if lacks_bases(read, known) and not rebuild_bases(read, &known, self.needs_bases, context):
            context.place = read.alignments[0].place
            if self.has_reads:
                fail("the read is not in --reads; pass the file that the aligner was given")
            fail(
                "GAF has no SEQ, and this read's cannot be rebuilt from a cs field; "
                "pass the FASTQ or FASTA that the aligner was given with --reads"
            )
        for alignment in read.alignments[:read.count]:
            if not alignment.dropped:
                give_bases(alignment, known, context)
        return 0


cdef void number_reads(Fragment* fragment) noexcept nogil:
    """Reads with no /1 or /2 are a pair in the order they came, unless the GAF has them alone."""
    cdef int64_t lowest = NO_NUMBER, unnumbered = 0, seen = 0
    cdef bint has_lone_line = False
    cdef Py_ssize_t index
    cdef Alignment* alignment
    for index in range(fragment.count):
        alignment = &fragment.alignments[index]
        if alignment.read_number == NO_NUMBER:
            unnumbered += line_of(alignment).is_read
            has_lone_line |= not line_of(alignment).is_read
        elif not line_of(alignment).is_read and not 0 <= lowest < alignment.read_number:
            lowest = alignment.read_number
    if has_lone_line or (unnumbered < 2 and lowest == NO_NUMBER):
        return
    for index in range(fragment.count):
        alignment = &fragment.alignments[index]
        if alignment.read_number == NO_NUMBER:
            alignment.read_number = seen if unnumbered > 1 else lowest
            alignment.flags |= PAIRED
            seen += 1


cdef int find_given_bases(Read read, Known* known, Context* context) except -1 nogil:
    """From --reads, whose line is then dropped; else from an rs field that has them all."""
    cdef Alignment* alignment
    cdef const Line* line
    cdef bint is_from_reads = False
    for alignment in read.alignments[:read.count]:
        line = line_of(alignment)
        if line.is_read and is_from_reads:
            context.place = alignment.place
            fail("two reads have this name, and the GAF cannot tell which is which; add /1 and /2")
        if line.is_read or (line.bases.size == line.read_length and not known.bases.size):
            known[0] = Known(line.bases, line.qualities)
        if line.is_read:
            is_from_reads, alignment.dropped = True, read.count > 1
    return 0


cdef bint lacks_bases(Read read, Known known) noexcept nogil:
    cdef Alignment* alignment
    for alignment in read.alignments[:read.count]:
        if known.bases.size == 0 and line_of(alignment).bases.size == 0:
            return True
    return False


cdef int rebuild_bases(Read read, Known* known, bint needs_all, Context* context) except -1 nogil:
    """Lay the lines' aligned bases over the read, and N if allowed; tell whether that did it."""
    cdef const Line* line = line_of(read.alignments[0])
    cdef int64_t index, length = line.read_length
    cdef Alignment* alignment
    if find(line.aligned, 0) == length:
        known.bases = line.aligned
        return True
    cdef char* bases = <char*>memset(allocate(context.arena, length), 0, length)
    for alignment in read.alignments[:read.count]:
        line = line_of(alignment)
        for index in range(min(line.aligned.size, length - line.start)):
            bases[line.start + index] = bases[line.start + index] or at(line.aligned, index)
    known.bases = Span(bases, length)
    if needs_all:
        return find(known.bases, 0) == length
    for index in range(length):
        bases[index] = bases[index] or c"N"
    return True


cdef int give_bases(Alignment* alignment, Known known, Context* context) except -1 nogil:
    cdef const Line* line = line_of(alignment)
    cdef int64_t start = line.hard_start
    alignment.seq = line.bases if line.bases.size else known.bases
    alignment.qual = line.qualities
    if line.qualities.size == 0 and 0 <= start <= known.qualities.size - alignment.seq.size:
        alignment.qual = part(known.qualities, start, start + alignment.seq.size)
    if not (line.is_read or line.bases.size) and known.bases.size != line.read_length:
        context.place = alignment.place
        fail(
            "the line says that its read has {0} bases, but the read has {1}; "
            "pass --reads with the file that the aligner was given",
            line.read_length, known.bases.size,
        )
    if alignment.seq.size == 0:
        alignment.dropped = True
        tally(context, EMPTY_READ)
    return 0
