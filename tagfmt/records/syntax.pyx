"""What can be told of a format's records without decoding them, for jobs that only move them."""

from libc.stdint cimport INT64_MAX

from tagfmt.io.memory.buffer cimport put_number_then
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport after, after_columns, find, part, take_until, to_integer
from tagfmt.model.fields cimport find_field


cdef class Syntax:
    """Each format overrides what differs from lines of tab-separated text that start with a name.

    A format of binary records sets `is_binary`.
    """

    cdef int64_t record_size(self, Span data) noexcept nogil:
        """Of the binary record that `data` starts with.

        More than `data` has if that is too short to tell; INT64_MAX if it is impossible.
        """
        return INT64_MAX

    cdef Span name_of(self, Span record) noexcept nogil:
        """That of the record's fragment."""
        return part(record, 0, find(record, c"\t"))

    cdef Span trim(self, Span line) noexcept nogil:
        return without_spaces(line)

    cdef bint is_aside(self, Span line) noexcept nogil:
        """Asked only of a line that starts with @, # or *."""
        return at(line, 0) != c"*"

    cdef int treat_aside(self, Span line) except -1 nogil:
        """Returns an Aside."""
        return KEEP_ASIDE if at(line, 0) == c"#" else DROP_ASIDE

    cdef bint is_given_read(self, Span record) noexcept nogil:
        """Whether it stands for a record of --reads, and so is not the file's own."""
        return False

    cdef int linking_flags(self, Span record) noexcept nogil:
        """SAM's flags and LISTS_PIECES, if a glance shows them. They are only ever a hint."""
        return UNTOLD_FLAGS

    cdef Span fields_of(self, Span record) noexcept nogil:
        """The optional fields, with which a line ends."""
        return after(record, record.size)

    cdef int put_with_flag(self, Buffer* out, Span record, int flag, bint is_set) except -1 nogil:
        """A format without SAM's flags has the record as it is."""
        if self.flags_column == 0:
            return put_record(self, out, record)
        cdef Span rest = after_columns(record, self.flags_column)
        cdef Span start = part(record, 0, record.size - rest.size)
        cdef int64_t flags = 0
        to_integer(take_until(&rest, c"\t"), &flags)
        if (flags & flag != 0) == is_set:
            return put_record(self, out, record)
        put(out, start)
        put_number_then(out, flags ^ flag, c"\t")
        return put_record(self, out, rest)

    cdef int read_as_sam(
        self, Span data, bint with_bases, Linear* record, Context* context
    ) except -1 nogil:
        """For formats whose records say all of themselves. `field_of` has the optional fields."""
        return fail("records of this format must be decoded to tell that")

    cdef int read_core(
        self, Span record, Detail detail, Core* core, Context* context
    ) except -1 nogil:
        """For formats that can be sorted."""
        return fail("records of this format cannot be sorted or selected")

    cdef int field_of(
        self, Span record, const char* tag, Span* field, Context* context
    ) except -1 nogil:
        """The whole optional field with a tag, as SAM's text; empty if there is none."""
        field[0] = find_field(self.fields_of(record), tag)
        return 0


cdef Span without_spaces(Span line) noexcept nogil:
    while at(line, line.size - 1) in b"\r\t ":
        line.size -= 1
    return line
