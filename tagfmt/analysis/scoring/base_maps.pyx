"""Primary alignments boiled down to what compare needs, and keyed for the sorter by their read."""

from tagfmt.io.memory.buffer cimport Buffer, put_number, put_raw, put_then
from tagfmt.io.sorting.blocks cimport Entry, sorted_block
from tagfmt.io.sorting.ordering cimport TOGETHER
from tagfmt.model.alignment cimport PAIRED, REVERSE, SECONDARY, Alignment, linear_mapq
from tagfmt.model.cigar cimport is_aligned, reverse_cigar
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment, read_index
from tagfmt.model.matches cimport count_matches, identity_percent
from tagfmt.model.path cimport Walker, next_stretch, reverse_path, walk
from tagfmt.records.codec cimport Encoder
from tagfmt.records.kernel cimport Kernel
from tagfmt.records.read_names cimport mate_suffix, without_suffix


cdef class Mapper(Encoder):
    """Writes base maps numbered `run`, with their keys and entries as the side outputs."""

    cdef int64_t run

    def __init__(self, int64_t run):
        self.run = run

    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        cdef Buffer* keys = context.sides[0]
        cdef Py_ssize_t index
        cdef Entry entry
        for index in range(fragment.count):
            if not (
                fragment.alignments[index].flags & SECONDARY
                or fragment.alignments[index].is_unselected
            ):
                entry = Entry(keys.size, 0, out.size, 0, self.run)
                put_key(keys, &fragment.alignments[index])
                put_base_map(out, &fragment.alignments[index])
                entry.key_size = keys.size - entry.key_at
                entry.record_size = out.size - entry.record_at
                put_raw(context.sides[1], &entry, sizeof(Entry))
        return fragment.count


def block_of(Kernel kernel):
    """What a Mapper wrote, for the sorter."""
    return sorted_block(kernel.trimmed(), kernel.sides[0], kernel.sides[1], TOGETHER)


cdef int put_key(Buffer* out, const Alignment* read) except -1 nogil:
    """The name, a tab and the read's number, which is also how the read is shown."""
    if read.flags & PAIRED:
        put_then(out, read.name, c"\t")
        return put_number(out, read_index(read))
    put_then(out, without_suffix(read.name), c"\t")
    return put_number(out, max(mate_suffix(read.name), 0))


cdef int put_base_map(Buffer* out, Alignment* read) except -1 nogil:
    cdef Heading heading = Heading(
        linear_mapq(read.mapq), identity_percent(count_matches(&read.cigar))
    )
    cdef int64_t start = 0, end = 0
    cdef Py_ssize_t index
    put_raw(out, &heading, sizeof(Heading))
    if read.flags & REVERSE:
        reverse_path(&read.path)
        reverse_cigar(&read.cigar)
    cdef Walker walker = walk(&read.path)
    for index in range(read.cigar.count):
        end += read.cigar.ops[index].length
        if not is_aligned(read.cigar.ops[index].code):
            start = end
        elif index + 1 == read.cigar.count or not is_aligned(read.cigar.ops[index + 1].code):
            while start < end:
                start += put_stretch(out, start, next_stretch(&walker, end - start))
    return 0


cdef int64_t put_stretch(Buffer* out, int64_t start, Step step) except -1 nogil:
    cdef int64_t last = step.offset + step.length - 1
    cdef int64_t diagonal = last + start if step.reverse else step.offset - start
    cdef Diagonal stretch = Diagonal(start, step.length, step.sequence, diagonal, step.reverse)
    put_raw(out, &stretch, sizeof(Diagonal))
    return step.length
