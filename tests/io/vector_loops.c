/* Holds each vector loop of simd.h and row.h against its plain version, and sees that it ran.
 *
 * It needs no Python, so it can be compiled for another processor and run under an emulator.
 * Its argument is the width that ought to have been chosen, in bytes.
 */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* Agreeing proves nothing if both runs were plain, so the processor's own loads are watched. */
static int widest_seen;
static void saw(int width) { widest_seen = width > widest_seen ? width : widest_seen; }

#ifdef __x86_64__
#include <immintrin.h>
#define _mm_loadu_si128(from) (saw(16), _mm_loadu_si128(from))
#define _mm256_loadu_si256(from) (saw(32), _mm256_loadu_si256(from))
#define _mm256_storeu_si256(to, vector) (saw(32), _mm256_storeu_si256(to, vector))
#else
#include <arm_neon.h>
static uint8x16_t watched_load(const uint8_t *from) { return saw(16), vld1q_u8(from); }
#undef vld1q_u8
#define vld1q_u8 watched_load
#endif

#include "row.h"

enum { LONGEST = 150, ROUNDS = 200, MOST_TABS = 12, IMPOSSIBLE = -(1 << 29), SKIPPED = 77 };

/* Each array touches a page that faults, at one end or the other. */
typedef struct {
    ptrdiff_t n;
    char *text, *other, *out;
    char a, b, c;
    int number;
} Case;

typedef struct {
    ptrdiff_t value, places[MOST_TABS];
    char bytes[LONGEST];
    RowFront front;
    int scores[LONGEST + 1], insertions[2][LONGEST + 1], deleted[LONGEST];
} Result;

static int is_plain_run;

static int below(int limit) { return rand() % limit; }

