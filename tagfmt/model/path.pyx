"""Paths through a side graph: their text, their orientation and their smallest base."""

from tagfmt.io.memory.buffer cimport put_byte, put_number, put_number_then
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.span cimport is_star, skip, take_byte, take_large_natural, take_natural

cdef int64_t MAX_OFFSET = 1LL << 62  # so that adding lengths to an offset cannot overflow


cdef bint take_step(Span* text, Step* step) noexcept nogil:
    """Consume one tuple, and the comma after it if another tuple follows."""
    step.sequence = take_large_natural(text)
    step.offset = take_large_natural(text) if skip(text, c":") else -1
    step.length = take_natural(text) if skip(text, c":") else -1
    cdef char strand = take_byte(text) if skip(text, c":") else 0
    step.reverse = strand == c"-"
    return (
        step.sequence >= 0
        and 0 <= step.offset <= MAX_OFFSET
        and 0 <= step.length <= MAX_LENGTH
        and strand in b"+-"
        and (text.size == 0 or (skip(text, c",") and text.size > 0))
    )


cdef int parse_path(Span text, Path* path, Arena* arena) except -1 nogil:
    """Read the tuples as they are written, and tell whether the text is a path at all."""
    cdef Step step
    path[0] = no_path()
    if is_star(text):
        return True
    while take_step(&text, &step):
        append_step(path, step, arena)
        if text.size == 0:
            return True
    return False


cdef int put_path(Buffer* out, const Path* path) except -1 nogil:
    cdef Py_ssize_t index
    for index in range(path.count):
        if index:
            put_byte(out, c",")
        put_number_then(out, path.steps[index].sequence, c":")
        put_number_then(out, path.steps[index].offset, c":")
        put_number_then(out, path.steps[index].length, c":")
        put_byte(out, c"-" if path.steps[index].reverse else c"+")
    return 0 if path.count else put_byte(out, c"*")


cdef bint parse_base(Span text, Base* base) noexcept nogil:
    if is_star(text):
        base[0] = no_base()
        return True
    base.sequence = take_large_natural(&text)
    base.offset = take_large_natural(&text) if skip(&text, c":") else -1
    return base.sequence >= 0 and 0 <= base.offset <= MAX_OFFSET and text.size == 0


cdef int put_base(Buffer* out, Base base) except -1 nogil:
    if base.sequence < 0:
        return put_byte(out, c"*")
    put_number_then(out, base.sequence, c":")
    return put_number(out, base.offset)


cdef int64_t path_length(const Path* path) noexcept nogil:
    cdef int64_t length = 0
    cdef Py_ssize_t index
    for index in range(path.count):
        length += path.steps[index].length
    return length


cdef Base smallest_base(const Path* path) noexcept nogil:
    cdef Base base, smallest = no_base()
    cdef Step step
    for step in path.steps[:path.count]:
        base = Base(step.sequence, step.offset)
        if step.length and (smallest.sequence < 0 or is_before(base, smallest)):
            smallest = base
    return smallest


cdef int compare_with_reverse(const Path* path) noexcept nogil:
    """Negative if the path is smaller than its reverse, positive if larger, 0 if it is the same."""
    cdef Py_ssize_t index
    cdef Step a, b
    for index in range((path.count + 1) // 2):
        a, b = path.steps[index], path.steps[path.count - 1 - index]
        if a.sequence != b.sequence:
            return -1 if a.sequence < b.sequence else 1
        if a.offset != b.offset:
            return -1 if a.offset < b.offset else 1
        if a.length != b.length:
            return -1 if a.length < b.length else 1
        if a.reverse == b.reverse:  # the reverse has b on the other strand, and - comes before +
            return -1 if a.reverse else 1
    return 0


cdef void reverse_path(Path* path) noexcept nogil:
    cdef Py_ssize_t index, last = path.count - 1
    for index in range(path.count // 2):
        path.steps[index], path.steps[last - index] = path.steps[last - index], path.steps[index]
    for index in range(path.count):
        path.steps[index].reverse = not path.steps[index].reverse


cdef int copy_bases(Walker* walker, int64_t count, Path* path, Arena* arena) except -1 nogil:
    """Add the walker's next bases to `path`, or just pass over them if that is NULL."""
    cdef Step stretch
    while count > 0:
        stretch = next_stretch(walker, count)
        if stretch.length == 0:
            break
        if path:
            add_step(path, stretch, arena)
        count -= stretch.length
    return 0
