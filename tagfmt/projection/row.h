/* The vector version of realign.pyx's fill_row, eight cells at a time. It gives the same traces.
 *
 * Only a deletion depends on the cell to the left. With the cost of its length taken out, its score
 * is a running maximum along the row, which takes three steps for eight cells.
 */
#ifndef TAGFMT_ROW_H
#define TAGFMT_ROW_H

#include "simd.h"

enum { MATCH = 1, MISMATCH = 4, AMBIGUOUS = 1, GAP_OPEN = 6, GAP_EXTEND = 1 };

/* A cell's trace: how its best score was reached, and whether its gaps continue earlier ones. */
enum { BY_INSERTION = 1, BY_DELETION = 2, INSERTION_GOES_ON = 4, DELETION_GOES_ON = 8 };

/* How far a row has been filled. */
typedef struct {
    ptrdiff_t column;             /* the next to fill */
    int diagonal, left, deletion; /* that cell's neighbours, and the left one's deletion score */
    int best;                     /* of the scores that end in a pair of bases */
    ptrdiff_t best_column;
} RowFront;

#ifdef HAS_VECTORS
#define AVX2 __attribute__((target("avx2"))) static inline
typedef int Eight __attribute__((vector_size(32), aligned(4), may_alias));

AVX2 Eight larger(Eight a, Eight b) { return (Eight)_mm256_max_epi32((__m256i)a, (__m256i)b); }

AVX2 Eight pick(Eight cells, Eight places) {
    return (Eight)_mm256_permutevar8x32_epi32((__m256i)cells, (__m256i)places);
}

AVX2 Eight last_of(Eight cells) { return pick(cells, (Eight){7, 7, 7, 7, 7, 7, 7, 7}); }

/* Each cell's left neighbour. That of the first is in every lane of `before`. */
AVX2 Eight neighbours(Eight cells, Eight before) {
    Eight moved = pick(cells, (Eight){0, 0, 1, 2, 3, 4, 5, 6});
    return (Eight)_mm256_blend_epi32((__m256i)moved, (__m256i)before, 1);
}

AVX2 Eight running_maximum(Eight cells) {
    cells = larger(cells, (Eight)_mm256_shuffle_epi32((__m256i)cells, _MM_SHUFFLE(2, 1, 0, 0)));
    cells = larger(cells, (Eight)_mm256_shuffle_epi32((__m256i)cells, _MM_SHUFFLE(1, 0, 0, 0)));
    return larger(cells, pick(cells, (Eight){0, 1, 2, 3, 3, 3, 3, 3}));
}

AVX2 Eight pair_scores(char base, const char *reference) {
    __m128i others = _mm_loadl_epi64((const __m128i *)reference);
    __m128i is_plain = acgt_lanes_16(others) & _mm_set1_epi8(-is_acgt(base));
    __m128i is_same = _mm_cmpeq_epi8(others, _mm_set1_epi8(base));
    __m128i plain = (is_same & _mm_set1_epi8(MATCH)) | (~is_same & _mm_set1_epi8(-MISMATCH));
    return (Eight)_mm256_cvtepi8_epi32((is_plain & plain) | (~is_plain & _mm_set1_epi8(-AMBIGUOUS)));
}

AVX2 void store_traces(unsigned char *trace, Eight how) {
    __m128i words = _mm_packs_epi32(_mm256_castsi256_si128((__m256i)how),
                                    _mm256_extracti128_si256((__m256i)how, 1));
    _mm_storel_epi64((__m128i *)trace, _mm_packus_epi16(words, words));
}

AVX2 void fill_eights_32(RowFront *front, ptrdiff_t end, char base, const char *reference,
                         int *scores, int *insertions, unsigned char *trace) {
    const Eight none = {0}, lanes = {0, 1, 2, 3, 4, 5, 6, 7}, lengths = lanes * GAP_EXTEND;
    Eight diagonal = none + front->diagonal, left = none + front->left;
    Eight deletion = none + front->deletion, best = none + front->best, best_columns = none;
    ptrdiff_t column = front->column;
    for (; column + 8 <= end; column += 8) {
        Eight above = *(Eight *)(scores + column), insertion = *(Eight *)(insertions + column);
        Eight how = (insertion > above - GAP_OPEN) & INSERTION_GOES_ON;
        insertion = larger(insertion, above - GAP_OPEN) - GAP_EXTEND;
        Eight paired = neighbours(above, diagonal) + pair_scores(base, reference + column - 1);
        best_columns = larger(best_columns, (paired > best) & (lanes + (int)column));
        best = larger(best, paired);
        Eight opened = neighbours(larger(paired, insertion), left) - GAP_OPEN + lengths;
        deletion = larger(running_maximum(opened), deletion) - lengths - GAP_EXTEND;
        Eight cells = larger(larger(paired, insertion), deletion);
        how |= (deletion + GAP_EXTEND > neighbours(cells, left) - GAP_OPEN) & DELETION_GOES_ON;
        how |= (cells > paired) & (BY_DELETION + (insertion > deletion));
        *(Eight *)(scores + column) = cells, *(Eight *)(insertions + column) = insertion;
        store_traces(trace + column, how);
        diagonal = last_of(above), left = last_of(cells), deletion = last_of(deletion);
    }
    Eight top = last_of(running_maximum(best));
    Eight first = running_maximum((best == top) & (INT32_MAX - best_columns));
    *front = (RowFront){column, diagonal[0], left[0], deletion[0], top[0], INT32_MAX - first[7]};
}
#endif

/* Fill as many of the columns before `end` as vectors can, if any, at the start of a row. */
INLINE void fill_eights(RowFront *front, ptrdiff_t end, char base, const char *reference,
                        int *scores, int *insertions, unsigned char *trace) {
#ifdef HAS_VECTORS
    if (least_for_32 == 32 && front->column + 8 <= end)
        fill_eights_32(front, end, base, reference, scores, insertions, trace);
#endif
}

#endif
