"""The cs field, from which a read's aligned bases can be rebuilt."""

from libc.string cimport memset

from tagfmt.formats.gaf_gam.claim cimport UNSEEN
from tagfmt.formats.gaf_gam.segments cimport refuse_graph
from tagfmt.io.memory.buffer cimport extend, new_buffer, put, put_byte, put_number, written
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.simd cimport is_acgt
from tagfmt.io.memory.span cimport (
    after, at, is_letter, nothing, part, take, take_byte, take_natural,
)
from tagfmt.model.bases cimport clean_bases, is_all_acgt, reverse_complement
from tagfmt.model.cigar cimport Op, add_op, no_cigar

# One operation of a cs field, with whatever letters it has of the graph and of the read.
ctypedef struct Edit:
    Op op
    Span graph, read


cdef int parse_cs(Span text, Cigar* cigar, Arena* arena) except -1 nogil:
    cdef Span rest = text
    cdef Edit edit
    cigar[0] = no_cigar()
    while rest.size:
        if not take_edit(&rest, &edit):
            fail_on(text, "the cs field '{text}' is not a series of :n, *rq, +seq, -seq and =seq")
        add_op(cigar, edit.op.length, edit.op.code, arena)
    return 0


cdef inline bint take_edit(Span* text, Edit* edit) noexcept nogil:
    cdef char kind = take_byte(text)
    cdef Span letters = take_letters(text)
    if kind == c":" and letters.size == 0:
        edit[0] = Edit(Op(take_natural(text), c"="), letters, letters)
    elif kind == c"*" and letters.size == 2:
        edit[0] = Edit(Op(1, c"X"), part(letters, 0, 1), after(letters, 1))
    elif kind == c"+":
        edit[0] = Edit(Op(letters.size, c"I"), nothing(), letters)
    elif kind == c"-":
        edit[0] = Edit(Op(letters.size, c"D"), letters, nothing())
    elif kind == c"=":
        edit[0] = Edit(Op(letters.size, c"="), letters, letters)
    elif kind == c"~" and letters.size == 2:
        edit[0] = Edit(Op(take_natural(text), c"N"), letters, nothing())
        take_letters(text)
    else:
        edit[0] = Edit(Op(-1, 0), letters, letters)
    return 0 <= edit.op.length <= MAX_LENGTH


cdef inline Span take_letters(Span* text) noexcept nogil:
    cdef Py_ssize_t size = 0
    while is_letter(at(text[0], size)):
        size += 1
    return take(text, size)


cdef int spell_cs(Span text, Span path_bases, Span* read, Arena* arena) except -1 nogil:
    """The read's bases, from a field that `parse_cs` has passed and that must fit the path."""
    cdef Buffer spelled = new_buffer(arena)
    cdef Span under, rest = path_bases
    cdef Edit edit
    while text.size and take_edit(&text, &edit):
        under = take(&rest, 0 if edit.op.code == c"I" else edit.op.length)
        if contradicts(edit.graph, under):
            refuse_graph(
                edit.graph, "cs has '{text}' for the graph at base {0} of the alignment, which is "
                "not what the graph has there", under.data - path_bases.data + 1, 0,
            )
        if edit.op.code == c"=" and edit.read.size == 0:
            put_ambiguous_as_n(&spelled, under)
        else:
            put(&spelled, edit.read)
    read[0] = written(&spelled)
    return clean_cs_letters(read, arena)


cdef int sketch_cs(Span text, Span* read, Arena* arena) except -1 nogil:
    """The same without the graph, so that the bases which match it are UNSEEN."""
    cdef Buffer sketched = new_buffer(arena)
    cdef Edit edit
    while text.size and take_edit(&text, &edit):
        if edit.op.code == c"=" and edit.read.size == 0:
            memset(extend(&sketched, edit.op.length), UNSEEN, edit.op.length)
        else:
            clean_cs_letters(&edit.read, arena)
            put(&sketched, edit.read)
    read[0] = written(&sketched)
    return 0


cdef inline int clean_cs_letters(Span* letters, Arena* arena) except -1 nogil:
    if not clean_bases(letters, arena, False):
        fail("the cs field has a letter that is not a base")
    return 0


cdef inline bint contradicts(Span letters, Span graph_bases) noexcept nogil:
    """Aligners read every ambiguous base as N, so those contradict nothing."""
    cdef Py_ssize_t index
    cdef char letter, base
    for index in range(letters.size):
        letter, base = letters.data[index] & ~0x20, at(graph_bases, index)
        if letter != base and is_acgt(letter) and is_acgt(base):
            return True
    return False


cdef inline int put_ambiguous_as_n(Buffer* out, Span graph_bases) except -1 nogil:
    """The graph's bases as an aligner has them."""
    cdef Py_ssize_t index
    if is_all_acgt(graph_bases):
        return put(out, graph_bases)
    cdef char* bases = extend(out, graph_bases.size)
    for index in range(graph_bases.size):
        bases[index] = graph_bases.data[index] if is_acgt(graph_bases.data[index]) else c"N"
    return 0


cdef int cs_from_ds(Span* text, Arena* arena) except -1 nogil:
    """ds is cs with brackets around the bases over which a gap could slide."""
    cdef Buffer plain = new_buffer(arena)
    cdef Py_ssize_t index
    for index in range(text.size):
        if text.data[index] not in b"[]":
            put_byte(&plain, text.data[index])
    text[0] = written(&plain)
    return 0


cdef int direction_of_ds(Span text, Span path_bases, Arena* arena) except -1 nogil:
    """Backwards, it describes the other strand. Without the path's bases it fits either way."""
    cs_from_ds(&text, arena)
    cdef bint fits_forwards = letters_fit(text, path_bases, False, arena)
    cdef bint fits_backwards = letters_fit(text, path_bases, True, arena)
    return FITS_FORWARDS * fits_forwards | FITS_BACKWARDS * fits_backwards


cdef int letters_fit(Span cs, Span path_bases, bint is_backward, Arena* arena) except -1 nogil:
    cdef Py_ssize_t start, passed = 0
    cdef Span under
    cdef Edit edit
    while cs.size and take_edit(&cs, &edit):
        start = path_bases.size - passed - edit.graph.size if is_backward else passed
        under = part(path_bases, start, start + edit.graph.size)
        if is_backward:
            reverse_complement(&under, arena)
        if contradicts(edit.graph, under):
            return False
        passed += 0 if edit.op.code == c"I" else edit.op.length
    return True


cdef int put_cs(Buffer* out, const Cigar* cigar, Span read, Span path_bases) except -1 nogil:
    """In upper case, as vg compares the letters with the graph's."""
    cdef Span own, under
    cdef Py_ssize_t index
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        own = take(&read, 0 if op.code == c"D" else op.length)
        under = take(&path_bases, 0 if op.code == c"I" else op.length)
        if op.code == c"=":
            put_byte(out, c":")
            put_number(out, op.length)
        elif op.code == c"X":
            for index in range(op.length):
                put_byte(out, c"*")
                put_ambiguous_as_n(out, part(under, index, index + 1))
                put_byte(out, at(own, index))
        elif op.code == c"I":
            put_byte(out, c"+")
            put(out, own)
        else:
            put_byte(out, c"-")
            put_ambiguous_as_n(out, under)
    return 0
