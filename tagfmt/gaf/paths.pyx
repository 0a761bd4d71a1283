"""GAF's path column: segments, stable intervals or a bare stable name."""

cimport cython
from libc.string cimport memset

from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.graph.segment_names cimport take_oriented_name
from tagfmt.io.buffer cimport extend
from tagfmt.io.fail cimport fail, fail_on
from tagfmt.io.span cimport after, at, find_last, part, take_byte, take_until, to_natural
from tagfmt.model.path cimport (
    Step, Walker, add_step, copy_bases, no_path, path_length, reverse_path, walk,
)
from tagfmt.model.sequences cimport checked_length, id_at

cdef extern from * nogil:
    int ACQUIRE "__ATOMIC_ACQUIRE"
    int RELEASE "__ATOMIC_RELEASE"
    void* load_pointer "__atomic_load_n"(void** place, int order)
    void store_pointer "__atomic_store_n"(void** place, void* pointer, int order)


@cython.final
cdef class PathReader:
    """`contigs` is by stable name. Each is indexed when a line first needs it."""

    def __init__(self, SegmentNames segments, contigs):
        cdef Py_ssize_t size = len(contigs) * sizeof(void*)
        self.segments, self.contig_names = segments, Names(contigs.keys())
        self.contigs, self.indexes, self.index_pointers = list(contigs.values()), [], Bytes()
        memset(extend(&self.index_pointers.buffer, size), 0, size)

    cdef int read(
        self, Span text, int64_t length, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil:
        """The part from `start` to `end` of a path that is said to have `length` bases."""
        cdef Path whole = no_path()
        cdef bint reverse
        path[0] = no_path()
        if at(text, 0) not in b"<>":
            if self.contig_names.find(text) >= 0:
                return self.add_stable(text, start, end, path, arena)
            self.add_oriented(text, False, &whole, arena)
        while at(text, 0) in b"<>":
            reverse = take_byte(&text) == c"<"
            self.add_oriented(take_oriented_name(&text), reverse, &whole, arena)
        if path_length(&whole) != length:
            fail(
                "the path is said to have {0} bases, but in the graph it has {1}; "
                "pass -g with the graph that the reads were aligned to",
                length, path_length(&whole),
            )
        cdef Walker walker = walk(&whole)
        copy_bases(&walker, start, NULL, arena)
        return copy_bases(&walker, end - start, path, arena)

    cdef int add_oriented(self, Span name, bint reverse, Path* path, Arena* arena) except -1 nogil:
        cdef int64_t index = self.segments.index(name)
        cdef Step step
        if index >= 0:
            step.sequence = id_at(&self.segments.sequences.table, index)
            step.offset, step.length = 0, checked_length(&self.segments.sequences.table, index)
            step.reverse = reverse
            return add_step(path, step, arena)
        cdef Py_ssize_t colon = find_last(name, c":")
        cdef Span interval = after(name, colon + 1)
        cdef int64_t start = to_natural(take_until(&interval, c"-")), end = to_natural(interval)
        cdef Path stable = no_path()
        if colon < 0 or not 0 <= start <= end or self.contig_names.find(part(name, 0, colon)) < 0:
            fail_on(
                name,
                "the graph has no segment or stable sequence '{text}'; "
                "pass -g with the graph that the reads were aligned to",
            )
        self.add_stable(part(name, 0, colon), start, end, &stable, arena)
        if reverse:
            reverse_path(&stable)
        for step in stable.steps[:stable.count]:
            add_step(path, step, arena)
        return 0

    cdef int add_stable(
        self, Span name, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil:
        cdef Py_ssize_t number = self.contig_names.find(name)
        cdef void** pointers = <void**>self.index_pointers.buffer.data
        if load_pointer(&pointers[number], ACQUIRE) == NULL:
            self.index_contig(number)
        if not (<ContigIndex>pointers[number]).lift(0, start, end, path, arena):
            fail_on(
                name,
                "the graph does not have all of {text}:{0}-{1}; "
                "pass -g with the graph that the reads were aligned to",
                start, end,
            )
        return 0

    cdef int index_contig(self, Py_ssize_t number) except -1 with gil:
        """Two workers may both do this; each index then stays alive, and either will do."""
        index = ContigIndex(self.segments.sequences, [self.contigs[number]])
        self.indexes.append(index)
        store_pointer(<void**>self.index_pointers.buffer.data + number, <void*>index, RELEASE)
        return 0
