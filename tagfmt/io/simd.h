/* Loops over bases and qualities, sixteen bytes at a time.
 *
 * Each function is a plain loop that a vector version runs ahead of. SSE2 is part of x86-64;
 * SSSE3 is looked for at run time, so one build runs on any processor. No function reads or
 * writes outside the n bytes it is given: a last, partial vector overlaps the one before it.
 */
#ifndef TAGFMT_SIMD_H
#define TAGFMT_SIMD_H

#include <stddef.h>
#include <stdint.h>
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

#if defined(__x86_64__) && defined(__GNUC__) && !defined(TAGFMT_NO_SIMD)
#include <tmmintrin.h>
#define SSSE3 __attribute__((target("ssse3"), unused)) static
#define WITH_SSE2(n, least, statement) if ((n) >= (least)) { statement; }
#define WITH_SSSE3(n, least, statement) \
    if ((n) >= (least) && __builtin_cpu_supports("ssse3")) { statement; return; }
/* Steps i through 0, width, ... and lastly n - width. */
#define EACH_VECTOR(i, n, width)                                     \
    for (ptrdiff_t next = 0, i = 0; next < (n);                      \
         next += (width), i = next + (width) > (n) ? (n) - (width) : next)
#define LOAD(from) _mm_loadu_si128((const __m128i *)(from))
#define STORE(to, vector) _mm_storeu_si128((__m128i *)(to), vector)
#define EQUALS(vector, byte) _mm_cmpeq_epi8(vector, _mm_set1_epi8(byte))

static inline __m128i acgt_lanes(__m128i bases) {
    return _mm_or_si128(_mm_or_si128(EQUALS(bases, 'A'), EQUALS(bases, 'C')),
                        _mm_or_si128(EQUALS(bases, 'G'), EQUALS(bases, 'T')));
}

static inline ptrdiff_t matching_run_sse2(const char *a, const char *b, ptrdiff_t n) {
    EACH_VECTOR(i, n, 16) {
        __m128i bases = LOAD(a + i);
        __m128i match = _mm_and_si128(_mm_cmpeq_epi8(bases, LOAD(b + i)), acgt_lanes(bases));
        int differ = _mm_movemask_epi8(match) ^ 0xffff;
        if (differ) return i + __builtin_ctz(differ);
    }
    return n;
}

static inline int all_between_sse2(const char *text, ptrdiff_t n, char low, char high) {
    __m128i excess = _mm_setzero_si128();
    EACH_VECTOR(i, n, 16) {
        __m128i above_low = _mm_sub_epi8(LOAD(text + i), _mm_set1_epi8(low));
        excess = _mm_or_si128(excess, _mm_subs_epu8(above_low, _mm_set1_epi8(high - low)));
    }
    return _mm_movemask_epi8(EQUALS(excess, 0)) == 0xffff;
}

static inline void copy_adding_sse2(char *out, const char *in, ptrdiff_t n, int amount) {
    EACH_VECTOR(i, n, 16) STORE(out + i, _mm_add_epi8(LOAD(in + i), _mm_set1_epi8(amount)));
}

/* Most fields are short, and for those a call to memchr costs more than the search. */
static inline ptrdiff_t find_byte_sse2(const char *text, ptrdiff_t n, char byte) {
    EACH_VECTOR(i, n, 16) {
        int hits = _mm_movemask_epi8(EQUALS(LOAD(text + i), byte));
        if (hits) return i + __builtin_ctz(hits);
        if (i == 32) {
            const char *found = memchr(text + 48, byte, n - 48);
            return found ? found - text : n;
        }
    }
    return n;
}

