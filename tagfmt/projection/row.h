/* The vector version of realign.pyx's fill_row, which gives the same alignments.
 * AVX2 fills eight cells at a time, and NEON four.
 *
 * Only a deletion depends on the cell to the left. With the cost of its length taken out, its score
 * is a running maximum along the row, which takes three steps for eight cells.
 */
#ifndef TAGFMT_ROW_H
#define TAGFMT_ROW_H

#include "simd.h"

enum { MATCH = 1, MISMATCH = 4, AMBIGUOUS = 1, GAP_OPEN = 6, GAP_EXTEND = 1 };

/* A gap costs the least that any of a few lines gives for its length. */
typedef struct {
    int count, open[2], extend[2];
} GapLines;

/* A cell's trace: how its best score was reached, and whether its gaps continue earlier ones.
 * The second line has the same bits higher up, and its BY_ bits overrule the first's. */
enum { BY_INSERTION = 1, BY_DELETION = 2, INSERTION_GOES_ON = 4, DELETION_GOES_ON = 8 };
enum { LINE_BITS = 4 };

/* How far a row has been filled. */
typedef struct {
    ptrdiff_t column;   /* the next to fill */
    int diagonal, left; /* that cell's neighbours */
    int deletion[2];    /* the left one's best scores that end in a deletion, by line */
    int best;           /* of the scores that end in a pair of bases */
    ptrdiff_t best_column;
} RowFront;

#if defined(HAS_VECTORS) && defined(__x86_64__)
#define ON_CELLS __attribute__((target("avx2"))) static inline
#define HAS_ROW_VECTORS (least_for_32 == 32)
enum { LANES = 8 };
typedef int Cells __attribute__((vector_size(32), aligned(4), may_alias));
#define LANE_NUMBERS {0, 1, 2, 3, 4, 5, 6, 7}

ON_CELLS Cells larger(Cells a, Cells b) { return (Cells)_mm256_max_epi32((__m256i)a, (__m256i)b); }

ON_CELLS Cells pick(Cells cells, Cells places) {
    return (Cells)_mm256_permutevar8x32_epi32((__m256i)cells, (__m256i)places);
}

ON_CELLS Cells last_of(Cells cells) { return pick(cells, (Cells){7, 7, 7, 7, 7, 7, 7, 7}); }

/* Each cell's left neighbour. That of the first is in every lane of `before`. */
ON_CELLS Cells neighbours(Cells cells, Cells before) {
    Cells moved = pick(cells, (Cells){0, 0, 1, 2, 3, 4, 5, 6});
    return (Cells)_mm256_blend_epi32((__m256i)moved, (__m256i)before, 1);
}

ON_CELLS Cells running_maximum(Cells cells) {
    cells = larger(cells, (Cells)_mm256_shuffle_epi32((__m256i)cells, _MM_SHUFFLE(2, 1, 0, 0)));
    cells = larger(cells, (Cells)_mm256_shuffle_epi32((__m256i)cells, _MM_SHUFFLE(1, 0, 0, 0)));
    return larger(cells, pick(cells, (Cells){0, 1, 2, 3, 3, 3, 3, 3}));
}

ON_CELLS Cells pair_scores(char base, const char *reference) {
    __m128i others = _mm_loadl_epi64((const __m128i *)reference);
    __m128i is_plain = acgt_lanes_16(others) & _mm_set1_epi8(-is_acgt(base));
    __m128i is_same = _mm_cmpeq_epi8(others, _mm_set1_epi8(base));
    __m128i plain = (is_same & _mm_set1_epi8(MATCH)) | (~is_same & _mm_set1_epi8(-MISMATCH));
    return (Cells)_mm256_cvtepi8_epi32((is_plain & plain) | (~is_plain & _mm_set1_epi8(-AMBIGUOUS)));
}

ON_CELLS void store_traces(unsigned char *trace, Cells how) {
    __m128i words = _mm_packs_epi32(_mm256_castsi256_si128((__m256i)how),
                                    _mm256_extracti128_si256((__m256i)how, 1));
    _mm_storel_epi64((__m128i *)trace, _mm_packus_epi16(words, words));
}
#elif defined(HAS_VECTORS)
#define ON_CELLS static inline
#define HAS_ROW_VECTORS (least_for_16 == 16)
enum { LANES = 4 };
typedef int Cells __attribute__((vector_size(16), aligned(4), may_alias));
#define LANE_NUMBERS {0, 1, 2, 3}

ON_CELLS Cells larger(Cells a, Cells b) { return vmaxq_s32(a, b); }

ON_CELLS Cells last_of(Cells cells) { return vdupq_laneq_s32(cells, 3); }

ON_CELLS Cells neighbours(Cells cells, Cells before) { return vextq_s32(before, cells, 3); }

