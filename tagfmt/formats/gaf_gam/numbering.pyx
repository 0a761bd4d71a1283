"""Telling which read of its fragment each line is of: by name, links or else bases."""

from libc.stdint cimport INT64_MAX, int64_t

from tagfmt.formats.gaf_gam.claim cimport Claim, claim_of, may_have_length
from tagfmt.formats.gaf_gam.fit cimport Fit, fit_either_way
from tagfmt.formats.gaf_gam.known cimport (
    Known, is_other_read, learn, nothing_known, qualities_differ,
)
from tagfmt.formats.gaf_gam.mate_names cimport mate_number
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport equal, is_star
from tagfmt.model.alignment cimport (
    NO_NUMBER, PAIRED, READS_AFTER, READS_BEFORE, SECONDARY, is_mapped, name_by_place,
)
from tagfmt.model.context cimport SAME_NAME_PAIR, tally
from tagfmt.records.read_names cimport mate_suffix, without_suffix

# The two reads that lines of one name can be of.
ctypedef struct Pair:
    Known reads[2]
    const Alignment* last_lines[2]  # NULL before the first
    int latest


cdef void link_to_mate(Alignment* line, Span name, Span mate, bint is_second) noexcept nogil:
    """x/2 stays the second read, as it is in --reads, even if the aligner was given it first."""
    line.flags |= PAIRED | (READS_BEFORE if is_second else READS_AFTER)
    if mate_number(name, mate) >= 0:
        line.read_number = mate_number(name, mate)


cdef int name_and_number(Alignment* line, Span read_name, Context* context) except -1 nogil:
    """As far as its own name and links tell."""
    if is_star(line.name):
        name_by_place(line, context)
    else:
        line.read_name = read_name
    number_alone(line, read_name)
    return 0


cdef int check_finds_its_read(const Alignment* line, Span read_name) except -1 nogil:
    """A record of --reads has no links, so only its name brings it to its fragment."""
    if line.flags & READS_BEFORE and not equal(line.name, without_suffix(read_name)):
        fail("--reads cannot pair mates with unrelated names, or x_1 and x_2; use x/1 and x/2")
    return 0


cdef int own_flags(Alignment* line, Span read_name) noexcept nogil:
    """As far as it tells without the other lines of its fragment."""
    number_alone(line, read_name)
    if not line.flags & PAIRED:
        return line.flags
    cdef int flags = line.flags & ~(READS_AFTER | READS_BEFORE)
    return flags | (READS_BEFORE if line.read_number else READS_AFTER)


cdef inline void number_alone(Alignment* line, Span read_name) noexcept nogil:
    if line.read_number == NO_NUMBER and line.flags & PAIRED:
        line.read_number = line.flags & READS_BEFORE != 0
    elif line.read_number == NO_NUMBER:
        line.read_number = mate_suffix(read_name)
    line.flags |= PAIRED if line.read_number != NO_NUMBER else 0


cdef int number_reads(Fragment* fragment, Context* context) except -1 nogil:
    cdef int64_t given = 0, unnumbered = 0
    cdef Py_ssize_t index
    for index in range(fragment.count):
        if claim_of(&fragment.alignments[index]).is_read:
            given += 1
        else:
            unnumbered += fragment.alignments[index].read_number == NO_NUMBER
    if given:
        number_given_reads(fragment)
    if unnumbered and given > 2:
        refuse_crowd()
    if unnumbered and (given == 2 if given else fragment.count > 1):
        deal_lines(fragment, context)
    return 0


cdef int refuse_crowd() except -1 nogil:
    return fail(
        "more than two different reads have this name, so they are not a pair; "
        "give each read or pair a name of its own"
    )


