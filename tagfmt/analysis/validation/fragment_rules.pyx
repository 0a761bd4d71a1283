"""The rules between the lines of a read, and between the reads of a fragment."""

from libc.stdint cimport int64_t

from tagfmt.analysis.validation.column_rules cimport ILLEGIBLE
from tagfmt.analysis.validation.log cimport REPAIRED, UNREPAIRED, Fate, Rule, repaired_if
from tagfmt.analysis.validation.placement_rules cimport is_placed_as_flagged
from tagfmt.io.memory.buffer cimport allocate
from tagfmt.model.alignment cimport (
    NEXT_REVERSE, NEXT_UNMAPPED, PAIRED, READS_AFTER, READS_BEFORE, REVERSE, Alignment, is_mapped,
    is_primary,
)
from tagfmt.model.cigar cimport measure
from tagfmt.model.fragment cimport (
    Read, before_first_read, next_read, no_fragment, read_index, sort_by_read,
)
from tagfmt.model.mates cimport count_reads, first_of_next
from tagfmt.model.path cimport Base, no_base, smallest_base

# What the rest of a fragment asks of each line of one read.
ctypedef struct MateFacts:
    bint is_last
    Fate last_fate  # of a line that is wrong about that
    Alignment* mate  # the next read's one primary, or NULL
    bint is_mate_sound  # its PATH and its 0x4 agree
    Base next
    Fate mate_fate


cdef int check_fragment(Fragment* fragment, bint is_whole, Log log, Arena* arena) except -1 nogil:
    """Unless `is_whole`, some line of this name was illegible, and may be any that seems absent."""
    if fragment.count == 0:
        return 0
    sort_by_read(fragment, arena)
    fragment.read_count = count_reads(fragment)
    cdef int64_t written_reads = foresee_refusals(fragment, log, arena)
    cdef Read read = before_first_read(fragment)
    while next_read(fragment, &read):
        check_read(read, is_whole, log)
    read = before_first_read(fragment)
    while next_read(fragment, &read):
        if fragment.read_count != 1:
            check_ties(read, fragment, written_reads, is_whole, log)
        elif is_whole:
            check_lone(read, log)
    return 0


cdef int64_t foresee_refusals(const Fragment* fragment, Log log, Arena* arena) except -1 nogil:
    """Normalize drops bad lines, then links the rest or drops them all. Return its read count."""
    cdef Fragment kept = no_fragment()
    cdef Alignment* alignment
    kept.by_read = <Alignment**>allocate(arena, fragment.count * sizeof(Alignment*))
    for alignment in fragment.by_read[:fragment.count]:
        kept.by_read[kept.count] = alignment
        kept.count += not alignment.rejected
    if not can_be_linked(&kept):
        for alignment in kept.by_read[:kept.count]:
            log.refuse(alignment)
    return count_reads(&kept) if kept.count else 0


cdef bint can_be_linked(const Fragment* fragment) noexcept nogil:
    cdef Read read = before_first_read(fragment)
    cdef Alignment* alignment
    while next_read(fragment, &read):
        if read.count > 1 and is_primary(read.alignments[1]):
            return False
        for alignment in read.alignments[:read.count]:
            if not is_alone(alignment, read) and not aligns_a_base(alignment):
                return False
    return True


cdef inline bint is_alone(const Alignment* alignment, Read read) noexcept nogil:
    return read.count == 1 and is_primary(alignment)


cdef inline bint aligns_a_base(const Alignment* alignment) noexcept nogil:
    return is_mapped(alignment) and measure(&alignment.cigar).aligned > 0


cdef int check_read(Read read, bint is_whole, Log log) except -1 nogil:
    """Also set each line's `primary`, if there is no doubt which that is."""
    cdef Alignment* first = read.alignments[0]
    cdef bint is_clear = is_primary(first)
    cdef Alignment* alignment
    if not is_alone(first, read):
        is_clear &= check_unmapped_alone(read, log)
        is_clear &= check_one_primary(read, is_whole, log)
    for alignment in read.alignments[:read.count]:
        alignment.primary = first if is_clear else NULL
    return 0


