from tagfmt.model.sequences cimport Sequences


cdef object index_arrays(Sequences sequences, list contigs, bint both_ways)