static inline int find_tabs_sse2(const char *text, ptrdiff_t n, ptrdiff_t *places, int most) {
    int found = 0;
    for (ptrdiff_t i = 0; i < n; i += 32) {
        ptrdiff_t back = i + 32 > n ? i + 32 - n : 0;
        uint32_t low = _mm_movemask_epi8(EQUALS(LOAD(text + i - back), '\t'));
        uint32_t high = _mm_movemask_epi8(EQUALS(LOAD(text + i - back + 16), '\t'));
        for (uint32_t hits = (high << 16 | low) >> back; hits; hits &= hits - 1) {
            places[found++] = i + __builtin_ctz(hits);
            if (found == most) return found;
        }
    }
    return found;
}

/* Counts within the first n bytes, a multiple of 64. */
static inline ptrdiff_t count_byte_sse2(const char *text, ptrdiff_t n, char byte) {
    __m128i total = _mm_setzero_si128();
    for (ptrdiff_t i = 0; i < n; i += 64) {
        __m128i hits = _mm_setzero_si128();
        hits = _mm_sub_epi8(hits, EQUALS(LOAD(text + i), byte));
        hits = _mm_sub_epi8(hits, EQUALS(LOAD(text + i + 16), byte));
        hits = _mm_sub_epi8(hits, EQUALS(LOAD(text + i + 32), byte));
        hits = _mm_sub_epi8(hits, EQUALS(LOAD(text + i + 48), byte));
        total = _mm_add_epi64(total, _mm_sad_epu8(hits, _mm_setzero_si128()));
    }
    return _mm_cvtsi128_si64(total) + _mm_cvtsi128_si64(_mm_srli_si128(total, 8));
}

