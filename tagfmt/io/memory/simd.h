/* Loops over text, many bytes at a time.
 *
 * Each function is a plain loop that a vector version runs ahead of. NEON is part of 64-bit ARM, and
 * SSE2 of x86-64; what more lanes.h needs there is looked for at run time, so one build runs on any
 * processor. No function reads or writes outside the n bytes it is given: a last, partial vector
 * overlaps the one before it.
 */
#ifndef TAGFMT_SIMD_H
#define TAGFMT_SIMD_H

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "tagfmt reads BAM in place, which needs a little-endian processor"
#endif

/* Indexed by a letter's low five bits, which makes them blind to case. '=' is number 29.
 * U has no complement: only a graph can hold one, and it must not match on either strand. */
static const char COMPLEMENTS[33] = "NTVGHNNCDNNMNKNNNNYSANBWNRNNN=NN";
static const uint8_t BAM_CODES[32] = {15, 1,  14, 2, 13, 15, 15, 4, 11, 15, 15, 12, 15, 3, 15, 15,
                                   15, 15, 5,  6, 8,  8,  7,  9, 15, 10, 15, 15, 15, 0, 15, 15};
static const char BAM_BASES[17] = "=ACMGRSVTWYHKDBN";

static inline int is_acgt(char base) {
    const uint32_t letters = 1 << ('A' & 31) | 1 << ('C' & 31) | 1 << ('G' & 31) | 1 << ('T' & 31);
    return (base >> 5 == 'A' >> 5) & (letters >> (base & 31));
}

#define INLINE static inline __attribute__((always_inline))

/* Hits are the bytes of a vector that were sought: a bit for each, HIT_BITS apart, the first lowest.
 * places_in_16 finds one byte among 16, and places_in_eights among two runs of eight. */
#if defined(__x86_64__) && !defined(TAGFMT_NO_SIMD)
#include <immintrin.h>
#define HAS_VECTORS

typedef uint32_t Hits;
enum { HIT_BITS = 1 };
#define first_hit(hits) __builtin_ctz(hits)
#define count_hits(hits) __builtin_popcount(hits)

INLINE Hits places_in_16(const char *text, char byte) {
    __m128i bytes = _mm_loadu_si128((const __m128i *)text);
    return _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte)));
}

INLINE Hits places_in_eights(const char *first, const char *second, char byte) {
    __m128i bytes = _mm_unpacklo_epi64(_mm_loadl_epi64((const __m128i *)first),
                                       _mm_loadl_epi64((const __m128i *)second));
    return _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte)));
}
#elif defined(__aarch64__) && !defined(TAGFMT_NO_SIMD)
#include <arm_neon.h>
#define HAS_VECTORS

typedef uint64_t Hits;
enum { HIT_BITS = 4 };
#define first_hit(hits) (__builtin_ctzll(hits) >> 2)
#define count_hits(hits) __builtin_popcountll(hits)

/* NEON cannot gather a bit from each lane, but one narrowing shift gathers four. */
INLINE Hits hits_of(uint8x16_t comparison) {
    uint8x8_t nibbles = vshrn_n_u16(vreinterpretq_u16_u8(comparison), 4);
    return vget_lane_u64(vreinterpret_u64_u8(nibbles), 0) & 0x1111111111111111;
}

INLINE Hits places_in_16(const char *text, char byte) {
    return hits_of(vceqq_u8(vld1q_u8((const uint8_t *)text), vdupq_n_u8(byte)));
}

INLINE Hits places_in_eights(const char *first, const char *second, char byte) {
    uint8x16_t bytes = vcombine_u8(vld1_u8((const uint8_t *)first), vld1_u8((const uint8_t *)second));
    return hits_of(vceqq_u8(bytes, vdupq_n_u8(byte)));
}
#endif

#ifdef HAS_VECTORS
/* Runs the body with i at 0, width, ... and lastly n - width, where `overlap` bytes come again. */
#define EACH_VECTOR(i, n, width, ...)                                        \
    {                                                                        \
        ptrdiff_t i = 0, overlap = 0;                                        \
        for (; i < (n) - (width); i += (width)) { __VA_ARGS__ }              \
        overlap = i - ((n) - (width)), i = (n) - (width), (void)overlap;     \
        { __VA_ARGS__ }                                                      \
    }

/* The places of a byte in 8 to 15, and a hit just past them that ends a search. */
INLINE Hits places_in_short(const char *text, ptrdiff_t n, char byte) {
    Hits hits = places_in_eights(text, text + n - 8, byte), one = 1;
    Hits first = hits & ((one << 8 * HIT_BITS) - 1), last = hits >> 8 * HIT_BITS;
    return first | last << (n - 8) * HIT_BITS | one << n * HIT_BITS;
}

/* The least n that each width takes, which is never reached where the processor lacks it. */
static ptrdiff_t least_for_16 = PTRDIFF_MAX, least_for_32 = PTRDIFF_MAX;

