"""Aligning an allele of any length to what it replaces, in near linear time if they are alike."""

from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.simd cimport count_byte, matching_run
from tagfmt.io.memory.span cimport after, at, part, take
from tagfmt.model.cigar cimport Op, add_op, no_cigar
from tagfmt.projection.piece cimport PLACING_BASES
from tagfmt.projection.realign cimport (
    GAP_EXTEND, GAP_OPEN, LONG_ALLELE, align_between, align_if_alike, extend_outwards, pair_score,
)
from tagfmt.projection.seeds cimport MOST_SEEDED_BASES, Seed, Seeds, find_seeds

cdef enum:
    UNSEEDED_CELLS = 1 << 16  # so few that looking for seeds would save nothing
    SEEDINGS = 3  # a word that is repeated in a stretch may be unique in a part of it
    UNSEEDED_EXTENSION = 300
    EXTENSION_BAND = 100


cdef int align_allele(Span read, Span reference, Cigar* cigar, Buffer* workspace) except -1 nogil:
    """Add an alignment of all of both. Tell whether no part had to be left as an I and a D."""
    return align_stretch(read, reference, SEEDINGS, cigar, workspace)


cdef int align_stretch(
    Span read, Span reference, int seedings, Cigar* cigar, Buffer* workspace
) except -1 nogil:
    cdef Seeds seeds = Seeds(NULL, 0)
    if read.size * reference.size > UNSEEDED_CELLS and seedings:
        find_seeds(read, reference, &seeds, workspace)
    if seeds.count == 0:
        return align_unseeded(read, reference, cigar, workspace)
    cdef bint is_whole = align_seeded(&read, &reference, seeds, seedings - 1, cigar, workspace)
    return align_stretch(read, reference, seedings - 1, cigar, workspace) and is_whole


cdef int align_seeded(
    Span* read, Span* reference, Seeds seeds, int seedings, Cigar* cigar, Buffer* workspace
) except -1 nogil:
    """Consume both up to the end of the last seed."""
    cdef Seed seed, last = Seed(0, 0, 0)
    cdef bint is_whole = True
    for seed in seeds.items[:seeds.count]:
        is_whole &= align_stretch(
            take(read, seed.read - last.read - last.length),
            take(reference, seed.reference - last.reference - last.length),
            seedings, cigar, workspace,
        )
        add_op(cigar, take(read, seed.length).size, c"M", workspace.arena)
        take(reference, seed.length)
        last = seed
    return is_whole


cdef int align_unseeded(Span read, Span reference, Cigar* cigar, Buffer* workspace) except -1 nogil:
    """In a long tandem repeat no word is unique, but the two may still start and end alike."""
    cdef Py_ssize_t start, end = 0, shorter = min(read.size, reference.size)
    if 0 < shorter < LONG_ALLELE and align_between(read, reference, cigar, workspace):
        return True
    while end < shorter and at(read, read.size - 1 - end) == at(
        reference, reference.size - 1 - end
    ):
        end += 1
    start = matching_run(read.data, reference.data, shorter - end)
    if start + end < min(PLACING_BASES, shorter):  # by chance
        start = end = 0
    read, reference = part(read, start, read.size - end), part(
        reference, start, reference.size - end
    )
    add_op(cigar, start, c"M", workspace.arena)
    cdef bint is_plain_gap = start + end == shorter
    cdef bint has_aligned = not is_plain_gap and (
        fill_unknown(read, reference, cigar, workspace.arena)
        or (min(read.size, reference.size) < LONG_ALLELE and align_between(
            read, reference, cigar, workspace
        ))
        or align_if_alike(read, reference, cigar, workspace)
    )
    if not has_aligned:
        add_op(cigar, read.size, c"I", workspace.arena)
        add_op(cigar, reference.size, c"D", workspace.arena)
    add_op(cigar, end, c"M", workspace.arena)
    return has_aligned or is_plain_gap


cdef int fill_unknown(Span read, Span reference, Cigar* cigar, Arena* arena) except -1 nogil:
    """Any bases are like a gap in the assembly. Tell whether the reference is mostly one."""
    cdef Py_ssize_t shorter = min(read.size, reference.size)
    if 2 * count_byte(reference.data, reference.size, c"N") <= reference.size:
        return False
    add_op(cigar, shorter, c"M", arena)
    add_op(cigar, read.size - shorter, c"I", arena)
    add_op(cigar, reference.size - shorter, c"D", arena)
    return True


cdef int64_t extension_reach(int64_t bases) noexcept nogil:
    """The most reference that some bases could cover: a deletion must be paid for by matches."""
    if bases > UNSEEDED_EXTENSION:
        return min(2 * bases, MOST_SEEDED_BASES)
    return bases + min(bases, EXTENSION_BAND)


cdef int extend_allele(
    Span read, Span reference, bint reaches_end, Extension* extension, Buffer* workspace
) except -1 nogil:
    """Like `extend_outwards`: along seeds as far as they pay, and on from there in short steps."""
    cdef Extension step
    cdef Span bases
    cdef Op op
    extension[0] = Extension(no_cigar(), 0, 0)
    if read.size > UNSEEDED_EXTENSION:
        extend_by_seeds(part(read, 0, MOST_SEEDED_BASES), reference, extension, workspace)
    while True:
        bases = part(read, extension.read_bases, extension.read_bases + UNSEEDED_EXTENSION)
        extend_outwards(
            bases, part(
                after(reference, extension.reference_bases), 0, extension_reach(bases.size)
            ),
            reaches_end and extension.read_bases + bases.size == read.size, &step, workspace,
        )
        for op in step.cigar.ops[:step.cigar.count]:
            add_op(&extension.cigar, op.length, op.code, workspace.arena)
        extension.read_bases += step.read_bases
        extension.reference_bases += step.reference_bases
        if bases.size < UNSEEDED_EXTENSION or step.read_bases == 0:
            return 0


cdef int extend_by_seeds(
    Span read, Span reference, Extension* extension, Buffer* workspace
) except -1 nogil:
    cdef Span rest = read, rest_of_reference = reference
    cdef Cigar cigar = no_cigar()
    cdef Seeds seeds
    find_seeds(read, reference, &seeds, workspace)
    align_seeded(&rest, &rest_of_reference, seeds, SEEDINGS - 1, &cigar, workspace)
    cut_at_best(cigar, read, reference, extension)
    return 0


cdef void cut_at_best(Cigar cigar, Span read, Span reference, Extension* best) noexcept nogil:
    """After the run of M with which an alignment's start scores most."""
    cdef int64_t offset, score = 0, most = 0, in_read = 0, on_reference = 0
    cdef Py_ssize_t index
    cdef Op op
    for index in range(cigar.count):
        op = cigar.ops[index]
        score -= 0 if op.code == c"M" else GAP_OPEN + GAP_EXTEND * op.length
        for offset in range(op.length if op.code == c"M" else 0):
            score += pair_score(at(read, in_read + offset), at(reference, on_reference + offset))
        in_read += 0 if op.code == c"D" else op.length
        on_reference += 0 if op.code == c"I" else op.length
        if score > most:
            most = score
            best[0] = Extension(Cigar(cigar.ops, index + 1, cigar.capacity), in_read, on_reference)
