"""The first pass over a GFA file: its header and segments, and where its other lines are."""

from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.stdlib cimport qsort

from tagfmt.graph.segment_names cimport as_id
from tagfmt.graph.sources.gfa.columns cimport take_kind
from tagfmt.graph.sources.letters cimport put_letters
from tagfmt.io.files.line_reader cimport LineReader
from tagfmt.io.memory.buffer cimport (
    Bytes, extend, put, put_number, put_raw, put_then, put_u32, put_u64, written,
)
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.names cimport Names
from tagfmt.io.memory.span cimport (
    Span, after_columns, find, is_star, nothing, part, span_of, starts_with, take_until, to_bytes,
    to_integer, to_natural, to_str,
)
from tagfmt.model.fields cimport find_value, is_one_of, take_field
from tagfmt.model.sequences cimport Sequences

from tagfmt.errors import DataError

cdef const char* REPEATED = "there is already a segment named '{text}'; give each its own name"

cdef enum:
    LONGEST_HELD_STEPS = 256  # bytes; more than any one step

ctypedef struct Numbered:
    int64_t id, line
    int64_t index  # in file order

# Where rGFA says that a segment lies.
ctypedef struct Stable:
    int32_t name
    int32_t rank  # 1 for any above 0
    int64_t offset, length, index, line