#define WIDTH 16
#include "lanes.h"
#define TRY_WIDTH(width, n, name, ...) \
    if ((n) >= least_for_##width) return name##_##width(__VA_ARGS__);

#ifdef __x86_64__
#define WIDTH 32
#include "lanes.h"
#define TRY_VECTORS(...) TRY_WIDTH(32, __VA_ARGS__) TRY_WIDTH(16, __VA_ARGS__)

static int has_width(int width) {
    __builtin_cpu_init();
    return width == 16 ? __builtin_cpu_supports("sse4.1") && __builtin_cpu_supports("popcnt")
                       : __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi");
}
#else
#define TRY_VECTORS(...) TRY_WIDTH(16, __VA_ARGS__)

static int has_width(int width) { return width == 16; }
#endif

/* The variable lets the tests try the code of older processors on a new one. */
__attribute__((constructor)) static void choose_vectors(void) {
    const char *limit = getenv("TAGFMT_VECTOR_BYTES");
    int widest = limit ? atoi(limit) : 32;
    if (widest >= 16 && has_width(16)) least_for_16 = 16;
    if (widest >= 32 && has_width(32)) least_for_32 = 32;
}
#else
#define TRY_VECTORS(...)
#endif

/* Most copies are of a few bytes, for which a call to memcpy costs more than the copy. */
INLINE void copy_bytes(char *out, const char *in, ptrdiff_t n) {
    if (n > 32) {
        memcpy(out, in, n);
    } else if (n >= 16) {
        memcpy(out, in, 16), memcpy(out + n - 16, in + n - 16, 16);
    } else if (n >= 8) {
        memcpy(out, in, 8), memcpy(out + n - 8, in + n - 8, 8);
    } else if (n >= 4) {
        memcpy(out, in, 4), memcpy(out + n - 4, in + n - 4, 4);
    } else if (n > 0) {
        out[0] = in[0], out[n / 2] = in[n / 2], out[n - 1] = in[n - 1];
    }
}

/* Start loading bytes into cache. */
INLINE void prefetch_all(const char *start, ptrdiff_t n) {
    const char *end = start + n;
    for (start -= (uintptr_t)start & 63; start < end; start += 64) __builtin_prefetch(start);
}

/* The same for up to the first 512, after which the processor keeps ahead of a scan by itself. */
INLINE void prefetch_bytes(const char *start, ptrdiff_t n) {
    prefetch_all(start, n < 512 ? n : 512);
}

/* The index of a byte, or n if it is not there. For one that is likely to be far on. */
INLINE ptrdiff_t find_far_byte(const char *text, ptrdiff_t n, char byte) {
    const char *found = n ? memchr(text, byte, n) : NULL;
    return found ? found - text : n;
}

/* Most fields are short, and for those a call to memchr costs more than the search. */
INLINE ptrdiff_t find_byte(const char *text, ptrdiff_t n, char byte) {
    ptrdiff_t i = 0;
#ifdef HAS_VECTORS
    if (n >= 16) {
        Hits hits = places_in_16(text, byte);
        return hits ? first_hit(hits) : 16 + find_far_byte(text + 16, n - 16, byte);
    }
    if (n >= 8) return first_hit(places_in_short(text, n, byte));
#endif
    while (i < n && text[i] != byte) i++;
    return i;
}

/* The index of the first of either byte, or n. For one that is likely to be near. */
static ptrdiff_t find_either(const char *text, ptrdiff_t n, char a, char b) {
#ifdef HAS_VECTORS
    if (n >= 16) {
        EACH_VECTOR(i, n, 16, {
            Hits hits = places_in_16(text + i, a) | places_in_16(text + i, b);
            if (hits) return i + first_hit(hits);
        })
        return n;
    }
    if (n >= 8) return first_hit(places_in_short(text, n, a) | places_in_short(text, n, b));
#endif
    ptrdiff_t i = 0;
    while (i < n && text[i] != a && text[i] != b) i++;
    return i;
}

/* The index of three bytes in a row, or n. */
INLINE ptrdiff_t find_three(const char *text, ptrdiff_t n, char a, char b, char c) {
    TRY_VECTORS(n - 2, find_three, text, n - 2, a, b, c)
    for (ptrdiff_t i = 0; i < n - 2; i++)
        if (text[i + 1] == b && text[i] == a && text[i + 2] == c) return i;
    return n;
}

/* Whether the text starts with one of some pairs of bytes, written like "NM MD SA". */
INLINE int starts_with_pair(const char *text, ptrdiff_t n, const char *pairs) {
    int is_found = 0, size = strlen(pairs);
    if (n < 2) return 0;
#pragma GCC unroll 16
    for (int i = 0; i < size; i += 3) is_found = is_found || !memcmp(text, pairs + i, 2);
    return is_found;
}

/* Note the places of up to `most` tabs, and return how many that was. */
INLINE int find_tabs(const char *text, ptrdiff_t n, ptrdiff_t *places, int most) {
    TRY_VECTORS(n, find_tabs, text, n, places, most)
    int found = 0;
    for (ptrdiff_t i = 0; i < n && found < most; i++)
        if (text[i] == '\t') places[found++] = i;
    return found;
}

/* How many leading bases are the same in both and are A, C, G or T. */
static inline ptrdiff_t matching_run(const char *a, const char *b, ptrdiff_t n) {
    TRY_VECTORS(n, matching_run, a, b, n)
    ptrdiff_t i = 0;
    while (i < n && a[i] == b[i] && is_acgt(a[i])) i++;
    return i;
}

INLINE int all_between(const char *text, ptrdiff_t n, char low, char high) {
    TRY_VECTORS(n, all_between, text, n, low, high)
    for (ptrdiff_t i = 0; i < n; i++)
        if (text[i] < low || text[i] > high) return 0;
    return 1;
}

static inline ptrdiff_t count_byte(const char *text, ptrdiff_t n, char byte) {
    TRY_VECTORS(n, count_byte, text, n, byte)
    ptrdiff_t count = 0;
    for (ptrdiff_t i = 0; i < n; i++) count += text[i] == byte;
    return count;
}

/* Copy the leading letters in upper case, and return how many. It may write all n bytes. */
static inline ptrdiff_t copy_letters(char *out, const char *in, ptrdiff_t n) {
    TRY_VECTORS(n, copy_letters, out, in, n)
    ptrdiff_t i = 0;
    while (i < n && (out[i] = in[i] & ~0x20) >= 'A' && out[i] <= 'Z') i++;
    return i;
}

static inline void copy_adding(char *out, const char *in, ptrdiff_t n, int amount) {
    TRY_VECTORS(n, copy_adding, out, in, n, amount)
    for (ptrdiff_t i = 0; i < n; i++) out[i] = in[i] + amount;
}

static inline void copy_reversed(char *out, const char *in, ptrdiff_t n) {
    TRY_VECTORS(n, copy_reversed, out, in, n)
    for (ptrdiff_t i = 0; i < n; i++) out[i] = in[n - 1 - i];
}

INLINE void copy_reverse_complement(char *out, const char *in, ptrdiff_t n) {
    TRY_VECTORS(n, copy_reverse_complement, out, in, n)
    for (ptrdiff_t i = 0; i < n; i++) out[i] = COMPLEMENTS[in[n - 1 - i] & 31];
}

/* BAM keeps two bases in a byte. */
static inline void pack_bases(char *out, const char *in, ptrdiff_t n) {
    if (n & 1) out[n / 2] = BAM_CODES[in[n - 1] & 31] << 4;
    TRY_VECTORS(n, pack_bases, out, in, n & ~1)
    for (ptrdiff_t i = 0; i < n / 2; i++)
        out[i] = BAM_CODES[in[2 * i] & 31] << 4 | BAM_CODES[in[2 * i + 1] & 31];
}

static inline void unpack_bases(char *out, const char *in, ptrdiff_t n) {
    if (n & 1) out[n - 1] = BAM_BASES[in[n / 2] >> 4];
    TRY_VECTORS(n, unpack_bases, out, in, n & ~1)
    for (ptrdiff_t i = 0; i < n / 2; i++) {
        out[2 * i] = BAM_BASES[in[i] >> 4];
        out[2 * i + 1] = BAM_BASES[in[i] & 15];
    }
}

/* Read the digits that eight bytes start with, and return how many there are. */
INLINE int read_leading_digits(const char *text, uint64_t *number) {
    uint64_t digits;
    memcpy(&digits, text, 8);
    digits ^= 0x3030303030303030;
    uint64_t others = (digits | (digits + 0x0606060606060606)) & 0xf0f0f0f0f0f0f0f0;
    int count = others ? __builtin_ctzll(others) / 8 : 8;
    digits = count ? digits << (64 - 8 * count) : 0;
    digits = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
    digits = (digits * 100 + (digits >> 16)) & 0x0000ffff0000ffff;
    *number = (uint32_t)(digits * 10000 + (digits >> 32));
    return count;
}

/* The eight decimal digits of a number under 10^8, a byte each, the first lowest. */
INLINE uint64_t eight_digits(uint32_t number) {
    uint64_t fours = number / 10000 | (uint64_t)(number % 10000) << 32;
    uint64_t hundreds = fours * 10486 >> 20 & 0x7f0000007f;
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = twos * 103 >> 10 & 0x000f000f000f000f;
    return tens | (twos - 10 * tens) << 8;
}

/* Write such a number in decimal, and return its length. It writes all of eight bytes. */
INLINE int print_short_number(char *out, uint32_t number) {
    if (number < 10) return *out = '0' + number, 1;
    uint64_t digits = eight_digits(number);
    int zeros = __builtin_ctzll(digits) / 8;
    digits = (digits | 0x3030303030303030) >> 8 * zeros;
    memcpy(out, &digits, 8);
    return 8 - zeros;
}

/* The same for any number, in up to 20 bytes. */
static int print_long_number(char *out, int64_t number) {
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    int size = number < 0;
    *out = '-';
    if (rest < 100000000) return size + print_short_number(out + size, rest);
    size += print_long_number(out + size, rest / 100000000);
    uint64_t digits = eight_digits(rest % 100000000) | 0x3030303030303030;
    memcpy(out + size, &digits, 8);
    return size + 8;
}

INLINE int print_number(char *out, int64_t number) {
    return (uint64_t)number < 100000000 ? print_short_number(out, number)
                                        : print_long_number(out, number);
}

#endif
