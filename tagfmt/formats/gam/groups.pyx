"""From vg's groups of messages to records, which can be cut apart and moved.

A group is a count and that many items, each with its size. The first item may be a tag that says
what the others are.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from tagfmt.formats.gam.framing cimport frame_size, put_frame
from tagfmt.io.memory.buffer cimport Buffer, Bytes, put, put_raw
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.limits cimport MAX_RECORD_BYTES
from tagfmt.io.memory.span cimport (
    Span, equal, is_digit, is_letter, literal, part, read_ahead, span_of, take, take_byte,
    take_varint, to_bytes,
)

from tagfmt.errors import DataError

cdef enum:
    LONGEST_TAG = 25
    LONGEST_VARINT = 10
    MOST_EMPTY_GROUPS = 1000  # in a row; more are a stretch of zeros where a disk lost the data

# A message, or as much of it as one piece of the stream has.
ctypedef struct Excerpt:
    Span bytes
    Py_ssize_t message_size  # 0 unless the message starts here


@cython.final
cdef class Excerpts:
    """Where the messages are in a piece of the stream."""

    cdef object piece
    cdef Bytes items
    cdef readonly Py_ssize_t size  # as records

    def __init__(self, piece):
        self.piece, self.items = piece, Bytes()

    def write_records(self, room):
        cdef Span target = span_of(room)
        cdef Buffer out = Buffer(<char*>target.data, 0, target.size, NULL)
        cdef const Buffer* items = &self.items.buffer
        cdef Excerpt excerpt
        if target.size != self.size:
            raise ValueError("the room does not fit the records")
        with nogil:
            for excerpt in (<Excerpt*>items.data)[:items.size // sizeof(Excerpt)]:
                if excerpt.message_size:
                    put_frame(&out, excerpt.message_size)
                put(&out, excerpt.bytes)

    cdef int add(self, Excerpt excerpt) except -1 nogil:
        self.size += excerpt.bytes.size
        self.size += frame_size(excerpt.message_size) if excerpt.message_size else 0
        return put_raw(&self.items.buffer, &excerpt, sizeof(Excerpt))


@cython.final
cdef class GroupReader:
    """Takes a stream in pieces of any size."""

    cdef bytes unfinished  # the start of a count, size or tag
    cdef uint64_t items_left, bytes_left
    cdef bint is_at_first, is_skipping
    cdef int64_t messages, empty_groups
    cdef object fault  # held back, so that the records before it come first

    def __init__(self):
        self.unfinished = b""

    def read(self, piece):
        if self.fault:
            raise self.fault
        piece = self.unfinished + piece if self.unfinished else piece
        cdef Span rest = span_of(piece)
        cdef Excerpts found = Excerpts(piece)
        try:
            with nogil:
                while rest.size and self.advance(&rest, found):
                    pass
        except DataError as error:
            error.place, self.fault = f"record {self.messages + 1}", error
        self.unfinished = to_bytes(rest)
        return found

    def finish(self):
        if self.fault:
            raise self.fault
        if self.unfinished or self.items_left or self.bytes_left:
            number = self.messages + (self.is_skipping or not self.bytes_left)
            raise DataError(
                "the file is truncated here; fetch or make it again", place=f"record {number}"
            )

    cdef int advance(self, Span* rest, Excerpts found) except -1 nogil:
        """Tell whether there was enough to go on with."""
        if self.bytes_left:
            return self.take_body(rest, 0, found)
        return self.start_item(rest, found) if self.items_left else self.start_group(rest)

    cdef int take_body(self, Span* rest, Py_ssize_t message_size, Excerpts found) except -1 nogil:
        cdef Span body = take(rest, self.bytes_left)
        self.bytes_left -= body.size
        read_ahead(rest[0], body.size)
        if not self.is_skipping:
            found.add(Excerpt(body, message_size))
        return True

    cdef int start_group(self, Span* rest) except -1 nogil:
        cdef uint64_t count
        if not take_count(rest, &count):
            return False
        self.items_left, self.is_at_first, self.is_skipping = count, True, False
        self.empty_groups = 0 if count else self.empty_groups + 1
        if self.empty_groups > MOST_EMPTY_GROUPS:
            fail("the file has only zeros here; it is corrupt, so fetch or make it again")
        return True

    cdef int start_item(self, Span* rest, Excerpts found) except -1 nogil:
        cdef Span ahead = rest[0]
        cdef uint64_t size
        if not take_count(&ahead, &size):
            return False
        if size > MAX_RECORD_BYTES - 16 or (size == 0 and not self.is_skipping):
            fail(
                "the record is empty, or larger than the limit of {0} MB; the file is corrupt, "
                "so fetch or make it again", MAX_RECORD_BYTES >> 20,
            )
        cdef bint may_be_tag = self.is_at_first and size <= LONGEST_TAG
        if may_be_tag and ahead.size < <int64_t>size:
            return False
        if may_be_tag and is_group_tag(part(ahead, 0, size)):
            self.is_skipping = is_skipped_tag(take(&ahead, size))
        else:
            self.bytes_left = size
            self.messages += not self.is_skipping
            self.take_body(&ahead, size, found)
        rest[0], self.is_at_first = ahead, False
        self.items_left -= 1
        return True


cdef inline int take_count(Span* rest, uint64_t* count) except -1 nogil:
    if take_varint(rest, count):
        return True
    if rest.size >= LONGEST_VARINT:
        fail("a count or size has no end; the file is corrupt, so fetch or make it again")
    return False


cdef bint is_group_tag(Span item) noexcept nogil:
    """An Alignment never is, as its keys are not letters."""
    cdef char byte
    while item.size:
        byte = take_byte(&item)
        if not (is_letter(byte) or is_digit(byte) or byte in b"._"):
            return False
    return True


cdef int is_skipped_tag(Span tag) except -1 nogil:
    if equal(tag, literal("GAM")) or equal(tag, literal("vg.Alignment")):
        return False
    if equal(tag, literal("MGAM")) or equal(tag, literal("vg.MultipathAlignment")):
        fail("these are multipath alignments (GAMP); make GAM of them with: vg view -K -G")
    if not equal(tag, literal("PARAMS_JSON")):
        fail_on(tag, "this is vg's {text} data, not alignments; give a GAM or GAF file")
    return True
