/* The vector loops of simd.h, which includes this once for each width. Each needs n >= WIDTH.
 *
 * They are written in a few operations that each processor's header supplies. Of those:
 *   HITS, MISSES      give the lanes where a comparison held, or failed;
 *   LOOK_UP           indexes 16 bytes by a lane's low four bits, and may give 0 for one over 127;
 *   look_up_letters   indexes 32 bytes by its low five;
 *   store_nibbles     writes two lanes to a byte, the first highest, and load_nibbles reads them.
 */

#ifdef __x86_64__
#include "lanes_x86.h"
#else
#include "lanes_neon.h"
#endif

/* Each of the four finds itself in the table by its low bits, and no other byte does. */
static inline Vector WIDE(acgt_lanes)(Vector bytes) {
    return SAME(LOOK_UP("AAACTAAGAAAAAAAA", bytes), bytes);
}

/* Zero in the lanes that are between the two. */
static inline Vector WIDE(excess)(Vector bytes, char low, char high) {
    return SUBTRACT_TO_ZERO(SUBTRACT(bytes, ALL(low)), ALL(high - low));
}

static ptrdiff_t WIDE(matching_run)(const char *a, const char *b, ptrdiff_t n) {
    EACH_VECTOR(i, n, WIDTH, {
        Vector bases = LOAD(a + i);
        Hits differ = MISSES(BOTH(SAME(bases, LOAD(b + i)), OWN(acgt_lanes)(bases)));
        if (differ) return i + first_hit(differ);
    })
    return n;
}

static int WIDE(all_between)(const char *text, ptrdiff_t n, char low, char high) {
    Vector excess = ALL(0);
    EACH_VECTOR(i, n, WIDTH, excess = EITHER(excess, OWN(excess)(LOAD(text + i), low, high));)
    return IS_ZERO(excess);
}

static ptrdiff_t WIDE(copy_letters)(char *out, const char *in, ptrdiff_t n) {
    EACH_VECTOR(i, n, WIDTH, {
        Vector capitals = BOTH(LOAD(in + i), ALL(~0x20));
        Hits others = MISSES(SAME(OWN(excess)(capitals, 'A', 'Z'), ALL(0)));
        STORE(out + i, capitals);
        if (others) return i + first_hit(others);
    })
    return n;
}

static int WIDE(find_tabs)(const char *text, ptrdiff_t n, ptrdiff_t *places, int most) {
    ptrdiff_t *place = places, *end = places + most;
    EACH_VECTOR(i, n, WIDTH, {
        Hits hits = HITS(SAME(LOAD(text + i), ALL('\t'))) >> overlap * HIT_BITS;
        for (; hits; hits &= hits - 1) {
            *place++ = i + overlap + first_hit(hits);
            if (place == end) return most;
        }
    })
    return place - places;
}

/* Here the text has two more bytes than the n places where the three may start. */
static ptrdiff_t WIDE(find_three)(const char *text, ptrdiff_t n, char a, char b, char c) {
    EACH_VECTOR(i, n, WIDTH, {
        Vector rest = SAME(LOAD(text + i + 1), ALL(b)) & SAME(LOAD(text + i + 2), ALL(c));
        Hits hits = HITS(SAME(LOAD(text + i), ALL(a)) & rest);
        if (hits) return i + first_hit(hits);
    })
    return n + 2;
}

static ptrdiff_t WIDE(count_byte)(const char *text, ptrdiff_t n, char byte) {
    ptrdiff_t count = 0;
    EACH_VECTOR(i, n, WIDTH, {
        count += count_hits(HITS(SAME(LOAD(text + i), ALL(byte))) >> overlap * HIT_BITS);
    })
    return count;
}

static void WIDE(copy_adding)(char *out, const char *in, ptrdiff_t n, int amount) {
    EACH_VECTOR(i, n, WIDTH, STORE(out + i, ADD(LOAD(in + i), ALL(amount)));)
}

static void WIDE(copy_reversed)(char *out, const char *in, ptrdiff_t n) {
    EACH_VECTOR(i, n, WIDTH, STORE(out + i, OWN(backwards)(LOAD(in + n - WIDTH - i)));)
}

static void WIDE(copy_reverse_complement)(char *out, const char *in, ptrdiff_t n) {
    EACH_VECTOR(i, n, WIDTH, {
        Vector bases = OWN(backwards)(LOAD(in + n - WIDTH - i));
        STORE(out + i, OWN(look_up_letters)(COMPLEMENTS, bases));
    })
}

/* These two take an even n. */
static void WIDE(pack_bases)(char *out, const char *in, ptrdiff_t n) {
    EACH_VECTOR(i, n, WIDTH, {
        OWN(store_nibbles)(out + (i >> 1), OWN(look_up_letters)(BAM_CODES, LOAD(in + i)));
    })
}

static void WIDE(unpack_bases)(char *out, const char *in, ptrdiff_t n) {
    EACH_VECTOR(i, n, WIDTH, {
        Vector codes = OWN(load_nibbles)(in + (i >> 1));
        STORE(out + i, LOOK_UP(BAM_BASES, codes));
    })
}

#undef WIDTH
#undef WIDE
#undef OWN
#undef Vector
#undef OP
#undef BITS
#undef TABLE
#undef IN_ORDER
#undef LOAD
#undef STORE
#undef ALL
#undef SAME
#undef BOTH
#undef EITHER
#undef ADD
#undef SUBTRACT
#undef SUBTRACT_TO_ZERO
#undef IS_ZERO
#undef HITS
#undef MISSES
#undef LOOK_UP
