"""GAM has no header: each record names its read group and its sample, in free text."""

cimport cython
from libc.stdint cimport int64_t

from tagfmt.formats.gam.framing cimport framed_size, message_of
from tagfmt.formats.gam.message cimport parse_message
from tagfmt.io.memory.buffer cimport Buffer, Scratch, new_buffer, put, put_then, reset, written
from tagfmt.io.memory.fail cimport fail_on
from tagfmt.io.memory.simd cimport all_between
from tagfmt.io.memory.span cimport after, at, find, span_of, starts_with, take, to_str

from tagfmt.errors import DataError

cdef enum:
    MOST_GROUPS = 10_000


@cython.final
cdef class DeclaredGroups:
    """`samples_by_id` has each of the `ids` with a dot and its sample after it."""

    def __init__(self):
        self.ids, self.samples_by_id = Names(), Names()

    def declare(self, str id, str sample):
        own, both = (each.encode("utf-8", "surrogateescape") for each in (id, f"{id}.{sample}"))
        self.ids.add(span_of(own))
        self.samples_by_id.add(span_of(both))

    def discover(self, records):
        """Declare the groups of some records, and give each one's ID, sample and text."""
        cdef Span id, rest = span_of(records)
        cdef Scratch scratch = Scratch()
        cdef Message message
        found = []
        while framed_size(rest) <= rest.size and len(found) < MOST_GROUPS:
            reset(&scratch.arena)
            try:
                parse_message(message_of(take(&rest, framed_size(rest))), &message)
                self.id_of(&message, &id, &scratch.arena)
            except DataError:
                continue  # to be reported when the record is decoded
            if id.size and self.ids.find(id) < 0:
                found.append((to_str(id), to_str(message.sample), to_str(message.read_group)))
                self.declare(*found[len(found) - 1][:2])
        return found

    cdef int id_of(self, const Message* message, Span* id, Arena* arena) except -1 nogil:
        """Empty for none. A group that another sample has already is ID.SAMPLE."""
        cdef Buffer both = new_buffer(arena)
        id[0] = id_in(message.read_group) if message.read_group.size else message.sample
        if message.sample.size and self.ids.find(id[0]) >= 0:
            put_then(&both, id[0], c".")
            put(&both, message.sample)
            if self.samples_by_id.find(written(&both)) < 0:
                id[0] = written(&both)
        if not (is_printable(id[0]) and is_printable(message.sample)):
            fail_on(id[0], "the read group '{text}' or its sample has a control code; rename it")
        return 0


cdef inline bint is_printable(Span text) noexcept nogil:
    return all_between(text.data, text.size, c" ", 255) and find(text, 127) == text.size


cdef Span id_in(Span text) noexcept nogil:
    """Users give vg an ID, or all the fields of an @RG line."""
    cdef Span word, rest = text
    while rest.size:
        word = take_word(&rest)
        if word.size > 3 and starts_with(word, "ID:"):
            return after(word, 3)
    return text


cdef Span take_word(Span* text) noexcept nogil:
    """Up to a space, a tab, a backslash and a t, or a comma before a field."""
    cdef int64_t size = 0
    while size < text.size and not (
        at(text[0], size) in b" \t" or starts_with(after(text[0], size), b"\\t")
        or (at(text[0], size) == c"," and at(text[0], size + 3) == c":")
    ):
        size += 1
    cdef Span word = take(text, size)
    take(text, 1 + starts_with(text[0], b"\\t"))
    return word
