"""Which optional fields a decoder carries over: what --keep-tags comes down to."""

cimport cython
from libc.string cimport memset

from tagfmt.io.memory.buffer cimport Buffer, new_buffer, written
from tagfmt.io.memory.span cimport span_of
from tagfmt.model.cigar cimport has_op
from tagfmt.model.context cimport INTRON_FORGOTTEN, tally
from tagfmt.model.fields cimport add_field, is_recomputed, take_field
from tagfmt.model.tags cimport TAG_WORDS, add_tag, has_tag
from tagfmt.projection.introns cimport lists_introns, remember_introns


@cython.final
cdef class FieldChoice:
    """`keep_tags` is the user's: True or some tags. Another option may have `needed` more.

    Introns are part of the alignment, and are kept unless they would be TAG's only tenth column.
    """

    def __init__(self, keep_tags, needed=(), is_for_tag=False):
        self.keeps_introns, self.keeps_all = bool(keep_tags) or not is_for_tag, keep_tags is True
        if keep_tags is True:
            memset(&self.kept, 0xff, sizeof(TagSet))
        elif keep_tags:
            add_tags(&self.kept, keep_tags)
        add_tags(&self.kept, needed)

    cdef int leave_unread(self, TagSet* unwanted, needed) except -1:
        """Fill in the tags that are neither kept nor `needed` for decoding."""
        cdef TagSet wanted = self.kept
        cdef int word
        add_tags(&wanted, needed)
        for word in range(TAG_WORDS):
            unwanted.bits[word] = ~wanted.bits[word]
        return 0

    cdef int keep(self, Span* fields, Context* context) except -1 nogil:
        cdef Buffer kept = new_buffer(context.arena)
        cdef Span field
        while fields.size:
            field = take_field(fields)
            if is_recomputed(field):
                continue
            if has_tag(&self.kept, field) or (lists_introns(field) and self.keeps_introns):
                add_field(&kept, field)
            else:
                add_tag(&context.left_out, field)
        fields[0] = written(&kept)
        return 0

    cdef int keep_introns(
        self, const Cigar* cigar, Alignment* alignment, Context* context
    ) except -1 nogil:
        """Those that are N in the input's CIGAR."""
        if not has_op(cigar, c"N"):
            return 0
        if self.keeps_introns:
            return remember_introns(cigar, alignment, context.arena)
        tally(context, INTRON_FORGOTTEN)
        return 0


cdef int add_tags(TagSet* tags, names) except -1:
    for name in names:
        encoded = name.encode()
        add_tag(tags, span_of(encoded))
    return 0
