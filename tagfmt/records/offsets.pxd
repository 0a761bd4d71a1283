from libc.stdint cimport int64_t, uint64_t

from tagfmt.io.memory.span cimport Span

ctypedef struct BlockStart:
    int64_t in_chunk  # negative for a block that began before the chunk did
    int64_t in_file

# Turns places in a chunk into virtual offsets. They must be asked for in order.
ctypedef struct Locator:
    const char* chunk
    const BlockStart* block
    const BlockStart* last


cdef inline Locator locator_for(Span chunk, Span block_starts) noexcept nogil:
    cdef const BlockStart* first = <const BlockStart*>block_starts.data
    return Locator(chunk.data, first, first + block_starts.size // sizeof(BlockStart) - 1)


cdef inline uint64_t virtual_offset(Locator* locator, const char* place) noexcept nogil:
    cdef int64_t in_chunk = place - locator.chunk
    while locator.block < locator.last and locator.block[1].in_chunk <= in_chunk:
        locator.block += 1
    return <uint64_t>locator.block.in_file << 16 | (in_chunk - locator.block.in_chunk)
