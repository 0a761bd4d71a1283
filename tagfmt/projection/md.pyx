"""The MD and NM fields: reading matches from them, and writing them as samtools calmd does."""

from tagfmt.io.memory.buffer cimport put, put_number, put_number_then
from tagfmt.io.memory.fail cimport fail_on
from tagfmt.io.memory.simd cimport BAM_CODES, matching_run
from tagfmt.io.memory.span cimport at, is_digit, is_letter, skip, take, take_byte, take_natural
from tagfmt.model.cigar cimport Op, add_op, is_aligned, is_in_seq, no_cigar

ctypedef struct MdReader:
    Span rest
    int64_t matches  # still to be used of the last number; -1 if it was no number


cdef int resolve_with_md(Cigar* cigar, Span md, Arena* arena) except -1 nogil:
    """Replace each aligned operation by = and X."""
    cdef MdReader reader = MdReader(md, 0)
    cdef Cigar resolved = no_cigar()
    cdef bint fits = True
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        if is_aligned(op.code):
            fits &= add_aligned(&resolved, op.length, &reader, arena)
        else:
            add_op(&resolved, op.length, op.code, arena)
    advance(&reader)
    if not fits or reader.matches or reader.rest.size:
        fail_on(md, "MD '{text}' does not fit the CIGAR; pass the reference with -g instead")
    cigar[0] = resolved
    return 0


cdef void advance(MdReader* reader) noexcept nogil:
    """Move on to the next matches or mismatch, past any deleted bases."""
    while reader.matches == 0:
        if skip(&reader.rest, c"^"):
            while is_letter(at(reader.rest, 0)):
                take_byte(&reader.rest)
        elif is_digit(at(reader.rest, 0)):
            reader.matches = take_natural(&reader.rest)
        else:
            return


cdef int add_aligned(Cigar* cigar, int64_t length, MdReader* reader, Arena* arena) except -1 nogil:
    cdef int64_t run
    while length:
        advance(reader)
        run = min(length, reader.matches)
        if run > 0:
            add_op(cigar, run, c"=", arena)
            reader.matches -= run
            length -= run
        elif run == 0 and is_letter(take_byte(&reader.rest)):
            add_op(cigar, 1, c"X", arena)
            length -= 1
        else:
            return False
    return True


cdef int find_differences(
    const Cigar* cigar, Span read, Span reference, Differences* found
) except -1 nogil:
    """`reference` has the bases under M and D operations, and none for N."""
    cdef int64_t matches = 0
    cdef Span bases
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        bases = take(&read, op.length if is_in_seq(op.code) else 0)
        if is_aligned(op.code):
            matches = compare_block(bases, take(&reference, op.length), matches, found)
        elif op.code == c"D":
            put_number_then(&found.md, matches, c"^")
            put(&found.md, take(&reference, op.length))
            matches = 0
        if op.code in b"ID":
            found.count += op.length
    return put_number(&found.md, matches)


cdef int64_t compare_block(
    Span read, Span reference, int64_t matches, Differences* found
) except -1 nogil:
    """Returns the matches that have not been written yet."""
    cdef Py_ssize_t run
    cdef char base, other
    while reference.size:
        run = matching_run(read.data, reference.data, min(read.size, reference.size))
        matches += run
        take(&read, run)
        take(&reference, run)
        if reference.size:
            base, other = take_byte(&read), take_byte(&reference)
            # Unlike TAG's =, an ambiguity code other than N matches itself here.
            if BAM_CODES[base & 31] == BAM_CODES[other & 31] and base != c"N":
                matches += 1
            else:
                put_number_then(&found.md, matches, other)
                found.count += 1
                matches = 0
    return matches
