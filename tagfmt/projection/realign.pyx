"""Aligning short stretches of a read to a contig, with bwa mem's scores.

Only where a long read's gaps crowd are they dearer, unless they are long. There are then fewer
of them, and callers drop gaps that are near each other.
"""

from libc.stdlib cimport llabs

from tagfmt.io.memory.buffer cimport Arena, extend
from tagfmt.io.memory.simd cimport matching_run
from tagfmt.io.memory.span cimport at, take
from tagfmt.model.cigar cimport Op, add_op, is_aligned, is_in_seq, no_cigar, reverse_cigar

cdef enum:
    IMPOSSIBLE = -(1 << 29)
    BAND = 64
    DEAR_MARGIN = 8
    MOST_BANDED_CELLS = 1 << 25
    SLACK = 16  # by which a row's best pair may fall short of its best cell, and a clip's penalty

cdef extern from "row.h" nogil:
    enum: BY_INSERTION, BY_DELETION, INSERTION_GOES_ON, DELETION_GOES_ON, LINE_BITS

    ctypedef struct GapLines:
        int count
        int open[2]
        int extend[2]

    ctypedef struct RowFront:
        Py_ssize_t column
        int diagonal, left, best
        int deletion[2]
        Py_ssize_t best_column

    void fill_vectors(
        RowFront* front, Py_ssize_t end, char base, const char* reference, int* scores,
        int** insertions, unsigned char* trace, const GapLines* gaps,
    )

ctypedef struct Cell:
    int score
    Py_ssize_t row, column  # the bases of the read and of the reference before it

ctypedef struct Matrix:
    Span read, reference
    int* scores  # of the last row filled
    int* insertions[2]  # the best scores there that end in an insertion, by line
    GapLines gaps
    Py_ssize_t below, above  # how far from the main diagonal cells are filled
    unsigned char* trace
    Py_ssize_t stride  # from a cell's trace to that of the cell under it
    Cell best, best_at_end  # anywhere, and with all of the read

cdef GapLines USUAL_GAPS = GapLines(1, [GAP_OPEN, 0], [GAP_EXTEND, 0])
cdef GapLines DEAR_GAPS = GapLines(2, [10, 26], [2, 1])


cdef inline int cost_of_gap(const GapLines* gaps, Py_ssize_t length) noexcept nogil:
    cdef int last = gaps.count - 1
    return min(gaps.open[0] + gaps.extend[0] * length, gaps.open[last] + gaps.extend[last] * length)


cdef int align_between(Span read, Span reference, Cigar* cigar, Buffer* workspace) except -1 nogil:
    """Add the best alignment of all of both, and tell whether that was within the bound on work."""
    cdef Matrix matrix
    if read.size == reference.size and is_best_without_gaps(read, reference):
        add_op(cigar, read.size, c"M", workspace.arena)
        return True
    if (read.size + 1) * (reference.size + 1) > MOST_CELLS:
        return False
    matrix.gaps = USUAL_GAPS
    fill(&matrix, read, reference, max(read.size, reference.size), workspace)
    add_trace(&matrix, cigar, workspace.arena)
    return True


cdef int align_dearly(
    Span read, Span reference, int64_t drift, Cigar* cigar, Buffer* workspace
) except -1 nogil:
    """The same with dear gaps, for two whose present alignment drifts so far off its diagonal."""
    cdef int64_t band = drift + DEAR_MARGIN
    cdef Matrix matrix
    if (read.size + 1) * min(drift + 2 * band, reference.size) > MOST_CELLS:
        return False
    matrix.gaps = DEAR_GAPS
    matrix.gaps.count = 1 if drift <= DEAR_MARGIN else 2  # the second line is for long gaps
    fill(&matrix, read, reference, band, workspace)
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
    matrix.gaps = USUAL_GAPS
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
    matrix.gaps = USUAL_GAPS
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
    """For the cells within `band` of the diagonals through its two corners. It has its `gaps`."""
    cdef Py_ssize_t column, width = reference.size + 1
    matrix.below = band + max(read.size - reference.size, 0)
    matrix.above = band + max(reference.size - read.size, 0)
    matrix.stride = min(width, matrix.below + matrix.above)
    workspace.size = 0
    matrix.scores = <int*>extend(
        workspace, width * (3 * sizeof(int) + 1) + read.size * matrix.stride
    )
    matrix.insertions[0], matrix.insertions[1] = matrix.scores + width, matrix.scores + 2 * width
    matrix.trace = <unsigned char*>(matrix.scores + 3 * width)
    matrix.read, matrix.reference = read, reference
    matrix.best, matrix.best_at_end = Cell(0, 0, 0), Cell(IMPOSSIBLE, 0, 0)
    for column in range(width):
        matrix.scores[column] = (
            -cost_of_gap(&matrix.gaps, column) if column <= matrix.above else IMPOSSIBLE
        )
        matrix.insertions[0][column] = matrix.insertions[1][column] = IMPOSSIBLE
        matrix.trace[column] = BY_DELETION
    matrix.scores[0] = 0
    return 0


