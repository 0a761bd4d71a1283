/* The vector loops of simd.h, which includes this once for each width. Each needs n >= WIDTH. */

#if WIDTH == 32
#define WIDE(name) __attribute__((target("avx2,bmi,popcnt"), unused)) name##_32
#define OWN(name) name##_32
#define Vector __m256i
#define OP(name) _mm256_##name
#define BITS(name) _mm256_##name##_si256
#define TABLE(from) _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)(from)))
#define IN_ORDER(vector, quarters) _mm256_permute4x64_epi64(vector, quarters)
#else
#define WIDE(name) __attribute__((target("sse4.1,popcnt"), unused)) name##_16
#define OWN(name) name##_16
#define Vector __m128i
#define OP(name) _mm_##name
#define BITS(name) _mm_##name##_si128
#define TABLE(from) _mm_loadu_si128((const __m128i *)(from))
#define IN_ORDER(vector, quarters) (vector) /* as there are no two lanes to cross */
#endif

#define LOAD(from) BITS(loadu)((const Vector *)(from))
#define STORE(to, vector) BITS(storeu)((Vector *)(to), vector)
#define ALL(byte) OP(set1_epi8)(byte)
#define SAME(a, b) OP(cmpeq_epi8)(a, b)
#define MASK(vector) ((uint32_t)OP(movemask_epi8)(vector))
#define OTHERS(vector) (MASK(vector) ^ (uint32_t)((1ULL << WIDTH) - 1))

static inline Vector WIDE(backwards)(Vector bytes) {
    return IN_ORDER(OP(shuffle_epi8)(bytes, TABLE("\17\16\15\14\13\12\11\10\7\6\5\4\3\2\1")), 0x4e);
}

static inline Vector WIDE(look_up_letters)(const void *table, Vector letters) {
    Vector index = BITS(and)(letters, ALL(31)); /* a shuffle gives 0 for an index over 127 */
    return BITS(or)(OP(shuffle_epi8)(TABLE(table), OP(add_epi8)(index, ALL(112))),
                    OP(shuffle_epi8)(TABLE((const char *)table + 16), OP(sub_epi8)(index, ALL(16))));
}

/* Each of the four finds itself in the table by its low bits, and no other byte does. */
static inline Vector WIDE(acgt_lanes)(Vector bytes) {
    return SAME(OP(shuffle_epi8)(TABLE("AAACTAAGAAAAAAAA"), bytes), bytes);
}

/* Zero in the lanes that are between the two. */
static inline Vector WIDE(excess)(Vector bytes, char low, char high) {
    return OP(subs_epu8)(OP(sub_epi8)(bytes, ALL(low)), ALL(high - low));
}

static ptrdiff_t WIDE(matching_run)(const char *a, const char *b, ptrdiff_t n) {
    EACH_VECTOR(i, n, WIDTH, {
        Vector bases = LOAD(a + i);
        uint32_t differ = OTHERS(BITS(and)(SAME(bases, LOAD(b + i)), OWN(acgt_lanes)(bases)));
        if (differ) return i + __builtin_ctz(differ);
    })
    return n;
}

static int WIDE(all_between)(const char *text, ptrdiff_t n, char low, char high) {
    Vector excess = ALL(0);
    EACH_VECTOR(i, n, WIDTH, excess = BITS(or)(excess, OWN(excess)(LOAD(text + i), low, high));)
    return BITS(testz)(excess, excess);
}

static ptrdiff_t WIDE(copy_letters)(char *out, const char *in, ptrdiff_t n) {
    EACH_VECTOR(i, n, WIDTH, {
        Vector capitals = BITS(and)(LOAD(in + i), ALL(~0x20));
        uint32_t others = OTHERS(SAME(OWN(excess)(capitals, 'A', 'Z'), ALL(0)));
        STORE(out + i, capitals);
        if (others) return i + __builtin_ctz(others);
    })
    return n;
}

static int WIDE(find_tabs)(const char *text, ptrdiff_t n, ptrdiff_t *places, int most) {
    ptrdiff_t *place = places, *end = places + most;
    EACH_VECTOR(i, n, WIDTH, {
        uint32_t hits = MASK(SAME(LOAD(text + i), ALL('\t'))) >> overlap;
        for (; hits; hits &= hits - 1) {
            *place++ = i + overlap + __builtin_ctz(hits);
            if (place == end) return most;
        }
    })
    return place - places;
}

/* Here the text has two more bytes than the n places where the three may start. */
static ptrdiff_t WIDE(find_three)(const char *text, ptrdiff_t n, char a, char b, char c) {
    EACH_VECTOR(i, n, WIDTH, {
        Vector rest = SAME(LOAD(text + i + 1), ALL(b)) & SAME(LOAD(text + i + 2), ALL(c));
        uint32_t hits = MASK(SAME(LOAD(text + i), ALL(a)) & rest);
        if (hits) return i + __builtin_ctz(hits);
    })
    return n + 2;
}

static ptrdiff_t WIDE(count_byte)(const char *text, ptrdiff_t n, char byte) {
    ptrdiff_t count = 0;
    EACH_VECTOR(i, n, WIDTH,
                count += __builtin_popcount(MASK(SAME(LOAD(text + i), ALL(byte))) >> overlap);)
    return count;
}

static void WIDE(copy_adding)(char *out, const char *in, ptrdiff_t n, int amount) {
    EACH_VECTOR(i, n, WIDTH, STORE(out + i, OP(add_epi8)(LOAD(in + i), ALL(amount)));)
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
        Vector codes = OWN(look_up_letters)(BAM_CODES, LOAD(in + i));
        Vector pairs = OP(maddubs_epi16)(codes, OP(set1_epi16)(0x0110));
        pairs = IN_ORDER(OP(packus_epi16)(pairs, pairs), 0x08);
        memcpy(out + (i >> 1), &pairs, WIDTH / 2);
    })
}

static void WIDE(unpack_bases)(char *out, const char *in, ptrdiff_t n) {
    EACH_VECTOR(i, n, WIDTH, {
        __m128i packed = _mm_setzero_si128();
        memcpy(&packed, in + (i >> 1), WIDTH / 2);
        Vector pairs = OP(cvtepu8_epi16)(packed);
        Vector codes = BITS(or)(OP(srli_epi16)(pairs, 4), OP(slli_epi16)(pairs, 8));
        STORE(out + i, OP(shuffle_epi8)(TABLE(BAM_BASES), BITS(and)(codes, ALL(15))));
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
#undef MASK
#undef OTHERS
