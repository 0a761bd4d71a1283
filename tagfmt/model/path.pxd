from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena, Buffer, doubled
from tagfmt.io.memory.span cimport Span

# One of a path's tuples.
ctypedef struct Step:
    int64_t sequence
    int64_t offset  # of the leftmost base, on either strand
    int64_t length
    bint reverse

ctypedef struct Path:
    Step* steps
    Py_ssize_t count, capacity

ctypedef struct Base:
    int64_t sequence  # -1 for no base at all
    int64_t offset

# Hands out a path's bases from the front, a stretch at a time.
ctypedef struct Walker:
    const Step* step
    const Step* end
    int64_t used


cdef bint take_step(Span* text, Step* step) noexcept nogil
cdef int parse_path(Span text, Path* path, Arena* arena) except -1 nogil
cdef int put_path(Buffer* out, const Path* path) except -1 nogil
cdef bint parse_base(Span text, Base* base) noexcept nogil
cdef int put_base(Buffer* out, Base base) except -1 nogil
cdef int64_t path_length(const Path* path) noexcept nogil
cdef Base smallest_base(const Path* path) noexcept nogil
cdef int compare_with_reverse(const Path* path) noexcept nogil
cdef void reverse_path(Path* path) noexcept nogil
cdef int copy_bases(Walker* walker, int64_t count, Path* path, Arena* arena) except -1 nogil


cdef inline Path no_path() noexcept nogil:
    return Path(NULL, 0, 0)


cdef inline Base no_base() noexcept nogil:
    return Base(-1, 0)


cdef inline bint is_before(Base a, Base b) noexcept nogil:
    return a.sequence < b.sequence or (a.sequence == b.sequence and a.offset < b.offset)


cdef inline bint continues(Step step, Step following) noexcept nogil:
    """Whether two steps could be written as one."""
    if step.sequence != following.sequence or step.reverse != following.reverse:
        return False
    if step.reverse:
        return following.offset + following.length == step.offset
    return step.offset + step.length == following.offset


cdef inline Step part_of(Step step, int64_t start, int64_t length) noexcept nogil:
    """Some of a step's bases, counted in the direction it runs."""
    cdef int64_t skipped = step.length - start - length if step.reverse else start
    return Step(step.sequence, step.offset + skipped, length, step.reverse)


cdef inline int append_step(Path* path, Step step, Arena* arena) except -1 nogil:
    """Add a step exactly as given."""
    if path.count == path.capacity:
        path.steps = <Step*>doubled(arena, path.steps, &path.capacity, sizeof(Step))
    path.steps[path.count] = step
    path.count += 1
    return 0


cdef inline int add_step(Path* path, Step step, Arena* arena) except -1 nogil:
    """Add a step, keeping the path maximal."""
    cdef Step* last
    if step.length == 0:
        return 0
    if path.count == 0 or not continues(path.steps[path.count - 1], step):
        return append_step(path, step, arena)
    last = &path.steps[path.count - 1]
    last.offset = min(last.offset, step.offset)
    last.length += step.length
    return 0


cdef inline Walker walk(const Path* path) noexcept nogil:
    return Walker(path.steps, path.steps + path.count, 0)


cdef inline Step next_stretch(Walker* walker, int64_t most) noexcept nogil:
    """Up to `most` bases, all from one step; none once the path is used up."""
    cdef Step stretch
    while walker.step < walker.end and walker.used == walker.step.length:
        walker.step += 1
        walker.used = 0
    if walker.step == walker.end:
        return Step(0, 0, 0, False)
    stretch = part_of(walker.step[0], walker.used, min(most, walker.step.length - walker.used))
    walker.used += stretch.length
    return stretch