cdef int check_unmapped_alone(Read read, Log log) except -1 nogil:
    """For a read that has more than a primary. Tell whether all its lines are mapped."""
    cdef Py_ssize_t index, unmapped = 0
    for index in range(read.count):
        unmapped += not is_mapped(read.alignments[index])
    if unmapped and read.count == 1:
        log.add(
            Rule.UNMAPPED_ALONE, UNREPAIRED, read.alignments[0],
            "both 0x4 (unmapped) and 0x100 (secondary) in FLAGS {FLAGS}", "at most one of the two",
        )
    # Where all are unmapped, the first would be right without the others.
    for index in range(unmapped == read.count, read.count):
        if not is_mapped(read.alignments[index]):
            log.add(
                Rule.UNMAPPED_ALONE, UNREPAIRED, read.alignments[index],
                "an unmapped record, and another of the same read on line {0}",
                "an unmapped record only as its read's one record",
                read.alignments[index == 0].place,
            )
    return unmapped == 0


cdef int check_one_primary(Read read, bint is_whole, Log log) except -1 nogil:
    """Tell whether there is no second one. Unmapped records have a rule of their own."""
    cdef Alignment* first = NULL
    cdef Alignment* alignment
    cdef bint is_single = True
    for alignment in read.alignments[:read.count]:
        if not (is_primary(alignment) and is_mapped(alignment)):
            continue
        if first == NULL:
            first = alignment
            continue
        is_single = False
        log.add(
            Rule.EXTRA_PRIMARY, UNREPAIRED, alignment,
            "another primary alignment of the read on line {0}",
            "0x100 (secondary) on all of a read's alignments but one", first.place,
        )
    alignment = read.alignments[0]
    if is_whole and is_mapped(alignment) and not is_primary(alignment):
        log.add(
            Rule.MISSING_PRIMARY_, UNREPAIRED, alignment,
            "only secondary alignments of this read", "one without 0x100 (secondary)",
        )
    return is_single


cdef int check_lone(Read read, Log log) except -1 nogil:
    cdef Alignment* alignment
    for alignment in read.alignments[:read.count]:
        if alignment.next.sequence >= 0:
            log.add(
                Rule.NEXT_BASE, REPAIRED, alignment,
                "NEXT {NEXT}", "*, as the fragment has no other read",
            )
    return 0


cdef int check_ties(
    Read read, const Fragment* fragment, int64_t written_reads, bint is_whole, Log log
) except -1 nogil:
    cdef int64_t number = read_index(read.alignments[0])
    cdef bint is_last = number == fragment.read_count - 1
    cdef Alignment* following = first_of_next(read, fragment, is_last)
    cdef MateFacts ties = ties_to(following, is_last, number == written_reads - 1)
    cdef Alignment* alignment
    if is_whole and following == NULL and read.alignments[0].flags & PAIRED:
        log.add(
            Rule.MISSING_MATE_, UNREPAIRED, read.alignments[0],
            "read {0} of this fragment, but no read {1}", "a record for every read",
            number, 0 if is_last else number + 1,
        )
    for alignment in read.alignments[:read.count]:
        if not alignment.flags & PAIRED:  # and so its other mate flags mean nothing
            report_unpaired(alignment, repaired_if(written_reads != 1), log)
            continue
        check_reads_before(alignment, log)
        if is_whole or not is_last:
            check_reads_after(alignment, &ties, log)
            check_next(alignment, &ties, log)
            check_mate_flags(alignment, &ties, log)
    return 0