cdef void fill_row(Matrix* matrix, Py_ssize_t row) noexcept nogil:
    cdef unsigned char* trace = matrix.trace + row * matrix.stride
    cdef Py_ssize_t end = min(matrix.reference.size, row + matrix.above) + 1
    cdef char base = matrix.read.data[row - 1]
    cdef RowFront front
    front.column, front.best_column = max(1, row - matrix.below), 0
    front.diagonal = matrix.scores[front.column - 1]
    front.left = front.best = front.deletion[0] = front.deletion[1] = IMPOSSIBLE
    if row <= matrix.below:
        front.left = -cost_of_gap(&matrix.gaps, row)
        matrix.scores[0], trace[0] = front.left, BY_INSERTION
    fill_vectors(
        &front, end, base, matrix.reference.data, matrix.scores, matrix.insertions, trace,
        &matrix.gaps,
    )
    if matrix.gaps.count == 1:
        fill_ones(front, end, row, matrix, matrix.gaps, 1)
    else:
        fill_ones(front, end, row, matrix, matrix.gaps, 2)
    if matrix.best_at_end.score > matrix.best.score:
        matrix.best = matrix.best_at_end


cdef inline void fill_ones(
    RowFront front, Py_ssize_t end, Py_ssize_t row, Matrix* matrix, GapLines gaps, int lines
) noexcept nogil:
    """On a tie a cell takes the diagonal, so that tracing back leaves gaps as early as it can."""
    cdef unsigned char* trace = matrix.trace + row * matrix.stride
    cdef const char* reference = matrix.reference.data
    cdef char base = matrix.read.data[row - 1]
    cdef int* scores = matrix.scores
    cdef int line, above, insertion, deletion, cell, bits, how
    cdef Py_ssize_t column
    for column in range(front.column, end):
        above, how = scores[column], 0
        cell = front.diagonal + pair_score(base, reference[column - 1])
        if cell > front.best:
            front.best, front.best_column = cell, column
        for line in range(lines):
            insertion, deletion = matrix.insertions[line][column], front.deletion[line]
            bits = (insertion > above - gaps.open[line]) * INSERTION_GOES_ON
            bits |= (deletion > front.left - gaps.open[line]) * DELETION_GOES_ON
            insertion = max(insertion, above - gaps.open[line]) - gaps.extend[line]
            deletion = max(deletion, front.left - gaps.open[line]) - gaps.extend[line]
            bits |= (max(insertion, deletion) > cell) * (BY_INSERTION + (deletion >= insertion))
            cell, how = max(cell, insertion, deletion), how | bits << line * LINE_BITS
            matrix.insertions[line][column], front.deletion[line] = insertion, deletion
        front.diagonal, front.left, scores[column], trace[column] = above, cell, cell, how
    matrix.best_at_end = Cell(front.best, row, front.best_column)


cdef int trace_cells(
    const Matrix* matrix, Cell end, Cigar* backwards, Arena* arena
) except -1 nogil:
    cdef Py_ssize_t row = end.row, column = end.column
    cdef int how, gap = 0, shift = 0
    backwards[0] = no_cigar()
    while row or column:
        how = matrix.trace[row * matrix.stride + column]
        if not gap:
            shift = LINE_BITS if how >> LINE_BITS & (BY_INSERTION | BY_DELETION) else 0
            gap = how >> shift & (BY_INSERTION | BY_DELETION)
        add_op(backwards, 1, c"I" if gap == BY_INSERTION else c"D" if gap else c"M", arena)
        row -= gap != BY_DELETION
        column -= gap != BY_INSERTION
        if not how >> shift & (INSERTION_GOES_ON if gap == BY_INSERTION else DELETION_GOES_ON):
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


cdef int64_t score_gapless(Span read, Span reference) noexcept nogil:
    cdef int64_t score = 0
    cdef Py_ssize_t done = 0, run, size = min(read.size, reference.size)
    while done < size:
        run = matching_run(read.data + done, reference.data + done, size - done)
        score, done = score + MATCH * run, done + run
        if done < size:
            score += pair_score(read.data[done], reference.data[done])
            done += 1
    return score
