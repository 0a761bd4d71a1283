"""A decoder is the home of its format's rules. What it refuses or repairs is a finding."""

from tagfmt.analysis.validation.log cimport Rule
from tagfmt.analysis.validation.quirks cimport log_quirk
from tagfmt.io.memory.buffer cimport new_buffer, put_raw, reset
from tagfmt.io.memory.span cimport nothing
from tagfmt.model.context cimport TALLIES, Tally
from tagfmt.model.fragment cimport add_alignment, no_fragment, remove_dropped
from tagfmt.model.mates cimport link_mates
from tagfmt.records.chunks cimport Chunk
from tagfmt.records.read_names cimport is_same_fragment
from tagfmt.records.syntax cimport Record, next_record

from tagfmt.errors import DataError, GraphMisfit, GraphNeeded, ReadMisfit, Unconvertible

cdef dict RULES_BY_ERROR = {
    GraphMisfit: (Rule.GRAPH_MISMATCH, b"a path and edits that fit the graph"),
    ReadMisfit: (Rule.READ_MISMATCH, b"a line that fits its read in --reads"),
    GraphNeeded: (Rule.NEEDS_GRAPH, b"the graph, without which the record is not checked further"),
    Unconvertible: (Rule.UNCONVERTIBLE, b"all that TAG needs, if the record is to be converted"),
}
cdef tuple OF_A_RECORD = (Rule.MALFORMED_RECORD, b"a record as its format describes one")
cdef tuple OF_A_FRAGMENT = (Rule.FRAGMENT_CONFLICT, b"records of one name that fit together")


cdef class DecodingChecker(Checker):
    """Decodes a chunk of whole fragments as a conversion would, and writes nothing."""

    def __init__(self, file_info, examples, Sequences graph, Decoder decoder):
        super().__init__(file_info, examples)
        self.decoder, self.graph, self.name = decoder, graph, nothing()
        self.context.graph = &graph.table if graph is not None else NULL

    def check(self, Chunk chunk):
        self.cursor = chunk.cursor()
        self.start_fragment()
        while True:
            try:
                with nogil:
                    self.consume()
                return
            except DataError as error:
                self.note_refusal(error)

    cdef int consume(self) except -1 nogil:
        while self.is_pending or next_record(self.syntax, &self.cursor, &self.record):
            if self.record.is_aside:
                self.keeps_aside()
            else:
                self.handle()
        return self.flush()

    cdef int handle(self) except -1 nogil:
        cdef Span name = self.syntax.name_of(self.record.data)
        if not is_same_fragment(name, self.name):
            self.is_pending = True
            self.flush()
            self.name, self.is_pending = name, False
        if not self.syntax.is_given_read(self.record.data):
            self.count_record()
            put_raw(&self.members, &self.record, sizeof(Record))
        self.context.place = self.record.number
        self.check_record()
        return self.note_quirks()

    cdef int check_record(self) except -1 nogil:
        cdef Alignment alignment
        self.start_line(&alignment)
        alignment.name = self.name
        self.decoder.decode(self.record.data, &alignment, &self.context)
        return add_alignment(&self.fragment, &alignment, self.context.arena)

    cdef int check_together(self) except -1 nogil:
        if self.fragment.count:
            self.context.place = self.fragment.alignments[0].place
            self.decoder.assemble(&self.fragment, &self.context)
            remove_dropped(&self.fragment)
            link_mates(&self.fragment, &self.context)
        return 0

    cdef int flush(self) except -1 nogil:
        self.is_assembling = True
        self.check_together()
        self.note_quirks()
        self.start_fragment()
        return 0

    cdef void start_fragment(self) noexcept nogil:
        reset(self.context.arena)
        self.fragment, self.members = no_fragment(), new_buffer(self.context.arena)
        self.is_whole, self.is_assembling = True, False

    cdef bint find_member(self, int64_t place, Alignment* blamed) noexcept nogil:
        """The fragment's record at a place, or else its first. Tell whether it has any."""
        cdef const Record* members = <const Record*>self.members.data
        cdef Py_ssize_t index = self.members.size // sizeof(Record) - 1
        if index < 0:
            return False
        while index and members[index].number != place:
            index -= 1
        self.start_line(blamed)
        blamed.record, blamed.place = members[index].data, members[index].number
        return True

    cdef int note_quirks(self) except -1 nogil:
        """Turn the tallies into findings, and clear them."""
        cdef Alignment blamed
        cdef int what
        if self.context.graph == NULL or self.context.graph.bases == NULL:
            self.context.tallies[<int>Tally.STALE_PATH] = 0  # only the real graph can tell
        for what in range(<int>TALLIES):
            if self.context.tallies[what] and (
                self.find_member(self.context.tally_places[what], &blamed)
            ):
                for _ in range(self.context.tallies[what]):
                    log_quirk(<Tally>what, &blamed, self.is_whole, self.log)
            self.context.tallies[what] = 0
        return 0

    cdef int note_refusal(self, error) except -1:
        """A fault of --reads alone is none of the file's, and ends the run."""
        cdef Alignment blamed
        cdef bint is_own = not self.syntax.is_given_read(self.record.data)
        self.start_line(&blamed)
        if self.is_assembling:
            is_own = self.find_member(self.context.place, &blamed)
        if error.file or not is_own:
            raise error if error.file else self.file_info.locate(error, self.context.place)
        rule, expected = RULES_BY_ERROR.get(
            type(error), OF_A_FRAGMENT if self.is_assembling else OF_A_RECORD
        )
        self.log.add_message(rule, &blamed, error.problem, expected)
        self.is_whole = False
        self.note_quirks()
        if self.is_assembling:
            self.start_fragment()
        return 0
