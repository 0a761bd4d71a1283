"""The bit-packed vectors of simple-sds."""

cimport cython
from libc.stdint cimport UINT64_MAX

from tagfmt.io.memory.buffer cimport extend, put_u64
from tagfmt.io.memory.fail cimport fail_on
from tagfmt.io.memory.simd cimport count_ones, trailing_zeros
from tagfmt.io.memory.span cimport Span, literal, span_of

cdef enum:
    SAMPLE_SPACING = 64


cdef int refuse_gbz(const char* what) except -1 nogil:
    return fail_on(literal(what), "it is truncated or corrupt ({text}); fetch or make it again")


cdef inline uint64_t packed_item(const uint64_t* words, int width, int64_t index) noexcept nogil:
    cdef int64_t bit = index * width
    cdef int shift = bit & 63
    cdef uint64_t item = words[bit >> 6] >> shift
    if shift + width > 64:
        item |= words[(bit >> 6) + 1] << (64 - shift)
    return item & (UINT64_MAX >> (64 - width))


def unpack_letters(bytes packed, int width, int64_t count, bytes alphabet):
    """`packed` must have all the items, in whole words."""
    cdef const uint64_t* words = <const uint64_t*>span_of(packed).data
    cdef Span letters = span_of(alphabet)
    cdef Bytes text = Bytes(count)
    cdef char* out = extend(&text.buffer, count)
    cdef int64_t index
    cdef uint64_t item
    with nogil:
        for index in range(count):
            item = packed_item(words, width, index)
            if item >= <uint64_t>letters.size:
                refuse_gbz("a letter outside its alphabet")
            out[index] = letters.data[item]
    return memoryview(text)


@cython.final
cdef class SparseVector:
    """Item i is its low bits, under the number of zeros before the i-th one among the high bits.

    Nothing makes damaged items ascend, so callers check those that they use.
    """

    def __init__(self, bytes high, bytes low, int width, int64_t count):
        cdef int64_t index, ones = 0, bit = -1
        self.high_bytes, self.low_bytes, self.width, self.count = high, low, width, count
        self.high = <const uint64_t*>span_of(high).data
        self.low = <const uint64_t*>span_of(low).data
        for index in range(len(high) // 8):
            ones += count_ones(self.high[index])
        if ones != count:
            refuse_gbz("an index's size")
        self.samples = Bytes(8 * (count // SAMPLE_SPACING + 1))
        with nogil:
            for index in range(count):
                bit = self.next_high_bit(bit)
                if index % SAMPLE_SPACING == 0:
                    put_u64(&self.samples.buffer, bit)

    def values(self, uint64_t end):
        """All the items and then `end`, as 64-bit numbers, given that they ascend."""
        cdef Bytes values = Bytes(8 * (self.count + 1))
        cdef int64_t index, bit = -1
        cdef uint64_t item, previous = 0
        with nogil:
            for index in range(self.count):
                bit = self.next_high_bit(bit)
                item = self.value(index, bit)
                if not previous <= item <= end:
                    refuse_gbz("an index is out of order")
                put_u64(&values.buffer, item)
                previous = item
            put_u64(&values.buffer, end)
        return memoryview(values)

    cdef int64_t high_bit(self, int64_t index) noexcept nogil:
        cdef int64_t bit = (<const int64_t*>self.samples.buffer.data)[index // SAMPLE_SPACING]
        cdef int64_t at_word = bit >> 6, wanted = index % SAMPLE_SPACING
        cdef uint64_t word = self.high[at_word] >> (bit & 63) << (bit & 63)
        while count_ones(word) <= wanted:
            wanted -= count_ones(word)
            at_word += 1
            word = self.high[at_word]
        for _ in range(wanted):
            word &= word - 1
        return 64 * at_word + trailing_zeros(word)

    cdef int64_t next_high_bit(self, int64_t bit) noexcept nogil:
        """There must be one."""
        cdef int64_t at_word = (bit + 1) >> 6
        cdef uint64_t word = self.high[at_word] >> ((bit + 1) & 63) << ((bit + 1) & 63)
        while word == 0:
            at_word += 1
            word = self.high[at_word]
        return 64 * at_word + trailing_zeros(word)

    cdef uint64_t value(self, int64_t index, int64_t bit) noexcept nogil:
        cdef uint64_t low = packed_item(self.low, self.width, index)
        return low if self.width == 64 else <uint64_t>(bit - index) << self.width | low
