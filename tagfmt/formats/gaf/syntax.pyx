"""What sorting, indexing and selecting need of a line of GAF.

The order comes from the line alone: the least node ID and then the greatest, as in vg gamsort.
"""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t

from tagfmt.formats.gaf.line_fields cimport OwnFields, read_fields
from tagfmt.formats.gaf.names cimport gaf_fragment_name, is_gaf_aside, is_read_line
from tagfmt.formats.gaf.paths cimport PathReader, take_numbered_step
from tagfmt.formats.gaf_gam.claim cimport start_claim
from tagfmt.formats.gaf_gam.numbering cimport own_flags
from tagfmt.graph.segment_names cimport as_id, take_oriented_name
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.hashing cimport hash_text
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.span cimport (
    MOST_COLUMNS, Span, after, after_columns, at, find_last, is_digit, is_star, part, take,
    take_byte, take_columns, take_natural, to_decimal, to_natural,
)
from tagfmt.model.alignment cimport NO_MAPQ, REVERSE, UNMAPPED, Alignment, clear
from tagfmt.model.context cimport Context
from tagfmt.model.path cimport Base, Path, Step, append_step, is_before, no_base, no_path
from tagfmt.records.columns cimport refuse_columns
from tagfmt.records.read_names cimport first_word
from tagfmt.records.syntax cimport WITH_FLAGS, WITH_PATH, Core, Detail, Syntax

cdef enum:
    PATH_COLUMN = 5
    MAPQ_COLUMN = 11

cdef int64_t NAMED = 1LL << 62  # where names that are no numbers sort from


cdef class GafSyntax(Syntax):
    """Without the graph's `paths`, a line lies on the whole of each node that it names."""

    cdef PathReader paths

    def __init__(self, PathReader paths=None, graph_digest=None, renames=False):
        self.paths, self.graph_digest, self.renames = paths, graph_digest, renames
        self.keeps_fragment_order = True

    cdef Span name_of(self, Span record) noexcept nogil:
        return gaf_fragment_name(record)

    cdef bint is_aside(self, Span line) noexcept nogil:
        return is_gaf_aside(line)

    cdef bint is_given_read(self, Span record) noexcept nogil:
        return is_read_line(record)

    cdef Span fields_of(self, Span record) noexcept nogil:
        return after_columns(record, MOST_COLUMNS)

    cdef int read_core(
        self, Span line, Detail detail, Core* core, Context* context
    ) except -1 nogil:
        cdef Span columns[MOST_COLUMNS]
        cdef Span fields = line
        cdef int found = take_columns(&fields, columns, MOST_COLUMNS)
        if found < MOST_COLUMNS:
            refuse_columns(line, found, MOST_COLUMNS)
        core.name, core.read_rank, core.path = gaf_fragment_name(line), 0, no_path()
        core.start = place_in_order(columns[PATH_COLUMN], to_natural(columns[PATH_COLUMN + 2]))
        core.flags, core.mapq = UNMAPPED * (core.start.sequence < 0), 0
        if detail >= WITH_FLAGS:
            core.flags |= flags_of(line, fields, core.name, context)
            core.flags |= REVERSE * (at(columns[PATH_COLUMN - 1], 0) == c"-")
        if detail >= WITH_FLAGS and core.start.sequence >= 0:
            if not to_decimal(columns[MAPQ_COLUMN], &core.mapq) or core.mapq == NO_MAPQ:
                core.mapq = INFINITY
        if detail == WITH_PATH and core.start.sequence >= 0:
            self.read_steps(columns + PATH_COLUMN, &core.path, context.arena)
        return 0

    cdef int read_steps(self, const Span* columns, Path* path, Arena* arena) except -1 nogil:
        cdef int64_t length = to_natural(columns[1]), start = to_natural(columns[2])
        cdef int64_t end = min(to_natural(columns[3]), length)
        cdef Span name, walk = columns[0]
        if self.paths is not None:
            if not 0 <= start <= end <= start + MAX_LENGTH or length > INT64_MAX - MAX_LENGTH:
                fail("the path's length, start and end (columns 7 to 9) do not fit each other")
            return self.paths.read(walk, length, start, end, path, arena)
        while walk.size:
            take(&walk, at(walk, 0) in b"<>")
            name = take_oriented_name(&walk)
            if as_id(name) < 0:
                fail_on(name, "'{text}' is no node ID, so the graph is needed; pass it with -g")
            append_step(path, Step(as_id(name), 0, 1, False), arena)
        return 0


cdef int flags_of(Span line, Span fields, Span name, Context* context) except -1 nogil:
    """As far as the line alone tells."""
    cdef Alignment alignment
    cdef OwnFields own
    clear(&alignment)
    alignment.record, alignment.name = line, name
    start_claim(&alignment, context.arena)
    read_fields(fields, &own, &alignment, context.arena)
    return own_flags(&alignment, first_word(line))


cdef Base place_in_order(Span walk, int64_t start) noexcept nogil:
    cdef Base least = Base(INT64_MAX, 0), own
    cdef int64_t greatest = 0
    if is_star(walk) or walk.size == 0:
        return no_base()
    if at(walk, 0) not in b"<>":
        return Base(NAMED | hash_text(walk, 0) >> 2, max(start, 0))
    while walk.size:
        take_byte(&walk)
        own = take_place(&walk)
        greatest = max(greatest, own.sequence)
        least = own if is_before(own, least) else least
    return least if least.sequence >= NAMED else Base(least.sequence, greatest)


cdef inline Base take_place(Span* walk) noexcept nogil:
    cdef int64_t number = take_numbered_step(walk)
    return Base(number, 0) if number >= 0 else place_of_name(take_oriented_name(walk))


cdef Base place_of_name(Span name) noexcept nogil:
    """So that s7 comes by s8, and chr1:70-80 by chr1:80-90."""
    cdef Py_ssize_t stem = find_last(name, c":") + 1
    if stem == 0:
        stem = name.size
        while is_digit(at(name, stem - 1)):
            stem -= 1
    cdef Span rest = after(name, stem)
    stem -= at(name, stem - 1) == c":"
    return Base(NAMED | hash_text(part(name, 0, stem), 0) >> 2, max(take_natural(&rest), 0))