cdef void number_given_reads(Fragment* fragment) noexcept nogil:
    """Reads with no /1 or /2 are numbered in the order they came, or one alone as its lines are."""
    cdef int64_t lowest = INT64_MAX, unnumbered = 0, seen = 0
    cdef Py_ssize_t index
    cdef Alignment* alignment
    for index in range(fragment.count):
        alignment = &fragment.alignments[index]
        if claim_of(alignment).is_read:
            unnumbered += alignment.read_number == NO_NUMBER
        else:
            lowest = min(lowest, alignment.read_number)
    if unnumbered == 1 and lowest in (NO_NUMBER, INT64_MAX):
        return
    for index in range(fragment.count):
        alignment = &fragment.alignments[index]
        if claim_of(alignment).is_read and alignment.read_number == NO_NUMBER:
            alignment.read_number = seen if unnumbered > 1 else lowest
            alignment.flags |= PAIRED
            seen += 1


cdef int deal_lines(Fragment* fragment, Context* context) except -1 nogil:
    """Give each unnumbered line to the read whose bases it fits, making a pair if two differ."""
    cdef Pair pair
    cdef Alignment* line
    cdef Py_ssize_t index
    cdef bint was_pair = learn_numbered(fragment, &pair, context)
    for index in range(fragment.count):
        line = &fragment.alignments[index]
        if line.read_number == NO_NUMBER and not claim_of(line).is_read:
            context.place = line.place
            line.read_number = pair.latest = choose_read(line, &pair)
            pair.last_lines[pair.latest] = line
            learn(&pair.reads[pair.latest], line, context.arena)
    if pair.reads[1].length >= 0:
        for index in range(fragment.count):
            fragment.alignments[index].flags |= PAIRED
        if not was_pair:
            tally(context, SAME_NAME_PAIR)
    return 0


cdef int learn_numbered(const Fragment* fragment, Pair* pair, Context* context) except -1 nogil:
    """Start a pair from the given reads and then the numbered lines; tell if there were any."""
    cdef const Alignment* line
    cdef Py_ssize_t index
    cdef int is_given
    pair.reads[0] = pair.reads[1] = nothing_known()
    pair.last_lines[0] = pair.last_lines[1] = NULL
    pair.latest = 0
    for is_given in range(1, -1, -1):
        for index in range(fragment.count):
            line = &fragment.alignments[index]
            if claim_of(line).is_read == is_given and 0 <= line.read_number <= 1:
                learn(&pair.reads[line.read_number], line, context.arena)
                if not is_given:
                    pair.last_lines[line.read_number] = line
    return pair.reads[0].length >= 0 or pair.reads[1].length >= 0


cdef int choose_read(const Alignment* line, const Pair* pair) except -1 nogil:
    if pair.reads[0].given or pair.reads[1].given:
        return choose_given_read(line, pair)
    if may_be_of(line, pair, pair.latest):
        return pair.latest
    if not may_be_of(line, pair, 1 - pair.latest):
        refuse_crowd()
    return 1 - pair.latest


cdef bint may_be_of(const Alignment* line, const Pair* pair, int number) noexcept nogil:
    """No aligner says twice that a read is unaligned, and minimap2 says it of no aligned one."""
    cdef const Alignment* last = pair.last_lines[number]
    cdef const Claim* claim = claim_of(line)
    if last == NULL:
        return True
    return not (
        is_other_read(claim, &pair.reads[number])
        or qualities_differ(claim.qualities, pair.reads[number].qualities.stretch)
        or not (is_mapped(line) or is_mapped(last))
        or claim.is_only_line or claim_of(last).is_only_line
    )


cdef int choose_given_read(const Alignment* line, const Pair* pair) noexcept nogil:
    """Where bases do not decide, a line that is not secondary starts on the next read."""
    cdef int64_t first = misfit(claim_of(line), &pair.reads[0])
    cdef int64_t second = misfit(claim_of(line), &pair.reads[1])
    if first != second:
        return second < first
    if line.flags & SECONDARY or pair.last_lines[pair.latest] == NULL or (
        pair.last_lines[1 - pair.latest] != NULL
    ):
        return pair.latest
    return 1 - pair.latest


cdef int64_t misfit(Claim* claim, const Known* read) noexcept nogil:
    cdef bint is_backward
    if not may_have_length(claim, read.length):
        return INT64_MAX
    cdef Fit fit = fit_either_way(claim, read.bases.stretch, &is_backward)
    return fit.contradictions * (read.length + 1) + fit.ambiguities + fit.mismatches
