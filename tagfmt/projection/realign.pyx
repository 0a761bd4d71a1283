"""Aligning short stretches of a read to a contig, with affine gaps and bwa mem's scores."""

from libc.stdlib cimport llabs

from tagfmt.io.memory.buffer cimport Arena, extend
from tagfmt.io.memory.simd cimport matching_run
from tagfmt.io.memory.span cimport at, take
from tagfmt.model.cigar cimport Op, add_op, is_aligned, is_in_seq, no_cigar, reverse_cigar

cdef enum:
    IMPOSSIBLE = -(1 << 29)
    BAND = 64
    MOST_BANDED_CELLS = 1 << 25
    SLACK = 16  # by which a row's best pair may fall short of its best cell, and a clip's penalty

cdef extern from "row.h" nogil:
    enum: BY_INSERTION, BY_DELETION, INSERTION_GOES_ON, DELETION_GOES_ON

    ctypedef struct RowFront:
        Py_ssize_t column
        int diagonal, left, deletion, best
        Py_ssize_t best_column

    void fill_eights(
        RowFront* front, Py_ssize_t end, char base, const char* reference, int* scores,
        int* insertions, unsigned char* trace,
    )

ctypedef struct Cell:
    int score
    Py_ssize_t row, column  # the bases of the read and of the reference before it

ctypedef struct Matrix:
    Span read, reference
    int* scores  # of the last row filled
    int* insertions  # the best scores there that end in an insertion
    Py_ssize_t below, above  # how far from the main diagonal cells are filled
    unsigned char* trace
    Py_ssize_t stride  # from a cell's trace to that of the cell under it
    Cell best, best_at_end  # anywhere, and with all of the read


cdef int align_between(Span read, Span reference, Cigar* cigar, Buffer* workspace) except -1 nogil:
    """Add the best alignment of all of both, and tell whether that was within the bound on work."""
    cdef Matrix matrix
    if read.size == reference.size and is_best_without_gaps(read, reference):
        add_op(cigar, read.size, c"M", workspace.arena)
        return True
    if (read.size + 1) * (reference.size + 1) > MOST_CELLS:
        return False
    fill(&matrix, read, reference, max(read.size, reference.size), workspace)
    add_trace(&matrix, cigar, workspace.arena)
    return True


cdef int align_if_alike(Span read, Span reference, Cigar* cigar, Buffer* workspace) except -1 nogil:
    """The same if the two are alike but for their lengths; long ones only near the diagonal."""
    cdef int64_t difference = llabs(read.size - reference.size), band = BAND
    cdef Matrix matrix
    if (read.size + 1) * (reference.size + 1) <= MOST_CELLS:
        band = max(read.size, reference.size)
    if (read.size + 1) * min(difference + 2 * band, reference.size) > MOST_BANDED_CELLS:
        return False
    fill(&matrix, read, reference, band, workspace)
    # Three bases in four alike lose a little, and unrelated ones lose over a point each; unless one
    # side is much the longer, and so has chance matches to choose from.
    cdef int64_t allowed_loss = max(0, min(read.size, reference.size) - difference) * 3 // 4
    if matrix.scores[reference.size] + GAP_OPEN + GAP_EXTEND * difference <= -allowed_loss:
        return False
    add_trace(&matrix, cigar, workspace.arena)
    return True


cdef int add_trace(const Matrix* matrix, Cigar* cigar, Arena* arena) except -1 nogil:
    cdef Cigar backwards
    cdef Py_ssize_t index
    trace_cells(matrix, Cell(0, matrix.read.size, matrix.reference.size), &backwards, arena)
    for index in range(backwards.count - 1, -1, -1):
        add_op(cigar, backwards.ops[index].length, backwards.ops[index].code, arena)
    return 0


cdef int extend_outwards(
    Span read, Span reference, bint reaches_end, Extension* extension, Buffer* workspace
) except -1 nogil:
    """Align as much of the start of both as pays. Not reaching the read's end has a penalty."""
    cdef Matrix matrix
    cdef Py_ssize_t row
    start_matrix(&matrix, read, reference, max(read.size, reference.size), workspace)
    for row in range(1, read.size + 1):
        fill_row(&matrix, row)
        if matrix.best_at_end.score + MATCH * (read.size - row) + SLACK < matrix.best.score:
            break
    cdef Cell end = matrix.best
    if reaches_end and matrix.best_at_end.score > end.score - CLIP:
        end = matrix.best_at_end
    extension.cigar = no_cigar()
    if end.row:  # such an end is always a pair of bases, whatever else its cell could be
        trace_cells(
            &matrix, Cell(0, end.row - 1, end.column - 1), &extension.cigar, workspace.arena
        )
        reverse_cigar(&extension.cigar)
        add_op(&extension.cigar, 1, c"M", workspace.arena)
    extension.read_bases, extension.reference_bases = end.row, end.column
    return 0


cdef bint is_best_without_gaps(Span read, Span reference) noexcept nogil:
    """Gaps would have to come in twos, which a couple of mismatches cannot pay for."""
    cdef Py_ssize_t index, lost = 0
    for index in range(read.size):
        lost += MATCH - pair_score(at(read, index), at(reference, index))
    return lost <= 2 * (GAP_OPEN + GAP_EXTEND) + MATCH