ON_CELLS Cells running_maximum(Cells cells) {
    int32x4_t least = vdupq_n_s32(INT32_MIN);
    cells = larger(cells, vextq_s32(least, cells, 3));
    return larger(cells, vextq_s32(least, cells, 2));
}

ON_CELLS Cells pair_scores(char base, const char *reference) {
    uint32_t four;
    memcpy(&four, reference, 4);
    uint8x16_t others = vreinterpretq_u8_u32(vdupq_n_u32(four));
    uint8x16_t is_plain = acgt_lanes_16(others) & vdupq_n_u8(-is_acgt(base));
    uint8x16_t is_same = vceqq_u8(others, vdupq_n_u8(base));
    int8x16_t plain = vbslq_s8(is_same, vdupq_n_s8(MATCH), vdupq_n_s8(-MISMATCH));
    int8x16_t scores = vbslq_s8(is_plain, plain, vdupq_n_s8(-AMBIGUOUS));
    return vmovl_s16(vget_low_s16(vmovl_s8(vget_low_s8(scores))));
}

ON_CELLS void store_traces(unsigned char *trace, Cells how) {
    int16x4_t words = vmovn_s32(how);
    int8x8_t bytes = vmovn_s16(vcombine_s16(words, words));
    memcpy(trace, &bytes, 4);
}
#endif

#ifdef HAS_VECTORS
ON_CELLS __attribute__((always_inline)) void
fill_by_lines(RowFront *front, ptrdiff_t end, char base, const char *reference, int *scores,
              int *const *insertions, unsigned char *trace, const GapLines gaps, int count) {
    const Cells none = {0}, lanes = LANE_NUMBERS;
    Cells diagonal = none + front->diagonal, left = none + front->left;
    Cells deletion[2] = {none + front->deletion[0], none + front->deletion[1]}, insertion[2];
    Cells best = none + front->best, best_columns = none;
    ptrdiff_t column = front->column;
    for (; column + LANES <= end; column += LANES) {
        Cells above = *(Cells *)(scores + column), how = none;
        Cells paired = neighbours(above, diagonal) + pair_scores(base, reference + column - 1);
        best_columns = larger(best_columns, (paired > best) & (lanes + (int)column));
        best = larger(best, paired);
        Cells undeleted = paired, cells = paired;
#pragma GCC unroll 2
        for (int line = 0; line < count; line++) {
            Cells *stored = (Cells *)(insertions[line] + column), opened = above - gaps.open[line];
            how |= (*stored > opened) & INSERTION_GOES_ON << line * LINE_BITS;
            *stored = insertion[line] = larger(*stored, opened) - gaps.extend[line];
            undeleted = larger(undeleted, insertion[line]);
        }
#pragma GCC unroll 2
        for (int line = 0; line < count; line++) {
            Cells lengths = lanes * gaps.extend[line];
            Cells opened = neighbours(undeleted, left) - gaps.open[line] + lengths;
            deletion[line] =
                larger(running_maximum(opened), deletion[line]) - lengths - gaps.extend[line];
            Cells gapped = larger(insertion[line], deletion[line]);
            how |= (gapped > cells) & (BY_DELETION + (insertion[line] > deletion[line]))
                                          << line * LINE_BITS;
            cells = larger(cells, gapped);
        }
#pragma GCC unroll 2
        for (int line = 0; line < count; line++) {
            Cells opened = neighbours(cells, left) - gaps.open[line] - gaps.extend[line];
            how |= (deletion[line] > opened) & DELETION_GOES_ON << line * LINE_BITS;
            deletion[line] = last_of(deletion[line]);
        }
        *(Cells *)(scores + column) = cells;
        store_traces(trace + column, how);
        diagonal = last_of(above), left = last_of(cells);
    }
    Cells top = last_of(running_maximum(best));
    Cells first = running_maximum((best == top) & (INT32_MAX - best_columns));
    *front = (RowFront){column, diagonal[0], left[0], {deletion[0][0], deletion[1][0]},
                        top[0], INT32_MAX - first[LANES - 1]};
}

ON_CELLS void fill_by_gaps(RowFront *front, ptrdiff_t end, char base, const char *reference,
                           int *scores, int *const *insertions, unsigned char *trace,
                           const GapLines *gaps) {
    if (gaps->count == 1)
        fill_by_lines(front, end, base, reference, scores, insertions, trace, *gaps, 1);
    else
        fill_by_lines(front, end, base, reference, scores, insertions, trace, *gaps, 2);
}
#endif

/* Fill as many of the columns before `end` as vectors can, if any, at the start of a row. */
INLINE void fill_vectors(RowFront *front, ptrdiff_t end, char base, const char *reference,
                         int *scores, int *const *insertions, unsigned char *trace,
                         const GapLines *gaps) {
#ifdef HAS_VECTORS
    if (HAS_ROW_VECTORS && front->column + LANES <= end)
        fill_by_gaps(front, end, base, reference, scores, insertions, trace, gaps);
#endif
}

#endif
