"""Owners for the memory behind buffer.pxd."""

from cpython.buffer cimport PyBuffer_FillInfo
from libc.stdlib cimport free, malloc, realloc

cdef extern from *:
    """
    /* Under AddressSanitizer every allocation is a block of its own, so overruns are seen. */
    #ifdef __SANITIZE_ADDRESS__
    #define SPARE_ROOM(capacity) 0
    #else
    #define SPARE_ROOM(capacity) ((capacity) + 32768)
    #endif

    #ifdef __GLIBC__
    #include <malloc.h>
    /* Where glibc itself would get to, once it had seen large enough blocks freed. */
    #define keep_freed() mallopt(M_MMAP_THRESHOLD, 32 << 20), mallopt(M_TRIM_THRESHOLD, 64 << 20)
    #else
    #define keep_freed()
    #define malloc_trim(spare) 0
    #endif

    #include <sys/mman.h>
    #include <unistd.h>
    /* A graph's arrays are read at random, and with small pages each read would miss the TLB. */
    static void prefer_huge_pages(char *start, size_t size) {
    #ifdef MADV_HUGEPAGE
        if (size < 16 << 20) return;
        size_t into_page = (uintptr_t)start % sysconf(_SC_PAGESIZE);
        madvise(start - into_page, size + into_page, MADV_HUGEPAGE);
    #endif
    }
    """
    void prefer_huge_pages(char* start, size_t size) nogil
    int malloc_trim(size_t spare) nogil
    void keep_freed()
    Py_ssize_t SPARE_ROOM(Py_ssize_t capacity) nogil


cdef class Bytes:
    """A heap Buffer that Python can read in place once compiled code has filled it."""

    def __cinit__(self, Py_ssize_t capacity=0):
        resize(&self.buffer, max(capacity, 1))

    def __dealloc__(self):
        free(self.buffer.data)

    def __len__(self):
        return self.buffer.size

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.buffer.data, self.buffer.size, 1, flags)

    cdef int trim(self) except -1 nogil:
        """Give back spare capacity, for bytes that will be held a long time."""
        return resize(&self.buffer, max(self.buffer.size, 1))


cdef class Scratch:
    """Frees an Arena with the object that uses it."""

    def __dealloc__(self):
        reset(&self.arena)
        free(self.arena.block)


def reuse_freed_memory():
    """Or glibc gives back the memory of each few chunks, and the next ones fault it in again.

    It holds for the whole process, so only the command line asks for it.
    """
    keep_freed()


def return_free_memory():
    """glibc keeps freed memory for the thread and size that had it, which may not be next."""
    with nogil:
        malloc_trim(0)


cdef void* checked(void* memory) except NULL nogil:
    if memory == NULL:
        with gil:
            raise MemoryError
    return memory


cdef int add_block(Arena* arena, Py_ssize_t size) except -1 nogil:
    cdef Py_ssize_t capacity = sizeof(char*) + size + SPARE_ROOM(min(arena.capacity, 16 << 20))
    cdef char** block = <char**>checked(malloc(capacity))
    block[0] = arena.block
    arena[0] = Arena(<char*>block, sizeof(char*), capacity)
    return 0


cdef void reset(Arena* arena) noexcept nogil:
    """Forget everything allocated, and keep the newest block for what comes next."""
    cdef char** newest = <char**>arena.block
    cdef char** older
    if newest == NULL:
        return
    while newest[0] != NULL:
        older = <char**>newest[0]
        newest[0] = older[0]
        free(older)
    arena.used = sizeof(char*)


cdef int resize(Buffer* buffer, Py_ssize_t capacity) except -1 nogil:
    """One that is on the heap."""
    buffer.data, buffer.capacity = <char*>checked(realloc(buffer.data, capacity)), capacity
    prefer_huge_pages(buffer.data, capacity)
    return 0


cdef int grow(Buffer* buffer, Py_ssize_t more) except -1 nogil:
    cdef Py_ssize_t capacity = max(buffer.size + more, buffer.capacity * 3 >> 1, 256)
    if buffer.arena == NULL:
        return resize(buffer, capacity)
    cdef const char* old = buffer.data
    buffer.data, buffer.capacity = <char*>allocate(buffer.arena, capacity), capacity
    if buffer.size:
        memcpy(buffer.data, old, buffer.size)
    return 0