cdef int fill(
    Matrix* matrix, Span read, Span reference, Py_ssize_t band, Buffer* workspace
) except -1 nogil:
    cdef Py_ssize_t row
    start_matrix(matrix, read, reference, band, workspace)
    for row in range(1, read.size + 1):
        fill_row(matrix, row)
    return 0


cdef int start_matrix(
    Matrix* matrix, Span read, Span reference, Py_ssize_t band, Buffer* workspace
) except -1 nogil:
    """For the cells within `band` of the diagonals through its two corners."""
    cdef Py_ssize_t column, width = reference.size + 1
    matrix.below = band + max(read.size - reference.size, 0)
    matrix.above = band + max(reference.size - read.size, 0)
    matrix.stride = min(width, matrix.below + matrix.above)
    workspace.size = 0
    matrix.scores = <int*>extend(
        workspace, width * (2 * sizeof(int) + 1) + read.size * matrix.stride
    )
    matrix.insertions = matrix.scores + width
    matrix.trace = <unsigned char*>(matrix.insertions + width)
    matrix.read, matrix.reference = read, reference
    matrix.best, matrix.best_at_end = Cell(0, 0, 0), Cell(IMPOSSIBLE, 0, 0)
    for column in range(width):
        matrix.scores[column] = -(
            GAP_OPEN + GAP_EXTEND * column
        ) if column <= matrix.above else IMPOSSIBLE
        matrix.insertions[column] = IMPOSSIBLE
        matrix.trace[column] = BY_DELETION
    matrix.scores[0] = 0
    return 0


cdef void fill_row(Matrix* matrix, Py_ssize_t row) noexcept nogil:
    """On a tie a cell takes the diagonal, so that tracing back leaves gaps as early as it can."""
    cdef Span reference = matrix.reference
    cdef unsigned char* trace = matrix.trace + row * matrix.stride
    cdef int* scores = matrix.scores
    cdef int* insertions = matrix.insertions
    cdef Py_ssize_t column, first = max(1, row - matrix.below)
    cdef Py_ssize_t end = min(reference.size, row + matrix.above) + 1
    cdef RowFront front = RowFront(first, scores[first - 1], IMPOSSIBLE, IMPOSSIBLE, IMPOSSIBLE, 0)
    cdef int above, insertion, paired, how
    cdef char base = matrix.read.data[row - 1]
    if row <= matrix.below:
        front.left = -(GAP_OPEN + GAP_EXTEND * row)
        scores[0], trace[0] = front.left, BY_INSERTION
    fill_eights(&front, end, base, reference.data, scores, insertions, trace)
    cdef int diagonal = front.diagonal, left = front.left, deletion = front.deletion
    cdef Cell best = Cell(front.best, row, front.best_column)
    for column in range(front.column, end):
        above, insertion = scores[column], insertions[column]
        how = (insertion > above - GAP_OPEN) * INSERTION_GOES_ON
        how |= (deletion > left - GAP_OPEN) * DELETION_GOES_ON
        insertion = max(insertion, above - GAP_OPEN) - GAP_EXTEND
        deletion = max(deletion, left - GAP_OPEN) - GAP_EXTEND
        paired = diagonal + pair_score(base, reference.data[column - 1])
        if paired > best.score:
            best.score, best.column = paired, column
        left = max(paired, insertion, deletion)
        how |= (left > paired) * (BY_INSERTION + (deletion >= insertion))
        diagonal, scores[column], insertions[column], trace[column] = above, left, insertion, how
    matrix.best_at_end = best
    if best.score > matrix.best.score:
        matrix.best = best


cdef int trace_cells(
    const Matrix* matrix, Cell end, Cigar* backwards, Arena* arena
) except -1 nogil:
    cdef Py_ssize_t row = end.row, column = end.column
    cdef int how, gap = 0
    backwards[0] = no_cigar()
    while row or column:
        how = matrix.trace[row * matrix.stride + column]
        gap = gap or how & (BY_INSERTION | BY_DELETION)
        add_op(backwards, 1, c"I" if gap == BY_INSERTION else c"D" if gap else c"M", arena)
        row -= gap != BY_DELETION
        column -= gap != BY_INSERTION
        if not how & (INSERTION_GOES_ON if gap == BY_INSERTION else DELETION_GOES_ON):
            gap = 0
    return 0


cdef int64_t score_alignment(const Cigar* cigar, Span read, Span reference) noexcept nogil:
    """`reference` has the bases under M and D. Clips are free, as in bwa's AS; so are introns."""
    cdef int64_t score = 0
    cdef Span bases, under
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        bases = take(&read, op.length if is_in_seq(op.code) else 0)
        under = take(&reference, op.length if is_aligned(op.code) or op.code == c"D" else 0)
        if is_aligned(op.code):
            score += score_gapless(bases, under)
        elif op.code in b"ID":
            score -= GAP_OPEN + GAP_EXTEND * op.length
    return score


cdef inline int64_t score_gapless(Span read, Span reference) noexcept nogil:
    cdef int64_t score = 0
    cdef Py_ssize_t done = 0, run, size = min(read.size, reference.size)
    while done < size:
        run = matching_run(read.data + done, reference.data + done, size - done)
        score, done = score + MATCH * run, done + run
        if done < size:
            score += pair_score(read.data[done], reference.data[done])
            done += 1
    return score