cdef MateFacts ties_to(Alignment* following, bint is_last, bint is_written_last) noexcept nogil:
    """Normalize can put a line right only from the lines that it keeps."""
    cdef Alignment* mate = following.primary if following else NULL
    return MateFacts(
        is_last=is_last,
        last_fate=repaired_if(is_last == is_written_last),
        mate=mate,
        is_mate_sound=mate != NULL and is_placed_as_flagged(mate),
        next=smallest_base(&mate.path) if mate else no_base(),
        mate_fate=repaired_if(is_last == is_written_last and mate != NULL and not mate.rejected),
    )


cdef int report_unpaired(Alignment* alignment, Fate fate, Log log) except -1 nogil:
    return log.add(
        Rule.PAIRED_FLAG, fate, alignment,
        "no 0x1 (several reads) in FLAGS {FLAGS}",
        "0x1, as READNUM is not 0" if alignment.read_number > 0
        else "0x1, as other lines of this name show the fragment to have several reads",
    )


cdef int check_reads_before(Alignment* alignment, Log log) except -1 nogil:
    cdef bint is_wanted = alignment.read_number > 0
    if (alignment.flags & READS_BEFORE != 0) != is_wanted:
        log.add(
            Rule.READS_BEFORE_FLAG, REPAIRED, alignment, "FLAGS {FLAGS}",
            "0x80 set, as reads come before read {0}" if is_wanted
            else "0x80 clear, as no read comes before read {0}",
            alignment.read_number,
        )
    return 0


cdef int check_reads_after(Alignment* alignment, const MateFacts* ties, Log log) except -1 nogil:
    if (alignment.flags & READS_AFTER != 0) == ties.is_last:
        log.add(
            Rule.READS_AFTER_FLAG, ties.last_fate, alignment, "FLAGS {FLAGS}",
            "0x40 clear, as no read comes after read {0}" if ties.is_last
            else "0x40 set, as reads come after read {0}",
            alignment.read_number,
        )
    return 0


cdef int check_next(Alignment* alignment, const MateFacts* ties, Log log) except -1 nogil:
    cdef Base given = alignment.next, wanted = ties.next
    if ties.mate == NULL and alignment.flags & NEXT_UNMAPPED and given.sequence >= 0:
        return log.add(
            Rule.NEXT_BASE, REPAIRED, alignment,
            "NEXT {NEXT}", "*, as FLAGS {FLAGS} has 0x8 (next read unmapped)",
        )
    if not ties.is_mate_sound or given.sequence == ILLEGIBLE:
        return 0
    if given.sequence != wanted.sequence or given.offset != wanted.offset:
        log.add(
            Rule.NEXT_BASE, ties.mate_fate, alignment, "NEXT {NEXT}",
            "{1}:{2}, the smallest base of the next read's primary alignment, on line {0}"
            if is_mapped(ties.mate) else "*, as the next read, on line {0}, is unmapped",
            ties.mate.place, wanted.sequence, wanted.offset,
        )
    return 0


cdef int check_mate_flags(Alignment* alignment, const MateFacts* ties, Log log) except -1 nogil:
    cdef const Alignment* mate = ties.mate
    if ties.is_mate_sound and (alignment.flags & NEXT_UNMAPPED != 0) == is_mapped(mate):
        log.add(
            Rule.NEXT_UNMAPPED_FLAG, ties.mate_fate, alignment, "FLAGS {FLAGS}",
            "0x8 clear, as the next read, on line {0}, is mapped" if is_mapped(mate)
            else "0x8 set, as the next read, on line {0}, is unmapped",
            mate.place,
        )
    if mate and (alignment.flags & NEXT_REVERSE != 0) != (mate.flags & REVERSE != 0):
        log.add(
            Rule.NEXT_REVERSE_FLAG, ties.mate_fate, alignment, "FLAGS {FLAGS}",
            "0x20 set, as the next read's primary, on line {0}, has 0x10" if mate.flags & REVERSE
            else "0x20 clear, as the next read's primary, on line {0}, has no 0x10",
            mate.place,
        )
    return 0
