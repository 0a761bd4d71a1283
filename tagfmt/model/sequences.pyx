"""The sequences of a graph in flat arrays, and the bases that a path spells in them."""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport INT64_MAX

from tagfmt.io.memory.buffer cimport Buffer, new_buffer, put, written
from tagfmt.io.memory.fail cimport GRAPH_NEEDED, fail, fail_as
from tagfmt.io.memory.simd cimport copy_letters
from tagfmt.io.memory.span cimport nothing, span_of
from tagfmt.model.bases cimport put_reverse_complement

from tagfmt.errors import DataError, GraphNeeded


cdef class Sequences:
    """Owns a SequenceTable's arrays. `ids` is a buffer, or the first of consecutive IDs.

    `id_blocks` are made unless they are given, and are empty where the IDs are to be searched.
    """

    def __init__(self, ids, starts, bases, id_blocks=None):
        cdef Span start_bytes = span_of(starts)
        self.ids, self.starts, self.bases = ids, starts, bases
        self.table.owner = <void*>self
        self.table.starts = <const int64_t*>start_bytes.data
        self.table.count = start_bytes.size // 8 - 1
        if self.table.count < 0 or not (isinstance(ids, int) or len(ids) == 8 * self.table.count):
            raise ValueError("the arrays do not fit each other")
        self.table.total = self.table.starts[self.table.count] if bases is None else len(bases)
        if bases is not None:
            self.table.bases = span_of(bases).data
        if isinstance(ids, int):
            self.table.first_id = ids
        elif self.table.count:
            self.table.ids = <const int64_t*>span_of(ids).data
            self.table.first_id = self.table.ids[0]
        if not 0 <= self.table.first_id <= INT64_MAX - max(self.table.count - 1, 0):
            raise ValueError("the IDs are out of range")
        self.id_blocks = list_id_blocks(&self.table) if id_blocks is None else id_blocks
        if len(self.id_blocks):
            self.table.id_blocks = <const IdBlock*>span_of(self.id_blocks).data
            self.table.id_block_count = len(self.id_blocks) // sizeof(IdBlock)

    def __len__(self):
        return self.table.count

    @property
    def total_length(self):
        return self.table.total

    def index(self, int64_t sequence):
        """The index of the sequence with an ID, or None."""
        cdef int64_t index = index_of(&self.table, sequence)
        return index if index >= 0 else None

    def id(self, int64_t index):
        return id_at(&self.table, range(self.table.count)[index])

    def length(self, int64_t index):
        return checked_length(&self.table, index)

    def text(self, int64_t index):
        self.require_bases("spelling a sequence")
        return self.checked_bases(bases_at(&self.table, index, 0, self.length(index))).decode()

    def require_bases(self, str purpose):
        """Where no graph was given, it is for the caller to ask for one."""
        if self.bases is None and self.file is not None:
            raise GraphNeeded(
                f"{purpose} needs the graph's bases, but {self.file} has segments without any "
                "(*); use the same graph with all its sequences"
            )

    cdef bytes checked_bases(self, Span bases):
        """A copy for Python, which takes them for text. A mapped file may hold any bytes."""
        cdef bytes letters = PyBytes_FromStringAndSize(NULL, bases.size)
        if copy_letters(letters, bases.data, bases.size) < bases.size:
            self.refuse_damage()
        return letters

    cdef int refuse_damage(self) except -1 with gil:
        """As the error names a file, no read is blamed or skipped for it."""
        raise DataError("it is corrupt; make it again with tagfmt graph convert", self.file)


cdef object list_id_blocks(const SequenceTable* table):
    """None are listed if most would be empty."""
    cdef uint64_t offset, count = 0
    cdef int64_t index
    if table.ids:
        count = (<uint64_t>table.ids[table.count - 1] - table.first_id >> 6) + 1
    if not 0 < count <= table.count:
        return b""
    listed = bytearray(count * sizeof(IdBlock))
    cdef IdBlock* blocks = <IdBlock*>span_of(listed).data
    for index in range(table.count - 1, -1, -1):
        offset = min(<uint64_t>table.ids[index] - table.first_id, 64 * count - 1)
        blocks[offset >> 6].present |= 1ULL << (offset & 63)
        blocks[offset >> 6].before = index
    return memoryview(listed)


cdef int64_t search_id(const SequenceTable* table, int64_t sequence) noexcept nogil:
    """Distinct integers cannot lie closer than 1 apart, so few gaps make for a short search."""
    cdef int64_t last = table.count - 1, middle
    if sequence > table.ids[last]:
        return -1
    cdef int64_t low = max(0, last - (table.ids[last] - sequence))
    cdef int64_t high = min(last, sequence - table.first_id)
    while low < high:
        middle = (low + high) // 2
        if table.ids[middle] < sequence:
            low = middle + 1
        else:
            high = middle
    return low if table.ids[low] == sequence else -1


cdef int64_t checked_length(const SequenceTable* table, int64_t index) except -1 nogil:
    if not 0 <= index < table.count or length_at(table, index) < 0:
        fail("the graph is corrupt, or has a sequence past the limit of {0} bases", MAX_LENGTH)
    return length_at(table, index)


cdef int refuse_step(const SequenceTable* table, Step step) except -1 nogil:
    cdef int64_t index = index_of(table, step.sequence)
    if table.count == 0:
        fail_as(GRAPH_NEEDED, nothing(), "no @SQ line tells of this PATH; pass the graph with -g")
    if index < 0:
        fail(
            "PATH visits sequence {0}, which the graph does not have; "
            "pass -g with the graph that the reads were aligned to",
            step.sequence,
        )
    return fail(
        "PATH takes {2} bases from offset {1} of sequence {0}, which has only {3}; "
        "pass -g with the graph that the reads were aligned to",
        step.sequence, step.offset, step.length, length_at(table, index),
    )


cdef int require_bases(const SequenceTable* table, const char* purpose) except -1 with gil:
    if table != NULL:
        (<Sequences>table.owner).require_bases(purpose.decode())
    return 0


cdef int spell(
    const SequenceTable* table, const Path* path, Span* bases, Arena* arena
) except -1 nogil:
    cdef Buffer spelled = new_buffer(arena)
    cdef Step step
    for step in path.steps[:path.count]:
        bases[0] = bases_at(table, checked_index(table, step), step.offset, step.length)
        if step.reverse:
            put_reverse_complement(&spelled, bases[0])
        elif path.count == 1:
            return 0
        else:
            put(&spelled, bases[0])
    bases[0] = written(&spelled)
    return 0