static char *fenced_page(void) {
    long page = sysconf(_SC_PAGESIZE);
    char *start = mmap(NULL, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
    if (start == MAP_FAILED || mprotect(start + page, page, PROT_READ | PROT_WRITE)) abort();
    return start + page;
}

static char *against_fence(int which, ptrdiff_t n) {
    static char *pages[3];
    if (!pages[which]) pages[which] = fenced_page();
    return pages[which] + below(2) * (sysconf(_SC_PAGESIZE) - n);
}

/* Odd bytes are rare in some cases, so that searches get to the last vector. */
static Case new_case(ptrdiff_t n) {
    static const char *const alphabets[] = {"ACGT", "ACGTN", "ACac\t", "@AZ[`az{=", "AC"};
    const char *letters = alphabets[below(5)];
    int rarity = 1 << below(10), count = strlen(letters);
    Case it = {n, against_fence(0, n), against_fence(1, n), against_fence(2, n)};
    for (ptrdiff_t i = 0; i < n; i++) {
        it.text[i] = below(rarity) ? letters[below(count)] : below(256);
        it.other[i] = below(rarity) ? it.text[i] : letters[below(count)];
    }
    it.a = n && below(4) ? it.text[below(n)] : below(256);
    it.b = letters[below(count)], it.c = letters[below(count)], it.number = rand();
    if (n && below(2)) it.text[below(n)] = it.a = '!';
    return it;
}

/* find_byte and find_either use vectors whatever was chosen, so their plain version is here. */
static ptrdiff_t find_plainly(Case it, char a, char b) {
    ptrdiff_t i = 0;
    while (i < it.n && it.text[i] != a && it.text[i] != b) i++;
    return i;
}

/* The product's plain row is in Cython, so this restates it. */
static void fill_plainly(Result *row, ptrdiff_t end, char base, const char *reference,
                         const GapLines *gaps) {
    RowFront *front = &row->front;
    for (; front->column < end; front->column++) {
        ptrdiff_t column = front->column;
        char other = reference[column - 1];
        int pair = !is_acgt(base) || !is_acgt(other) ? -AMBIGUOUS : base == other ? MATCH : -MISMATCH;
        int above = row->scores[column], cell = front->diagonal + pair, how = 0;
        if (cell > front->best) front->best = cell, front->best_column = column;
        for (int line = 0; line < gaps->count; line++) {
            int *insertion = &row->insertions[line][column], *deletion = &front->deletion[line];
            int bits = 0, open = gaps->open[line];
            if (*insertion > above - open) bits |= INSERTION_GOES_ON;
            else *insertion = above - open;
            if (*deletion > front->left - open) bits |= DELETION_GOES_ON;
            else *deletion = front->left - open;
            *insertion -= gaps->extend[line], *deletion -= gaps->extend[line];
            int gapped = *insertion > *deletion ? *insertion : *deletion;
            if (gapped > cell) cell = gapped, bits |= gapped > *deletion ? BY_INSERTION : BY_DELETION;
            how |= bits << line * LINE_BITS;
        }
        front->diagonal = above, front->left = row->scores[column] = cell;
        row->bytes[column - 1] = how;
    }
}

static void fill_one_row(Case it, ptrdiff_t number, const GapLines *gaps, Result *row) {
    int *insertions[2] = {row->insertions[0], row->insertions[1]};
    int left = -gaps->open[0] - gaps->extend[0] * number;
    row->front = (RowFront){1, row->scores[0], left, {IMPOSSIBLE, IMPOSSIBLE}, IMPOSSIBLE, 0};
    row->scores[0] = left;
    unsigned char trace[LONGEST + 1];
    fill_vectors(&row->front, it.n + 1, it.other[number - 1], it.text, row->scores, insertions,
                 trace, gaps);
    if (row->front.column > 1) saw(sizeof(Cells));
    memcpy(row->bytes, trace + 1, row->front.column - 1);
    fill_plainly(row, it.n + 1, it.other[number - 1], it.text, gaps);
}

/* Vectors do not open a deletion on one line straight after one on the other, which never wins.
 * So of the deletions, only those are compared that tracing back would follow. */
static void keep_followed_deletions(Result *row, ptrdiff_t n) {
    for (ptrdiff_t last = 0; last < n; last++) {
        int shift = row->bytes[last] >> LINE_BITS & (BY_INSERTION | BY_DELETION) ? LINE_BITS : 0;
        ptrdiff_t first = last;
        while (first && row->bytes[first] >> shift & DELETION_GOES_ON) first--;
        row->deleted[last] = row->bytes[last] >> shift & BY_DELETION ? last - first + 1 : 0;
        if (shift) row->bytes[last] &= ~(BY_INSERTION | BY_DELETION);
    }
    for (ptrdiff_t column = 0; column < n; column++)
        row->bytes[column] &= ~(DELETION_GOES_ON | DELETION_GOES_ON << LINE_BITS);
    row->front.deletion[0] = row->front.deletion[1] = 0;
}

/* Some first rows of a matrix, of which the last is compared. */
static void try_rows(Case it, Result *row) {
    static const GapLines kinds[] = {{1, {GAP_OPEN}, {GAP_EXTEND}}, {2, {10, 26}, {2, 1}}};
    const GapLines *gaps = &kinds[it.number % 2];
    for (ptrdiff_t column = 0; column <= it.n; column++) {
        row->scores[column] = column ? -gaps->open[0] - gaps->extend[0] * column : 0;
        row->insertions[0][column] = row->insertions[1][column] = IMPOSSIBLE;
    }
    for (ptrdiff_t number = 1; number <= it.n && number <= 1 + it.number / 2 % 40; number++)
        fill_one_row(it, number, gaps, row);
    keep_followed_deletions(row, it.n);
}

static void try_find_byte(Case it, Result *result) {
    result->value = is_plain_run ? find_plainly(it, it.a, it.a) : find_byte(it.text, it.n, it.a);
}

static void try_find_either(Case it, Result *result) {
    result->value =
        is_plain_run ? find_plainly(it, it.a, '\t') : find_either(it.text, it.n, it.a, '\t');
}

static void try_find_three(Case it, Result *result) {
    result->value = find_three(it.text, it.n, it.a, it.b, it.c);
}

static void try_find_tabs(Case it, Result *result) {
    result->value = find_tabs(it.text, it.n, result->places, 1 + it.number % MOST_TABS);
}

static void try_matching_run(Case it, Result *result) {
    result->value = matching_run(it.text, it.other, it.n);
}

static void try_all_between(Case it, Result *result) {
    static const unsigned char ranges[][2] = {{'A', 'Z'}, {'A', 'T'}, {' ', 255}, {0, '~'}};
    result->value = all_between(it.text, it.n, ranges[it.number % 4][0], ranges[it.number % 4][1]);
}

static void try_count_byte(Case it, Result *result) {
    result->value = count_byte(it.text, it.n, it.a);
}

static void try_copy_letters(Case it, Result *result) {
    result->value = copy_letters(it.out, it.text, it.n);
    memcpy(result->bytes, it.out, result->value);
}

static void try_copy_adding(Case it, Result *result) {
    copy_adding(it.out, it.text, it.n, it.number % 2 ? 33 : -33);
    memcpy(result->bytes, it.out, it.n);
}

static void try_copy_reversed(Case it, Result *result) {
    copy_reversed(it.out, it.text, it.n);
    memcpy(result->bytes, it.out, it.n);
}

static void try_copy_reverse_complement(Case it, Result *result) {
    copy_reverse_complement(it.out, it.text, it.n);
    memcpy(result->bytes, it.out, it.n);
}

static void try_pack_bases(Case it, Result *result) {
    pack_bases(it.out + it.n / 2, it.text, it.n);
    memcpy(result->bytes, it.out, it.n);
}

static void try_unpack_bases(Case it, Result *result) {
    unpack_bases(it.out, it.text + it.n / 2, it.n);
    memcpy(result->bytes, it.out, it.n);
}

typedef void Trial(Case, Result *);

static void run(Trial *trial, Case it, Result *result) {
    memset(result, 0, sizeof(Result));
    memset(it.out, '?', it.n);
    trial(it, result);
}

static void run_plainly(Trial *trial, Case it, Result *result) {
    ptrdiff_t chosen_16 = least_for_16, chosen_32 = least_for_32;
    int seen = widest_seen;
    least_for_16 = least_for_32 = PTRDIFF_MAX, is_plain_run = 1, widest_seen = 0;
    run(trial, it, result);
    if (widest_seen) puts("a plain run used vectors"), exit(1);
    least_for_16 = chosen_16, least_for_32 = chosen_32, is_plain_run = 0, widest_seen = seen;
}

static int passes(const char *name, Trial *trial, int width) {
    Result plain, vector;
    widest_seen = 0;
    for (int round = 0; round < ROUNDS * (LONGEST + 1); round++) {
        Case it = new_case(round / ROUNDS);
        run_plainly(trial, it, &plain);
        run(trial, it, &vector);
        if (memcmp(&plain, &vector, sizeof(Result)))
            return printf("%s: FAILS on %td bytes\n", name, it.n), 0;
    }
    if (widest_seen != width)
        return printf("%s: FAILS, with vectors of %d bytes for %d\n", name, widest_seen, width), 0;
    return printf("%s: agrees, with vectors of %d bytes\n", name, widest_seen), 1;
}

#define FAILS(name, width) !passes(#name, try_##name, width)

int main(int count, char **arguments) {
    int width = count == 2 ? atoi(arguments[1]) : 0;
    if (!has_width(width)) return puts("this processor has no vectors of that width"), SKIPPED;
    return FAILS(find_byte, 16) + FAILS(find_either, 16) + FAILS(find_three, width) +
           FAILS(find_tabs, width) + FAILS(matching_run, width) + FAILS(all_between, width) +
           FAILS(count_byte, width) + FAILS(copy_letters, width) + FAILS(copy_adding, width) +
           FAILS(copy_reversed, width) + FAILS(copy_reverse_complement, width) +
           FAILS(pack_bases, width) + FAILS(unpack_bases, width) +
           FAILS(rows, width == sizeof(Cells) ? width : 0);
}
