/* What lanes.h asks of a processor, in AVX2 or SSE4.1. */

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
#define BOTH(a, b) BITS(and)(a, b)
#define EITHER(a, b) BITS(or)(a, b)
#define ADD(a, b) OP(add_epi8)(a, b)
#define SUBTRACT(a, b) OP(sub_epi8)(a, b)
#define SUBTRACT_TO_ZERO(a, b) OP(subs_epu8)(a, b)
#define IS_ZERO(vector) BITS(testz)(vector, vector)
#define HITS(vector) ((Hits)OP(movemask_epi8)(vector))
#define MISSES(vector) (HITS(vector) ^ (Hits)((1ULL << WIDTH) - 1))
#define LOOK_UP(table, bytes) OP(shuffle_epi8)(TABLE(table), bytes)

static inline Vector WIDE(backwards)(Vector bytes) {
    return IN_ORDER(OP(shuffle_epi8)(bytes, TABLE("\17\16\15\14\13\12\11\10\7\6\5\4\3\2\1")), 0x4e);
}

static inline Vector WIDE(look_up_letters)(const void *table, Vector letters) {
    Vector index = BOTH(letters, ALL(31)); /* a shuffle gives 0 for an index over 127 */
    return EITHER(LOOK_UP(table, ADD(index, ALL(112))),
                  LOOK_UP((const char *)table + 16, SUBTRACT(index, ALL(16))));
}

static inline void WIDE(store_nibbles)(char *out, Vector nibbles) {
    Vector pairs = OP(maddubs_epi16)(nibbles, OP(set1_epi16)(0x0110));
    pairs = IN_ORDER(OP(packus_epi16)(pairs, pairs), 0x08);
    memcpy(out, &pairs, WIDTH / 2);
}

static inline Vector WIDE(load_nibbles)(const char *in) {
    __m128i packed = _mm_setzero_si128();
    memcpy(&packed, in, WIDTH / 2);
    Vector pairs = OP(cvtepu8_epi16)(packed);
    return BOTH(EITHER(OP(srli_epi16)(pairs, 4), OP(slli_epi16)(pairs, 8)), ALL(15));
}
