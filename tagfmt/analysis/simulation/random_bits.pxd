# Random numbers from integer arithmetic alone, so that a seed gives the same ones everywhere.

from libc.stdint cimport uint64_t

from tagfmt.io.memory.hashing cimport mix

ctypedef struct Random:
    uint64_t counter


cdef inline uint64_t draw(Random* random) noexcept nogil:
    random.counter += 0x9e3779b97f4a7c15ULL
    return mix(random.counter, 0)


cdef inline uint64_t draw_below(Random* random, uint64_t bound) noexcept nogil:
    return draw(random) % bound


cdef inline uint64_t take_bits(uint64_t* bits, int count) noexcept nogil:
    """Lets one draw settle several things."""
    cdef uint64_t taken = bits[0] & ((1ULL << count) - 1)
    bits[0] >>= count
    return taken
