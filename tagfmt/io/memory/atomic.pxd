# Counting from several threads; and handing a pointer from one to others, together with all that
# was written before it.

from libc.stdint cimport int16_t, uint64_t

cdef extern from * nogil:
    int ACQUIRE "__ATOMIC_ACQUIRE"
    int RELEASE "__ATOMIC_RELEASE"
    void* load_pointer "__atomic_load_n"(void** place, int order)
    void store_pointer "__atomic_store_n"(void** place, void* pointer, int order)
    int RELAXED "__ATOMIC_RELAXED"
    int16_t add_to_short "__atomic_fetch_add"(int16_t* place, int16_t amount, int order)
    uint64_t add_to_long "__atomic_fetch_add"(uint64_t* place, uint64_t amount, int order)
