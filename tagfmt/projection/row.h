/* The vector version of realign.pyx's fill_row, eight cells at a time. It gives the same traces.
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

AVX2 __attribute__((always_inline)) void
fill_by_lines(RowFront *front, ptrdiff_t end, char base, const char *reference, int *scores,
              int *const *insertions, unsigned char *trace, const GapLines gaps, int count) {
    const Eight none = {0}, lanes = {0, 1, 2, 3, 4, 5, 6, 7};
    Eight diagonal = none + front->diagonal, left = none + front->left;
    Eight deletion[2] = {none + front->deletion[0], none + front->deletion[1]}, insertion[2];
    Eight best = none + front->best, best_columns = none;
    ptrdiff_t column = front->column;
    for (; column + 8 <= end; column += 8) {
        Eight above = *(Eight *)(scores + column), how = none;
        Eight paired = neighbours(above, diagonal) + pair_scores(base, reference + column - 1);
        best_columns = larger(best_columns, (paired > best) & (lanes + (int)column));
        best = larger(best, paired);
        Eight undeleted = paired, cells = paired;
#pragma GCC unroll 2
        for (int line = 0; line < count; line++) {
            Eight *stored = (Eight *)(insertions[line] + column), opened = above - gaps.open[line];
            how |= (*stored > opened) & INSERTION_GOES_ON << line * LINE_BITS;
            *stored = insertion[line] = larger(*stored, opened) - gaps.extend[line];
            undeleted = larger(undeleted, insertion[line]);
        }
#pragma GCC unroll 2
        for (int line = 0; line < count; line++) {
            Eight lengths = lanes * gaps.extend[line];
            Eight opened = neighbours(undeleted, left) - gaps.open[line] + lengths;
            deletion[line] =
                larger(running_maximum(opened), deletion[line]) - lengths - gaps.extend[line];
            Eight gapped = larger(insertion[line], deletion[line]);
            how |= (gapped > cells) & (BY_DELETION + (insertion[line] > deletion[line]))
                                          << line * LINE_BITS;
            cells = larger(cells, gapped);
        }
#pragma GCC unroll 2
        for (int line = 0; line < count; line++) {
            Eight opened = neighbours(cells, left) - gaps.open[line] - gaps.extend[line];
            how |= (deletion[line] > opened) & DELETION_GOES_ON << line * LINE_BITS;
            deletion[line] = last_of(deletion[line]);
        }
        *(Eight *)(scores + column) = cells;
        store_traces(trace + column, how);
        diagonal = last_of(above), left = last_of(cells);
    }
    Eight top = last_of(running_maximum(best));
    Eight first = running_maximum((best == top) & (INT32_MAX - best_columns));
    *front = (RowFront){column, diagonal[0], left[0], {deletion[0][0], deletion[1][0]},
                        top[0], INT32_MAX - first[7]};
}

AVX2 void fill_eights_32(RowFront *front, ptrdiff_t end, char base, const char *reference,
                         int *scores, int *const *insertions, unsigned char *trace,
                         const GapLines *gaps) {
    if (gaps->count == 1)
        fill_by_lines(front, end, base, reference, scores, insertions, trace, *gaps, 1);
    else
        fill_by_lines(front, end, base, reference, scores, insertions, trace, *gaps, 2);
}
#endif

/* Fill as many of the columns before `end` as vectors can, if any, at the start of a row. */
INLINE void fill_eights(RowFront *front, ptrdiff_t end, char base, const char *reference,
                        int *scores, int *const *insertions, unsigned char *trace,
                        const GapLines *gaps) {
#ifdef HAS_VECTORS
    if (least_for_32 == 32 && front->column + 8 <= end)
        fill_eights_32(front, end, base, reference, scores, insertions, trace, gaps);
#endif
}

#endif
