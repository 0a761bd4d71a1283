# The one way to write bytes, and the arena that a fragment's scratch memory comes from.

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from tagfmt.io.memory.simd cimport copy_bytes, print_number
from tagfmt.io.memory.span cimport Span, literal

cdef enum:
    NUMBER_BYTES = 20

# Memory that is handed out piece by piece and given back all at once.
ctypedef struct Arena:
    char* block  # starts with a pointer to the block before it
    Py_ssize_t used
    Py_ssize_t capacity

# Grows within its arena, or on the heap if that is NULL.
ctypedef struct Buffer:
    char* data
    Py_ssize_t size
    Py_ssize_t capacity
    Arena* arena


cdef class Bytes:
    cdef Buffer buffer
    cdef int trim(self) except -1 nogil


cdef class Scratch:
    cdef Arena arena


cdef int add_block(Arena* arena, Py_ssize_t size) except -1 nogil
cdef void reset(Arena* arena) noexcept nogil
cdef int grow(Buffer* buffer, Py_ssize_t more) except -1 nogil


cdef inline void* allocate(Arena* arena, Py_ssize_t size) except NULL nogil:
    size = (size + 7) & ~7
    if size >= arena.capacity - arena.used:
        add_block(arena, size)
    arena.used += size
    return arena.block + arena.used - size


cdef inline void* doubled(
    Arena* arena, void* items, Py_ssize_t* capacity, Py_ssize_t item_size
) except NULL nogil:
    """A full array's items, moved to a larger one."""
    cdef Py_ssize_t count = capacity[0]
    if count == 0:
        capacity[0] = max(2, 256 // item_size)
        return allocate(arena, capacity[0] * item_size)
    capacity[0] = 2 * count
    return memcpy(allocate(arena, 2 * count * item_size), items, count * item_size)


cdef inline Buffer new_buffer(Arena* arena) noexcept nogil:
    return Buffer(<char*>"", 0, 0, arena)


cdef inline Span written(const Buffer* buffer) noexcept nogil:
    return Span(buffer.data, buffer.size)


cdef inline char* room_for(Buffer* buffer, Py_ssize_t size) except NULL nogil:
    """Where up to `size` more bytes may go. The caller adds to the size what it has used."""
    if size > buffer.capacity - buffer.size:
        grow(buffer, size)
    return buffer.data + buffer.size


cdef inline char* extend(Buffer* buffer, Py_ssize_t size) except NULL nogil:
    """Add `size` bytes for the caller to fill."""
    cdef char* added = room_for(buffer, size)
    buffer.size += size
    return added


cdef inline int put_raw(Buffer* buffer, const void* data, Py_ssize_t size) except -1 nogil:
    memcpy(extend(buffer, size), data, size)
    return 0


cdef inline int put(Buffer* buffer, Span text) except -1 nogil:
    copy_bytes(extend(buffer, text.size), text.data, text.size)
    return 0


cdef inline int put_text(Buffer* buffer, const char* text) except -1 nogil:
    return put(buffer, literal(text))


cdef inline int put_byte(Buffer* buffer, char byte) except -1 nogil:
    extend(buffer, 1)[0] = byte
    return 0


cdef inline int put_or_star(Buffer* buffer, Span text) except -1 nogil:
    return put(buffer, text) if text.size else put_byte(buffer, c"*")


cdef inline int put_number(Buffer* buffer, int64_t number) except -1 nogil:
    """A number in decimal."""
    buffer.size += print_number(room_for(buffer, NUMBER_BYTES), number)
    return 0


cdef inline int put_number_then(Buffer* buffer, int64_t number, char byte) except -1 nogil:
    cdef char* out = room_for(buffer, NUMBER_BYTES + 1)
    cdef int size = print_number(out, number)
    buffer.size += size + 1
    out[size] = byte
    return 0


cdef inline int put_then(Buffer* buffer, Span text, char byte) except -1 nogil:
    cdef char* out = extend(buffer, text.size + 1)
    copy_bytes(out, text.data, text.size)
    out[text.size] = byte
    return 0


cdef inline int put_u32(Buffer* buffer, uint32_t value) except -1 nogil:
    return put_raw(buffer, &value, 4)


cdef inline int put_u64(Buffer* buffer, uint64_t value) except -1 nogil:
    return put_raw(buffer, &value, 8)


cdef inline void patch_u32(Buffer* buffer, Py_ssize_t offset, uint32_t value) noexcept nogil:
    """Fill in a size that was not known when its place was written."""
    memcpy(buffer.data + offset, &value, 4)
