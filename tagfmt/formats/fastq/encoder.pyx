"""FASTQ out: each read as it was sequenced."""

from libc.string cimport memset

from tagfmt.io.memory.buffer cimport Buffer, extend, put, put_byte, put_text, put_then
from tagfmt.model.alignment cimport REVERSE, Alignment, turn
from tagfmt.model.context cimport HARD_CLIPPED, Context, tally
from tagfmt.model.fields cimport find_own_field, remove_field
from tagfmt.model.fragment cimport Fragment, Read, before_first_read, next_read
from tagfmt.model.pieces cimport read_length
from tagfmt.records.codec cimport Encoder
from tagfmt.records.read_names cimport put_mate_name


cdef class FastqEncoder(Encoder):
    """If it `splits_pairs`, whole pairs go to the two side outputs, and the rest to the main."""

    cdef bint splits_pairs, writes_fields

    def __init__(self, splits_pairs=False, writes_fields=False):
        self.splits_pairs, self.writes_fields = splits_pairs, writes_fields

    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        cdef Read read = before_first_read(fragment)
        cdef bint is_parted, is_pair = fragment.read_count == 2
        cdef Alignment* primary
        cdef int records = 0
        while next_read(fragment, &read):
            primary = read.alignments[0].primary
            if primary and not primary.is_unselected:
                is_parted = self.splits_pairs and is_pair and primary.mate != NULL and (
                    not primary.mate.is_unselected
                )
                self.put_read(
                    context.sides[primary.read_number] if is_parted else out,
                    primary, primary.read_number if is_pair else -1, context,
                )
                records += 1
        return records

    cdef int put_read(
        self, Buffer* out, Alignment* read, int suffix, Context* context
    ) except -1 nogil:
        if read.flags & REVERSE:
            turn(read, context)
        if read_length(read) > read.seq.size:
            tally(context, HARD_CLIPPED)
        put_byte(out, c"@")
        put_mate_name(out, read.name, suffix)
        if self.writes_fields:
            remove_field(&read.fields, find_own_field(read.fields, "gr"), context.arena)
        if self.writes_fields and read.fields.size:
            put_byte(out, c"\t")
            put(out, read.fields)
        put_byte(out, c"\n")
        put(out, read.seq)
        put_text(out, "\n+\n")
        if read.qual.size == 0:
            memset(extend(out, read.seq.size), c'"', read.seq.size)  # quality 1, as in samtools
        return put_then(out, read.qual, c"\n")
