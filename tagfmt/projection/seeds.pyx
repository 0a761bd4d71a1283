"""Cutting a long alignment into short ones, at words that the reference has only once."""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from tagfmt.io.memory.buffer cimport Arena, extend, new_buffer
from tagfmt.io.memory.hashing cimport mix
from tagfmt.io.memory.simd cimport is_acgt

cdef enum:
    WORD = 20
    SIEVE_ROWS = 256
    SIEVE_BITS = 64 * SIEVE_ROWS

ctypedef struct WordSlot:
    uint64_t word  # with a bit set above its letters, so that 0 is an empty slot
    int32_t position  # -1 if it has several

ctypedef struct WordHit:
    int32_t read, reference
    int32_t previous  # in the longest rising series that ends with it

# The endings that a read's words have. Few words of a longer reference need be indexed then.
ctypedef struct WordSieve:
    uint64_t bits[SIEVE_ROWS]

ctypedef struct Words:
    uint64_t letters  # two bits each
    int known  # how many of the latest are A, C, G or T


cdef int find_seeds(Span read, Span reference, Seeds* seeds, Buffer* workspace) except -1 nogil:
    """In order along both, and apart; none if either is longer than MOST_SEEDED_BASES."""
    cdef Py_ssize_t slot_count = 2
    seeds[0] = Seeds(NULL, 0)
    if max(read.size, reference.size) > MOST_SEEDED_BASES:
        return 0
    while slot_count < reference.size + reference.size // 2:
        slot_count *= 2
    workspace.size = 0
    cdef Py_ssize_t size = slot_count * sizeof(WordSlot)
    cdef WordSlot* slots = <WordSlot*>memset(
        extend(workspace, size + read.size * (sizeof(WordHit) + sizeof(int32_t))), 0, size
    )
    cdef WordHit* hits = <WordHit*>(slots + slot_count)
    cdef WordSieve sieve
    make_sieve(read, &sieve)
    index_words(reference, &sieve, slots, slot_count - 1)
    cdef Py_ssize_t count = find_hits(read, slots, slot_count - 1, hits)
    return join_hits(
        hits, chain_hits(hits, count, <int32_t*>(hits + read.size)), seeds, workspace.arena
    )


cdef inline uint64_t two_bits_of(char base) noexcept nogil:
    return base >> 1 & 3


cdef inline uint64_t next_word(Words* words, char base) noexcept nogil:
    """The word that ends with a base; 0 for none."""
    words.letters = (words.letters << 2 | two_bits_of(base)) & (1ULL << 2 * WORD) - 1
    words.known = words.known + 1 if is_acgt(base) else 0
    return words.letters | 1ULL << 2 * WORD if words.known >= WORD else 0


cdef inline WordSlot* slot_of(WordSlot* slots, uint64_t mask, uint64_t word) noexcept nogil:
    cdef uint64_t index = mix(0, word) & mask
    while slots[index].word and slots[index].word != word:
        index = (index + 1) & mask
    return slots + index


cdef void make_sieve(Span read, WordSieve* sieve) noexcept nogil:
    cdef uint64_t letters = 0
    cdef Py_ssize_t index
    cdef bint is_full = read.size > SIEVE_BITS  # or so nearly that it would not pay
    memset(sieve, 0xff * is_full, sizeof(WordSieve))
    for index in range(0 if is_full else read.size):
        letters = (letters << 2 | two_bits_of(read.data[index])) % SIEVE_BITS
        sieve.bits[letters // 64] |= 1ULL << letters % 64


cdef inline bint passes_sieve(const WordSieve* sieve, uint64_t word) noexcept nogil:
    return sieve.bits[word % SIEVE_BITS // 64] >> word % 64 & 1


cdef void index_words(
    Span reference, const WordSieve* sieve, WordSlot* slots, uint64_t mask
) noexcept nogil:
    cdef Words words = Words(0, 0)
    cdef WordSlot* slot
    cdef uint64_t word
    cdef Py_ssize_t index
    for index in range(reference.size):
        word = next_word(&words, reference.data[index])
        if passes_sieve(sieve, words.letters) and word:
            slot = slot_of(slots, mask, word)
            slot[0] = WordSlot(word, -1 if slot.word else index + 1 - WORD)


cdef Py_ssize_t find_hits(Span read, WordSlot* slots, uint64_t mask, WordHit* hits) noexcept nogil:
    cdef Words words = Words(0, 0)
    cdef const WordSlot* slot
    cdef Py_ssize_t index, count = 0
    for index in range(read.size):
        slot = slot_of(slots, mask, next_word(&words, read.data[index]))
        if slot.word and slot.position >= 0:
            hits[count] = WordHit(index + 1 - WORD, slot.position, -1)
            count += 1
    return count


cdef int32_t chain_hits(WordHit* hits, Py_ssize_t count, int32_t* ends) noexcept nogil:
    """The last hit of a longest series that rises along the reference, or -1.

    `ends` gets the lowest-lying last hit of a series of each length.
    """
    cdef Py_ssize_t index, low, high, middle, longest = 0
    for index in range(count):
        low, high = 0, longest
        if longest and hits[ends[longest - 1]].reference < hits[index].reference:
            low = longest
        while low < high:
            middle = (low + high) // 2
            if hits[ends[middle]].reference < hits[index].reference:
                low = middle + 1
            else:
                high = middle
        hits[index].previous = ends[low - 1] if low else -1
        ends[low], longest = index, max(longest, low + 1)
    return ends[longest - 1] if longest else -1


cdef int join_hits(const WordHit* hits, int32_t last, Seeds* seeds, Arena* arena) except -1 nogil:
    """Hits that overlap on one diagonal make one seed. One that overlaps otherwise is left out."""
    cdef Buffer found = new_buffer(arena)
    cdef Seed* seed = NULL
    cdef Py_ssize_t index
    cdef WordHit hit
    while last >= 0:
        hit, last = hits[last], hits[last].previous
        if seed and seed.read - hit.read == seed.reference - hit.reference <= WORD:
            seed[0] = Seed(hit.read, hit.reference, seed.length + seed.read - hit.read)
        elif not seed or min(seed.read - hit.read, seed.reference - hit.reference) >= WORD:
            seed = <Seed*>extend(&found, sizeof(Seed))
            seed[0] = Seed(hit.read, hit.reference, WORD)
    seeds[0] = Seeds(<Seed*>found.data, found.size // sizeof(Seed))
    for index in range(seeds.count // 2):
        last = seeds.count - 1 - index
        seeds.items[index], seeds.items[last] = seeds.items[last], seeds.items[index]
    return 0
