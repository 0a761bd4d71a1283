"""GAF's path column: segments, stable intervals or a bare stable name."""

cimport cython
from libc.string cimport memset

from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.graph.segment_names cimport take_oriented_name
from tagfmt.io.buffer cimport extend, put_u64
from tagfmt.io.fail cimport fail_on
from tagfmt.io.span cimport after, at, find_last, nothing, part, take_byte, take_until, to_natural
from tagfmt.model.path cimport (
    Step, Walker, add_step, copy_bases, no_path, path_length, reverse_path, walk,
)
from tagfmt.model.sequences cimport checked_length, id_at

cdef extern from * nogil:
    int ACQUIRE "__ATOMIC_ACQUIRE"
    int RELEASE "__ATOMIC_RELEASE"
    void* load_pointer "__atomic_load_n"(void** place, int order)
    void store_pointer "__atomic_store_n"(void** place, void* pointer, int order)

cdef const char* WRONG_LENGTH = "the path is said to have {0} bases, but in the graph it has {1}"


cdef int refuse_graph(Span text, const char* problem, int64_t a, int64_t b) except -1 with gil:
    """Like `fail_on`, for a line that does not fit the graph."""
    message = <bytes>problem + (
        b"; pass -g with the graph that the reads were aligned to. vg writes its own node IDs, "
        b"which are not the GFA's segment names once it has cut long segments"
    )
    return fail_on(text, message, a, b)


@cython.final
cdef class PathReader:
    """`contigs` is by stable name. Each is indexed when a line first needs it."""

    def __init__(self, SegmentNames segments, contigs):
        cdef Py_ssize_t size = len(contigs) * sizeof(void*)
        self.segments, self.contig_names = segments, Names(contigs.keys())
        self.contigs, self.indexes, self.index_pointers = list(contigs.values()), [], Bytes()
        memset(extend(&self.index_pointers.buffer, size), 0, size)
        self.contig_lengths = Bytes()
        for contig in self.contigs:
            length = -contig.length if contig.is_partial else contig.length
            put_u64(&self.contig_lengths.buffer, <int64_t>length)

    cdef int read(
        self, Span text, int64_t length, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil:
        """The part from `start` to `end` of a path said to have `length` bases, or any if -1."""
        cdef Path whole = no_path()
        cdef bint reverse
        path[0] = no_path()
        if at(text, 0) not in b"<>":
            if self.contig_names.find(text) >= 0:
                self.check_contig_length(text, length)
                return self.add_stable(text, start, end, path, arena)
            self.add_oriented(text, False, &whole, arena)
        while at(text, 0) in b"<>":
            reverse = take_byte(&text) == c"<"
            self.add_oriented(take_oriented_name(&text), reverse, &whole, arena)
        if 0 <= length != path_length(&whole):
            refuse_graph(nothing(), WRONG_LENGTH, length, path_length(&whole))
        if end > path_length(&whole):
            refuse_graph(
                nothing(), "the edits run to base {0} of a path of {1}", end, path_length(&whole)
            )
        cdef Walker walker = walk(&whole)
        copy_bases(&walker, start, NULL, arena)
        return copy_bases(&walker, end - start, path, arena)

    cdef int check_contig_length(self, Span name, int64_t length) except -1 nogil:
        cdef const int64_t* lengths = <const int64_t*>self.contig_lengths.buffer.data
        cdef int64_t known = lengths[self.contig_names.find(name)]
        if length < -known if known < 0 else length != known:
            refuse_graph(nothing(), WRONG_LENGTH, length, max(known, -known))
        return 0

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
            refuse_graph(name, "the graph has no segment or stable sequence '{text}'", 0, 0)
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
            refuse_graph(name, "the graph does not have all of {text}:{0}-{1}", start, end)
        return 0

    cdef int index_contig(self, Py_ssize_t number) except -1 with gil:
        """Two workers may both do this; each index then stays alive, and either will do."""
        index = ContigIndex(self.segments.sequences, [self.contigs[number]])
        self.indexes.append(index)
        store_pointer(<void**>self.index_pointers.buffer.data + number, <void*>index, RELEASE)
        return 0
