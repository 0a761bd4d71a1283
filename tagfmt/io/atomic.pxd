# Handing a pointer from one thread to others, together with all that was written before it.

cdef extern from * nogil:
    int ACQUIRE "__ATOMIC_ACQUIRE"
    int RELEASE "__ATOMIC_RELEASE"
    void* load_pointer "__atomic_load_n"(void** place, int order)
    void store_pointer "__atomic_store_n"(void** place, void* pointer, int order)
