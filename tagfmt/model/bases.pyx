"""Reading strings of bases."""

from tagfmt.io.memory.buffer cimport Scratch
from tagfmt.io.memory.simd cimport BAM_BASES, BAM_CODES
from tagfmt.io.memory.span cimport is_letter, span_of, to_str


cdef int clean_bases(Span* bases, Arena* arena, bint as_sam) except -1 nogil:
    """Bring bases to upper-case IUPAC codes, with U as T, and tell whether that was possible.

    SAM also has "=" for the reference's base, and takes "." and any other letter as N.
    """
    cdef Py_ssize_t index
    cdef char base
    if is_all_acgt(bases[0]):
        return True
    cdef char* copy = <char*>allocate(arena, bases.size)
    for index in range(bases.size):
        base = bases.data[index]
        if not (is_letter(base) or (as_sam and base in b"=.")):
            return False
        copy[index] = BAM_BASES[BAM_CODES[base & 31]]
        if copy[index] == c"N" and base not in b"Nn" and not as_sam:
            return False
    bases.data = copy
    return True


def other_strand(str bases):
    cdef Scratch scratch = Scratch()
    encoded = bases.encode()
    cdef Span text = span_of(encoded)
    reverse_complement(&text, &scratch.arena)
    return to_str(text)
