"""From the names in a path to the graph's sequences, through the segments they were cut from."""

cimport cython

from tagfmt.graph.segment_names cimport as_id
from tagfmt.io.memory.atomic cimport ACQUIRE, RELEASE, load_pointer, store_pointer
from tagfmt.io.memory.buffer cimport Buffer, new_buffer, put_number, written
from tagfmt.io.memory.fail cimport GRAPH_MISFIT, GRAPH_NEEDED, fail, fail_as
from tagfmt.io.memory.span cimport nothing
from tagfmt.model.path cimport add_step, part_of
from tagfmt.model.sequences cimport checked_length, id_at, index_holding, index_of

cdef SequenceTable NO_GRAPH  # the table of every Segment that is found without one


cdef int refuse_graph(Span text, const char* problem, int64_t a, int64_t b) except -1 with gil:
    """Like `fail_on`, for a line that does not fit the graph."""
    message = <bytes>problem + (
        b"; pass -g with the graph that the reads were aligned to. vg writes its own node IDs, "
        b"which are not the GFA's segment names once it has cut long segments; a GBZ has both, "
        b"and --coordinates says which is meant"
    )
    return fail_as(GRAPH_MISFIT, text, message, a, b)


cdef int ask_for_graph(Span text, const char* problem) except -1 with gil:
    message = <bytes>problem + b"; pass it with -g"
    return fail_as(GRAPH_NEEDED, text, message)


cdef int check_strand_is_known(const Path* stand_in) except -1 nogil:
    """It follows from the IDs at a path's ends, and where they are one, from the offsets."""
    if stand_in.count < 2:
        return 0
    cdef Step first = stand_in.steps[0], last = stand_in.steps[stand_in.count - 1]
    if first.sequence == last.sequence and (
        first.reverse != last.reverse or max(first.offset, last.offset) > MAX_LENGTH
    ):
        ask_for_graph(nothing(), "the path comes back to its first node, so 0x10 needs the graph")
    return 0


@cython.final
cdef class SegmentFinder:
    """Names are those of the `nodes`; or else of the segments, which are read if a path has one.

    Without `nodes`, every name is found: as the ID that it is or, unless it `needs_ids`, as 0.
    """

    def __init__(self, SegmentNames nodes, read_names=None, needs_ids=True):
        import threading

        self.nodes, self.needs_ids = nodes, needs_ids
        self.node_table = &NO_GRAPH if nodes is None else &nodes.sequences.table
        self.read_names, self.lock = read_names, threading.Lock()

    cdef int by_name(self, Span name, Segment* segment) except -1 nogil:
        """Tell whether there is one."""
        if self.nodes is None:
            if as_id(name) < 0 and self.needs_ids:
                ask_for_graph(name, "'{text}' is no node ID, so 0x10 needs the graph")
            return suppose_node(max(as_id(name), 0), segment)
        if load_pointer(&self.has_names, ACQUIRE) == NULL:
            self.load_names()
        return describe_segment(&self.names.sequences.table, self.names.index(name), segment)

    cdef bint has_numbered_nodes(self) noexcept nogil:
        """Whether a node's ID is that of a sequence in `node_table`."""
        return self.nodes is not None and self.nodes.names is None

    cdef bint goes_by_id(self) noexcept nogil:
        """Whether a name is just the ID of a node."""
        return self.read_names is None and self.has_numbered_nodes()

    cdef int by_node_id(self, int64_t id, Segment* segment, Arena* arena) except -1 nogil:
        cdef Buffer name
        if self.nodes is None:
            return id >= 0 and suppose_node(id, segment)
        if self.has_numbered_nodes():
            return describe_segment(self.node_table, index_of(self.node_table, id), segment)
        name = new_buffer(arena)
        put_number(&name, id)
        return describe_segment(self.node_table, self.nodes.index(written(&name)), segment)

    cdef int load_names(self) except -1 with gil:
        with self.lock:
            if self.names is None:
                self.names = self.read_names() if self.read_names else self.nodes
        store_pointer(&self.has_names, <void*>self.names, RELEASE)
        return 0

    cdef int add_bases(
        self, const Segment* segment, int64_t start, int64_t length, Path* path, Arena* arena
    ) except -1 nogil:
        """Some of a segment's, counted in the direction that it is walked."""
        cdef Step step = part_of(Step(0, 0, segment.length, segment.reverse), start, length)
        if segment.table == self.node_table:
            step.sequence = id_at(self.node_table, segment.index)
            return add_step(path, step, arena)
        step.offset += segment.table.starts[segment.index]
        cdef int64_t base = step.offset + length - 1 if step.reverse else step.offset
        return add_nodes(
            self.node_table, node_holding(self.node_table, segment, base), step, path, arena
        )


cdef inline int describe_segment(
    const SequenceTable* table, int64_t index, Segment* segment
) except -1 nogil:
    if index < 0:
        return False
    segment.table, segment.index, segment.length = table, index, checked_length(table, index)
    return True


cdef inline bint suppose_node(int64_t id, Segment* segment) noexcept nogil:
    segment.table, segment.index, segment.length = &NO_GRAPH, id, MAX_LENGTH
    return True


cdef int64_t node_holding(
    const SequenceTable* nodes, const Segment* segment, int64_t base
) noexcept nogil:
    """Every segment has a node, so one's nodes are no further on than cutting has added nodes."""
    cdef int64_t last = min(segment.index + nodes.count - segment.table.count, nodes.count - 1)
    return index_holding(nodes, base, min(segment.index, last), last)


cdef int add_nodes(
    const SequenceTable* nodes, int64_t index, Step bases, Path* path, Arena* arena
) except -1 nogil:
    """`bases` counts through all of the graph's, and begins in the node with `index`."""
    cdef int64_t start, end, left = bases.length
    while left > 0:
        if not 0 <= index < nodes.count:
            fail("the graph's segments do not fit its nodes; it is corrupt")
        start = max(bases.offset - nodes.starts[index], 0)
        end = min(bases.offset + bases.length - nodes.starts[index], checked_length(nodes, index))
        if start < end:
            add_step(path, Step(id_at(nodes, index), start, end - start, bases.reverse), arena)
            left -= end - start
        index += -1 if bases.reverse else 1
    return 0