SSSE3 inline __m128i backwards(__m128i bytes) {
    return _mm_shuffle_epi8(bytes, _mm_set_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
}

SSSE3 inline __m128i look_up_letters(const void *letter_table, __m128i letters) {
    const char *table = letter_table;
    __m128i low = _mm_and_si128(letters, _mm_set1_epi8(15));
    __m128i second_half = EQUALS(_mm_and_si128(letters, _mm_set1_epi8(16)), 16);
    return _mm_or_si128(_mm_andnot_si128(second_half, _mm_shuffle_epi8(LOAD(table), low)),
                        _mm_and_si128(second_half, _mm_shuffle_epi8(LOAD(table + 16), low)));
}

SSSE3 void copy_reversed_ssse3(char *out, const char *in, ptrdiff_t n) {
    EACH_VECTOR(i, n, 16) STORE(out + i, backwards(LOAD(in + n - 16 - i)));
}

SSSE3 void copy_reverse_complement_ssse3(char *out, const char *in, ptrdiff_t n) {
    EACH_VECTOR(i, n, 16)
        STORE(out + i, look_up_letters(COMPLEMENTS, backwards(LOAD(in + n - 16 - i))));
}

SSSE3 void pack_pairs_ssse3(char *out, const char *in, ptrdiff_t pairs) {
    EACH_VECTOR(i, pairs, 8) {
        __m128i codes = look_up_letters(BAM_CODES, LOAD(in + 2 * i));
        __m128i packed = _mm_maddubs_epi16(codes, _mm_set1_epi16(0x0110));
        _mm_storel_epi64((__m128i *)(out + i), _mm_packus_epi16(packed, packed));
    }
}

SSSE3 void unpack_pairs_ssse3(char *out, const char *in, ptrdiff_t pairs) {
    EACH_VECTOR(i, pairs, 8) {
        __m128i packed = _mm_loadl_epi64((const __m128i *)(in + i));
        __m128i codes = _mm_unpacklo_epi8(_mm_srli_epi16(packed, 4), packed);
        STORE(out + 2 * i,
              _mm_shuffle_epi8(LOAD(BAM_BASES), _mm_and_si128(codes, _mm_set1_epi8(15))));
    }
}
#else
#define WITH_SSE2(n, least, statement)
#define WITH_SSSE3(n, least, statement)
#endif

/* Most copies are of a few bytes, for which a call to memcpy costs more than the copy. */
static inline void copy_bytes(char *out, const char *in, ptrdiff_t n) {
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

/* Start loading up to the first 512 bytes into cache. */
static inline void prefetch_bytes(const char *start, ptrdiff_t n) {
    const char *end = start + (n < 512 ? n : 512);
    for (start -= (uintptr_t)start & 63; start < end; start += 64) __builtin_prefetch(start);
}

/* The index of a byte, or n if it is not there. */
static inline ptrdiff_t find_byte(const char *text, ptrdiff_t n, char byte) {
    WITH_SSE2(n, 16, return find_byte_sse2(text, n, byte))
    ptrdiff_t i = 0;
    while (i < n && text[i] != byte) i++;
    return i;
}

/* Note the places of up to `most` tabs, and return how many that was. */
static inline int find_tabs(const char *text, ptrdiff_t n, ptrdiff_t *places, int most) {
    WITH_SSE2(n, 32, return find_tabs_sse2(text, n, places, most))
    int found = 0;
    for (ptrdiff_t i = 0; i < n && found < most; i++)
        if (text[i] == '\t') places[found++] = i;
    return found;
}

/* How many leading bases are the same in both and are A, C, G or T. */
static inline ptrdiff_t matching_run(const char *a, const char *b, ptrdiff_t n) {
    WITH_SSE2(n, 16, return matching_run_sse2(a, b, n))
    ptrdiff_t i = 0;
    while (i < n && a[i] == b[i] && is_acgt(a[i])) i++;
    return i;
}

static inline int all_between(const char *text, ptrdiff_t n, char low, char high) {
    WITH_SSE2(n, 16, return all_between_sse2(text, n, low, high))
    for (ptrdiff_t i = 0; i < n; i++)
        if (text[i] < low || text[i] > high) return 0;
    return 1;
}

static inline ptrdiff_t count_byte(const char *text, ptrdiff_t n, char byte) {
    ptrdiff_t count = 0, i = 0;
    WITH_SSE2(n, 64, i = n & ~63; count = count_byte_sse2(text, i, byte))
    for (; i < n; i++) count += text[i] == byte;
    return count;
}

static inline void copy_adding(char *out, const char *in, ptrdiff_t n, int amount) {
    WITH_SSE2(n, 16, copy_adding_sse2(out, in, n, amount); return)
    for (ptrdiff_t i = 0; i < n; i++) out[i] = in[i] + amount;
}

static inline void copy_reversed(char *out, const char *in, ptrdiff_t n) {
    WITH_SSSE3(n, 16, copy_reversed_ssse3(out, in, n))
    for (ptrdiff_t i = 0; i < n; i++) out[i] = in[n - 1 - i];
}

static inline void copy_reverse_complement(char *out, const char *in, ptrdiff_t n) {
    WITH_SSSE3(n, 16, copy_reverse_complement_ssse3(out, in, n))
    for (ptrdiff_t i = 0; i < n; i++) out[i] = COMPLEMENTS[in[n - 1 - i] & 31];
}

/* BAM keeps two bases in a byte. */
static inline void pack_bases(char *out, const char *in, ptrdiff_t n) {
    if (n & 1) out[n / 2] = BAM_CODES[in[n - 1] & 31] << 4;
    WITH_SSSE3(n, 16, pack_pairs_ssse3(out, in, n / 2))
    for (ptrdiff_t i = 0; i < n / 2; i++)
        out[i] = BAM_CODES[in[2 * i] & 31] << 4 | BAM_CODES[in[2 * i + 1] & 31];
}

static inline void unpack_bases(char *out, const char *in, ptrdiff_t n) {
    if (n & 1) out[n - 1] = BAM_BASES[in[n / 2] >> 4];
    WITH_SSSE3(n, 16, unpack_pairs_ssse3(out, in, n / 2))
    for (ptrdiff_t i = 0; i < n / 2; i++) {
        out[2 * i] = BAM_BASES[in[i] >> 4];
        out[2 * i + 1] = BAM_BASES[in[i] & 15];
    }
}

#endif
