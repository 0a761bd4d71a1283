"""TAG text as plain Python values, through the same code that the commands run."""

from cpython.object cimport Py_TYPE, PyTypeObject
from libc.string cimport memset

from tagfmt.formats.tag.decoder cimport TagDecoder
from tagfmt.formats.tag.syntax cimport parse_tag, read_path
from tagfmt.io.memory.buffer cimport Scratch
from tagfmt.io.memory.span cimport Span, span_of, to_bytes, to_natural, to_str
from tagfmt.model.alignment cimport NO_NUMBER, PAIRED, Alignment, clear
from tagfmt.model.canonical cimport finish_tidied
from tagfmt.model.cigar cimport Cigar, Op
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment, no_fragment
from tagfmt.model.mates cimport link_mates
from tagfmt.model.path cimport Path, Step
from tagfmt.model.sequences cimport Sequences
from tagfmt.records.columns cimport read_cigar
from tagfmt.records.kernel cimport Kernel

cdef extern from "Python.h":
    object PyType_GenericAlloc(PyTypeObject* kind, Py_ssize_t items)
    void* PyType_GetSlot(PyTypeObject* kind, int slot)
    int Py_tp_descr_set

ctypedef int (*Setter)(object, object, object) except -1


cdef list steps_of(const Path* path):
    cdef Step step
    return [
        (step.sequence, step.offset, step.length, "-" if step.reverse else "+")
        for step in path.steps[:path.count]
    ]


cdef list ops_of(const Cigar* cigar):
    cdef Op op
    return [(op.length, chr(op.code)) for op in cigar.ops[:cigar.count]]


cdef object mapq_of(Span text):
    if text.size == 0:
        return None
    return to_natural(text) if to_natural(text) >= 0 else float(to_bytes(text))


cdef object read_number_of(const Alignment* alignment):
    return None if alignment.read_number == NO_NUMBER else alignment.read_number


cdef tuple columns_of(const Alignment* alignment):
    return (
        to_str(alignment.name),
        read_number_of(alignment),
        alignment.flags,
        steps_of(&alignment.path),
        mapq_of(alignment.mapq),
        ops_of(&alignment.cigar),
        None if alignment.next.sequence < 0 else (alignment.next.sequence, alignment.next.offset),
        to_str(alignment.seq),
        to_str(alignment.qual) or None,
        tuple(to_str(alignment.fields).split("\t")) if alignment.fields.size else (),
    )


def parse_steps(bytes text):
    cdef Scratch scratch = Scratch()
    cdef Alignment alignment
    read_path(span_of(text), &alignment, &scratch.arena)
    return steps_of(&alignment.path)


def parse_ops(bytes text):
    cdef Scratch scratch = Scratch()
    cdef Cigar cigar
    read_cigar(span_of(text), &cigar, &scratch.arena)
    return ops_of(&cigar)


def parse_columns(bytes line):
    cdef Scratch scratch = Scratch()
    cdef Alignment alignment
    parse_tag(span_of(line), &alignment, &scratch.arena)
    return columns_of(&alignment)


def canonical_columns(bytes line, Sequences graph):
    """The fields that come from a mate stay as they are."""
    cdef Scratch scratch = Scratch()
    cdef Fragment fragment = no_fragment()
    cdef Alignment alignment
    cdef Context context
    memset(&context, 0, sizeof(Context))
    context.arena = &scratch.arena
    context.graph = &graph.table if graph is not None else NULL
    clear(&alignment)
    TagDecoder().decode(span_of(line), &alignment, &context)
    finish_tidied(&alignment, &context)
    if not alignment.flags & PAIRED:
        fragment.alignments, fragment.count = &alignment, 1
        link_mates(&fragment, &context)
    return columns_of(&alignment)


cdef class ColumnReader(Kernel):
    """Makes `rows`: the columns of each record of a TAG chunk."""

    cdef readonly list rows

    def __init__(self, file_info):
        super().__init__(file_info)
        self.rows = []

    cdef int consume(self) except -1 nogil:
        with gil:  # once, as every record needs it
            return Kernel.consume(self)

    cdef int handle(self) except -1 nogil:
        cdef Alignment alignment
        if not self.record.is_aside:
            parse_tag(self.record.data, &alignment, self.context.arena)
            with gil:
                self.rows.append(self.row_of(&alignment))
        return 0

    cdef object row_of(self, const Alignment* alignment):
        return columns_of(alignment)


cdef class LazyReader(ColumnReader):
    """Makes each row an instance of `kind`, with its checked line and its cheapest fields set."""

    cdef object kind, line, name, read_number, flags, mapq

    def __init__(self, file_info, kind):
        super().__init__(file_info)
        self.kind, self.line, self.name = kind, kind._line, kind.name
        self.read_number, self.flags, self.mapq = kind.read_number, kind.flags, kind.mapq

    cdef object row_of(self, const Alignment* alignment):
        row = PyType_GenericAlloc(<PyTypeObject*>self.kind, 0)
        fill_slot(self.line, row, to_bytes(self.record.data))
        fill_slot(self.name, row, to_str(alignment.name))
        fill_slot(self.read_number, row, read_number_of(alignment))
        fill_slot(self.flags, row, alignment.flags)
        fill_slot(self.mapq, row, mapq_of(alignment.mapq))
        return row


cdef inline int fill_slot(object slot, object row, object value) except -1:
    """Through its descriptor, without the look-up of a name."""
    return (<Setter>PyType_GetSlot(Py_TYPE(slot), Py_tp_descr_set))(slot, row, value)


cdef class Rows:
    """A base for an iterator, so that no Python code runs for each of its `_rows`."""

    cdef public object _rows
    cdef bint is_busy

    def __iter__(self):
        return self

    def __next__(self):
        if self.is_busy:  # itertools.chain would take its generator's refusal for the end
            raise ValueError("the reader is in use by another thread; give each its own")
        self.is_busy = True
        try:
            return next(self._rows)
        finally:
            self.is_busy = False