cdef class SegmentReader(LineReader):
    """One of these reads every chunk in turn."""

    cdef Bytes bases, starts
    cdef Bytes ids  # while all names have been integers
    cdef Bytes late_lines  # of the segments from the first one whose ID is out of order
    cdef Names names  # once one name has not been an integer
    cdef Bytes stables
    cdef Names stable_names
    cdef int64_t count, total_length
    cdef int64_t count_without_bases  # from the first such segment on, no bases are kept
    cdef readonly int64_t other_lines, lines_with_fields  # of which nothing, or not all, is kept
    cdef readonly list header_lines
    cdef readonly list path_lines  # as paths.py describes them
    cdef const char* chunk
    cdef int64_t chunk_offset  # in the file
    cdef Span links  # from the chunk's first L line to its last
    cdef int64_t first_link_line

    def __init__(self):
        self.bases, self.starts, self.ids = Bytes(), Bytes(), Bytes()
        self.late_lines, self.stables, self.stable_names = Bytes(), Bytes(), Names()
        self.header_lines, self.path_lines = [], []
        put_u64(&self.starts.buffer, 0)

    def read_chunk(self, lines, int64_t first, int64_t offset):
        """Returns the offset, size and first line of the part that has links, if there is one."""
        self.chunk, self.chunk_offset, self.links = span_of(lines).data, offset, nothing()
        self.read(lines, first)
        if self.links.size:
            return offset + (self.links.data - self.chunk), self.links.size, self.first_link_line

    cdef int handle(self, Span line) except -1 nogil:
        cdef Span rest = line
        cdef char kind = take_kind(&rest)
        if kind == c"S":
            self.add_segment(rest)
        elif kind == c"L":
            if self.links.size == 0:
                self.links.data, self.first_link_line = line.data, self.line
            self.links.size = line.data + line.size - self.links.data
        elif kind in b"PWZ":
            self.note_path(line, rest, 1 if kind == c"P" else 5)
        elif kind == c"H":
            if starts_with(find_value(rest, "VN"), "2"):
                fail("this is GFA 2; convert it to GFA 1")
            with gil:
                self.header_lines.append(to_str(rest))
        else:
            self.other_lines += kind != c"#"
        return 0

    cdef int note_path(self, Span line, Span rest, int count) except -1 with gil:
        heading = [to_str(take_until(&rest, c"\t")) for _ in range(count)]
        if count > 1 and rest.size == 0:
            fail(
                "a walk needs a sample, a haplotype, a contig, a start, an end and steps like >1<2"
            )
        if not heading[0] and count == 1:
            fail("a path needs a name and a list of segments")
        self.lines_with_fields += after_columns(rest, 2 if count == 1 else 1).size > 0
        is_short = find(part(rest, 0, LONGEST_HELD_STEPS), c"\t") < LONGEST_HELD_STEPS
        text = to_bytes(line) if is_short else None
        offset = self.chunk_offset + (line.data - self.chunk)
        self.path_lines.append((self.line, offset, line.size, heading, text))
        return 0

    cdef int add_segment(self, Span rest) except -1 nogil:
        cdef Span name = take_until(&rest, c"\t"), bases = take_until(&rest, c"\t")
        cdef int64_t length = to_natural(find_value(rest, "LN")) if is_star(bases) else bases.size
        if name.size == 0 or length <= 0:
            fail_on(
                name, "the segment '{text}' has no bases, nor * and a length in LN; "
                "write the graph with its sequences",
            )
        if is_star(bases):
            self.note_lack_of_bases(length)
        elif not put_letters(&self.bases.buffer, bases):
            fail_on(bases, "'{text}' is not a string of bases")
        if self.count_without_bases:
            self.bases.buffer.size = 0
        if self.count == MAX_LENGTH:
            fail("there are more segments than the limit of {0}", MAX_LENGTH)
        self.total_length += length
        put_u64(&self.starts.buffer, self.total_length)
        self.add_name(name)
        if rest.size:
            self.add_fields(rest, length)
        self.count += 1
        return 0

    cdef int note_lack_of_bases(self, int64_t length) except -1 nogil:
        if length > MAX_LENGTH:
            fail("the segment's LN is past the limit of {0} bases", MAX_LENGTH)
        self.count_without_bases += 1
        return 0

    cdef int add_name(self, Span name) except -1 nogil:
        cdef int64_t id = as_id(name)
        if self.names is None and id < 0:
            with gil:
                self.switch_to_names()
        if self.names is not None:
            if self.names.add(name) < self.count:
                fail_on(name, REPEATED)
            return 0
        if self.late_lines.buffer.size or (
            self.count and id <= (<int64_t*>self.ids.buffer.data)[self.count - 1]
        ):
            put_u64(&self.late_lines.buffer, self.line)
        return put_u64(&self.ids.buffer, id)

    cdef int switch_to_names(self) except -1:
        cdef Bytes digits = Bytes()
        cdef int64_t index
        if self.late_lines.buffer.size:
            self.in_order_of_id()  # for its check
        self.names = Names()
        for index in range(self.count):
            digits.buffer.size = 0
            put_number(&digits.buffer, (<int64_t*>self.ids.buffer.data)[index])
            self.names.add(written(&digits.buffer))
        return 0

    cdef int add_fields(self, Span fields, int64_t length) except -1 nogil:
        cdef Span name = find_value(fields, "SN"), claimed = find_value(fields, "LN")
        cdef int64_t rank, offset = to_natural(find_value(fields, "SO"))
        cdef Stable stable
        self.lines_with_fields += has_other_fields(fields)
        if claimed.size and to_natural(claimed) != length:
            fail_on(claimed, "the segment has {0} bases but its LN field says {text}", length)
        if name.size and offset >= 0 and to_integer(find_value(fields, "SR"), &rank) and rank >= 0:
            if offset > MAX_LENGTH - length:
                fail("the segment's stable offset is past the limit of {0}", MAX_LENGTH)
            stable = Stable(
                self.stable_names.add(name), rank > 0, offset, length, self.count, self.line
            )
            put_raw(&self.stables.buffer, &stable, sizeof(Stable))
        return 0

    def sequences(self):
        """The sequences, and their names as lines unless those are their IDs. Call this once."""
        if self.count == 0:
            raise DataError("the graph has no segments")
        if self.names is None and self.late_lines.buffer.size:
            self.rearrange(self.in_order_of_id())
        cdef int64_t* ids = <int64_t*>self.ids.buffer.data
        if self.names is not None:
            numbering = 1
        elif ids[self.count - 1] - ids[0] == self.count - 1:
            numbering = ids[0]
        else:
            numbering = memoryview(self.ids)
        self.ids = None
        return Sequences(numbering, memoryview(self.starts), self.all_bases()), self.name_lines()

    cdef object all_bases(self):
        """None unless every segment has its own."""
        from tagfmt.io.notices import tell

        self.bases.trim()
        if 0 < self.count_without_bases < self.count:
            tell(
                f"the graph lacks the bases of {self.count_without_bases:,} of its {self.count:,} "
                "segments, so only the lengths of the others are kept too"
            )
        return None if self.count_without_bases else memoryview(self.bases)

    cdef object name_lines(self):
        cdef Bytes lines = Bytes()
        cdef int64_t index
        if self.names is None:
            return None
        for index in range(self.count):
            put_then(&lines.buffer, self.names.name(index), c"\n")
        self.names = None
        return memoryview(lines)

    cdef Bytes in_order_of_id(self):
        cdef Bytes order = Bytes()
        cdef Numbered* numbered = <Numbered*>extend(&order.buffer, self.count * sizeof(Numbered))
        cdef int64_t index, first_late = self.count - self.late_lines.buffer.size // 8
        for index in range(self.count):
            numbered[index] = Numbered((<int64_t*>self.ids.buffer.data)[index], 0, index)
            if index >= first_late:
                numbered[index].line = (<int64_t*>self.late_lines.buffer.data)[index - first_late]
        qsort(numbered, self.count, sizeof(Numbered), compare_numbered)
        for index in range(1, self.count):
            if numbered[index].id == numbered[index - 1].id:
                raise DataError(
                    REPEATED.decode().format(text=numbered[index].id),
                    place=f"line {numbered[index].line}",
                )
        return order

    cdef int rearrange(self, Bytes order) except -1:
        cdef Bytes bases = Bytes(self.bases.buffer.size), starts = Bytes(self.starts.buffer.size)
        cdef int64_t* old_starts = <int64_t*>self.starts.buffer.data
        cdef int64_t* new_indexes = <int64_t*>self.ids.buffer.data  # until it takes the sorted IDs
        cdef Numbered* numbered = <Numbered*>order.buffer.data
        cdef Stable* stables = <Stable*>self.stables.buffer.data
        cdef Span old_bases = written(&self.bases.buffer)
        cdef int64_t index, old, end = 0
        put_u64(&starts.buffer, 0)
        for index in range(self.count):
            old = numbered[index].index
            put(&bases.buffer, part(old_bases, old_starts[old], old_starts[old + 1]))
            end += old_starts[old + 1] - old_starts[old]
            put_u64(&starts.buffer, end)
            new_indexes[old] = index
        for index in range(self.stables.buffer.size // sizeof(Stable)):
            stables[index].index = new_indexes[stables[index].index]
        self.bases, self.starts, self.ids.buffer.size = bases, starts, 0
        for index in range(self.count):
            put_u64(&self.ids.buffer, numbered[index].id)
        return 0

    def stable_walks(self):
        """The (name, rank, line, start, end, steps) of each unbroken part of a stable sequence."""
        cdef Stable* stables = <Stable*>self.stables.buffer.data
        cdef Py_ssize_t first = 0, end, count = self.stables.buffer.size // sizeof(Stable)
        cdef Bytes steps
        qsort(stables, count, sizeof(Stable), compare_stable)
        while first < count:
            steps, end = Bytes(), first
            while end < count and (end == first or follows(&stables[end - 1], &stables[end])):
                put_u32(&steps.buffer, <uint32_t>stables[end].index << 1)
                end += 1
            yield (
                to_str(self.stable_names.name(stables[first].name)), stables[first].rank,
                stables[first].line, stables[first].offset,
                stables[end - 1].offset + stables[end - 1].length, bytes(steps),
            )
            first = end


cdef inline bint has_other_fields(Span fields) noexcept nogil:
    while fields.size:
        if not is_one_of(take_field(&fields), "LN SN SO SR"):
            return True
    return False


cdef inline bint follows(const Stable* a, const Stable* b) noexcept:
    return a.name == b.name and a.offset + a.length == b.offset


cdef int compare_numbered(const void* first, const void* second) noexcept nogil:
    cdef const Numbered* a = <const Numbered*>first
    cdef const Numbered* b = <const Numbered*>second
    return (a.id > b.id) - (a.id < b.id) or (a.index > b.index) - (a.index < b.index)


cdef int compare_stable(const void* first, const void* second) noexcept nogil:
    cdef const Stable* a = <const Stable*>first
    cdef const Stable* b = <const Stable*>second
    return (
        a.name - b.name or (a.offset > b.offset) - (a.offset < b.offset)
        or (a.line > b.line) - (a.line < b.line)
    )
