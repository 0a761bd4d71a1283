# A fast hash that is not cryptographic. Its values are stored in gp fields, so it cannot change.

from libc.stdint cimport uint64_t

from tagfmt.io.memory.span cimport Span, take_u64


cdef inline uint64_t mix(uint64_t state, uint64_t word) noexcept nogil:
    state = (state ^ word) * 0x9e3779b97f4a7c15ULL
    state = (state ^ state >> 32) * 0xd6e8feb86659fd93ULL
    return state ^ state >> 29


cdef inline uint64_t hash_text(Span text, uint64_t seed) noexcept nogil:
    cdef uint64_t state = mix(seed, text.size << 32)
    while text.size:
        state = mix(state, take_u64(&text))
    return state
