"""Picking out of a chunk the fragments that look whole in it."""

cimport cython
from libc.string cimport memset

from tagfmt.io.memory.buffer cimport Buffer, Bytes, extend, put_u64
from tagfmt.io.memory.span cimport Span, equal, is_star
from tagfmt.io.sorting.repeats cimport NameHash, hash_name, put_name_hash
from tagfmt.model.alignment cimport PAIRED, READS_AFTER, READS_BEFORE, SECONDARY, SUPPLEMENTARY
from tagfmt.records.chunks cimport Chunk
from tagfmt.records.syntax cimport (
    LISTS_PIECES, UNTOLD_FLAGS, Cursor, Record, Syntax, next_record, put_record,
)

# What a record's flags say that it is of its fragment. Those of a whole one add up to WHOLE.
cdef enum Share:
    FIRST_OF_TWO = 1
    SECOND_OF_TWO = 2
    WHOLE = 3
    PIECE = 4  # and so say all the other records of its read
    STRAY = 8  # whose read's other records may look whole without it

ctypedef struct Member:
    Record record
    Span name
    NameHash hash
    Py_ssize_t first  # of those with its name
    Py_ssize_t second  # likewise; this and `shares` are kept in the first
    int shares
    bint is_alone  # a comment, or a record without a name


@cython.final
cdef class Pairer:
    """Parts a chunk into the `whole` fragments and the `rest`, each in order of first appearance.

    `hashes` has the names of the first for a RepeatFinder, and those of the rest if it `is_final`.
    """

    cdef readonly Chunk whole, rest
    cdef readonly Bytes hashes
    cdef readonly bint has_strays
    cdef Syntax syntax
    cdef Bytes members
    cdef bint is_final

    def __init__(self, Chunk chunk, Syntax syntax, bint is_final):
        cdef Cursor cursor = chunk.cursor()
        cdef Bytes whole = Bytes(cursor.rest.size), rest = Bytes(), table = Bytes()
        cdef Bytes whole_numbers = Bytes(), rest_numbers = Bytes()
        self.syntax, self.is_final, self.members, self.hashes = syntax, is_final, Bytes(), Bytes()
        with nogil:
            self.list_members(cursor)
            self.link_members(&table.buffer)
            self.move_whole(&whole.buffer, &whole_numbers.buffer)
            self.move_rest(&rest.buffer, &rest_numbers.buffer)
        self.whole = Chunk(memoryview(whole), 0, memoryview(whole_numbers))
        self.rest = Chunk(memoryview(rest), 0, memoryview(rest_numbers))
        self.members = None

    cdef inline Py_ssize_t count(self) noexcept nogil:
        return self.members.buffer.size // sizeof(Member)

    cdef int list_members(self, Cursor cursor) except -1 nogil:
        cdef Member* member
        cdef Record record
        while next_record(self.syntax, &cursor, &record):
            member = <Member*>extend(&self.members.buffer, sizeof(Member))
            member.record, member.name = record, self.syntax.name_of(record.data)
            member.hash, member.second = hash_name(member.name), 0
            member.is_alone = record.is_aside or is_star(member.name)
            member.shares = WHOLE if member.is_alone else share_of(
                self.syntax.linking_flags(record.data)
            )
            self.has_strays |= member.shares == STRAY
        return 0

    cdef int link_members(self, Buffer* table) except -1 nogil:
        cdef Member* members = <Member*>self.members.buffer.data
        cdef Py_ssize_t index, slot, size = 4
        while size < 2 * self.count():
            size *= 2
        cdef int* slots = <int*>memset(extend(table, size * sizeof(int)), -1, size * sizeof(int))
        for index in range(self.count()):
            members[index].first = index
            if members[index].is_alone:
                continue
            slot = members[index].hash.bucket & (size - 1)
            while slots[slot] >= 0 and not is_namesake(&members[slots[slot]], &members[index]):
                slot = (slot + 1) & (size - 1)
            if slots[slot] < 0:
                slots[slot] = index
            else:
                add_member(&members[slots[slot]], members[index].shares, index)
            members[index].first = slots[slot]
        return 0

    cdef int move_whole(self, Buffer* out, Buffer* numbers) except -1 nogil:
        cdef const Member* members = <Member*>self.members.buffer.data
        cdef Py_ssize_t index
        for index in range(self.count()):
            if members[index].first == index and members[index].shares == WHOLE:
                if not members[index].is_alone:
                    put_name_hash(&self.hashes.buffer, members[index].hash, False)
                self.move(members[index].record, out, numbers)
                if members[index].second:
                    self.move(members[members[index].second].record, out, numbers)
        return 0

    cdef int move_rest(self, Buffer* out, Buffer* numbers) except -1 nogil:
        cdef const Member* members = <Member*>self.members.buffer.data
        cdef Py_ssize_t index
        for index in range(self.count()):
            if members[members[index].first].shares != WHOLE:
                self.move(members[index].record, out, numbers)
                if self.is_final and members[index].first == index:
                    put_name_hash(&self.hashes.buffer, members[index].hash, True)
        return 0

    cdef inline int move(self, Record record, Buffer* out, Buffer* numbers) except -1 nogil:
        put_u64(numbers, record.number)
        return put_record(self.syntax, out, record.data)


cdef inline Share share_of(int flags) noexcept nogil:
    if flags == UNTOLD_FLAGS:
        return STRAY
    if flags & LISTS_PIECES:
        return PIECE
    if flags & (SECONDARY | SUPPLEMENTARY):
        return STRAY
    if not flags & PAIRED:
        return WHOLE
    if (flags & READS_AFTER != 0) == (flags & READS_BEFORE != 0):
        return STRAY
    return FIRST_OF_TWO if flags & READS_AFTER else SECOND_OF_TWO


cdef inline bint is_namesake(const Member* a, const Member* b) noexcept nogil:
    return a.hash.kept == b.hash.kept and equal(a.name, b.name)


cdef inline void add_member(Member* first, int share, Py_ssize_t index) noexcept nogil:
    first.shares |= PIECE if first.shares & share else share
    first.second = index
