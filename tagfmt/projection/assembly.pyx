"""What decoders share whose formats spread a read over several records."""

from libc.string cimport memset

from tagfmt.io.buffer cimport Buffer, new_buffer, written
from tagfmt.io.fail cimport fail
from tagfmt.io.span cimport span_of
from tagfmt.model.alignment cimport is_primary
from tagfmt.model.canonical cimport finish_tidied
from tagfmt.model.context cimport ORPHAN_SECONDARY, tally
from tagfmt.model.fields cimport add_field, take_field
from tagfmt.model.fragment cimport Fragment, before_first_read, next_read, sort_by_read
from tagfmt.model.pieces cimport borrow_seq, join_pieces
from tagfmt.model.tags cimport TAG_WORDS, add_tag, has_tag


cdef class PieceDecoder(Decoder):
    """Its `decode` leaves alignments tidied, pieces flagged 0x800, and SEQ empty where unknown.

    `keep_tags` is True or some tags. Fields in `consumed` are expressed by the alignment itself.
    """

    def __init__(self, keep_tags, consumed):
        self.keeps_introns = bool(keep_tags)
        if keep_tags is True:
            memset(&self.kept, 0xff, sizeof(TagSet))
        elif keep_tags:
            add_tags(&self.kept, keep_tags)
        add_tags(&self.consumed, consumed)

    cdef int leave_unread(self, TagSet* unwanted, needed) except -1:
        """Fill in the tags that are neither kept nor `needed` for decoding."""
        cdef TagSet wanted = self.kept
        cdef int word
        add_tags(&wanted, needed)
        for word in range(TAG_WORDS):
            unwanted.bits[word] = ~wanted.bits[word]
        return 0

    cdef int keep_fields(self, Span fields, Alignment* alignment, Context* context) except -1 nogil:
        cdef Buffer kept = new_buffer(context.arena)
        cdef Span field
        while fields.size:
            field = take_field(&fields)
            if has_tag(&self.consumed, field):
                continue
            if has_tag(&self.kept, field):
                add_field(&kept, field)
            else:
                add_tag(&context.left_out, field)
        alignment.fields = written(&kept)
        return 0

    cdef int assemble(self, Fragment* fragment, Context* context) except -1 nogil:
        cdef Alignment* alignment
        sort_by_read(fragment, context.arena)
        cdef Read read = before_first_read(fragment)
        while next_read(fragment, &read):
            if read.count > 1 or not is_primary(read.alignments[0]):
                self.prepare_read(read, context)
                join_pieces(read, context)
            for alignment in read.alignments[:read.count]:
                context.place = alignment.place
                if not alignment.dropped and has_seq(alignment, read.alignments[0], context):
                    self.finish_alignment(alignment, context)
                    finish_tidied(alignment, context)
        return 0

    cdef int prepare_read(self, Read read, Context* context) except -1 nogil:
        """Called before pieces are joined, unless the read has just its primary."""
        return 0

    cdef int finish_alignment(self, Alignment* alignment, Context* context) except -1 nogil:
        """Called once an alignment is whole and has its SEQ."""
        return 0


cdef int add_tags(TagSet* tags, names) except -1:
    for name in names:
        encoded = name.encode()
        add_tag(tags, span_of(encoded))
    return 0


cdef int has_seq(Alignment* alignment, const Alignment* first, Context* context) except -1 nogil:
    """Take a missing SEQ from the read's primary; failing that, reject the alignment."""
    if alignment.seq.size:
        return True
    if is_primary(alignment):
        fail("the read's primary record has no SEQ, and TAG needs the bases")
    if is_primary(first) and borrow_seq(alignment, first, context):
        return True
    alignment.dropped = alignment.rejected = True
    tally(context, ORPHAN_SECONDARY)
    return False
