/* What lanes.h asks of a processor, in NEON, whose only width is 16. */

#define WIDE(name) __attribute__((unused)) name##_16
#define OWN(name) name##_16
#define Vector uint8x16_t

#define LOAD(from) vld1q_u8((const uint8_t *)(from))
#define STORE(to, vector) vst1q_u8((uint8_t *)(to), vector)
#define ALL(byte) vdupq_n_u8((uint8_t)(byte))
#define SAME(a, b) vceqq_u8(a, b)
#define BOTH(a, b) vandq_u8(a, b)
#define EITHER(a, b) vorrq_u8(a, b)
#define ADD(a, b) vaddq_u8(a, b)
#define SUBTRACT(a, b) vsubq_u8(a, b)
#define SUBTRACT_TO_ZERO(a, b) vqsubq_u8(a, b)
#define IS_ZERO(vector) (vmaxvq_u8(vector) == 0)
#define HITS(vector) hits_of(vector)
#define MISSES(vector) hits_of(vmvnq_u8(vector))
#define LOOK_UP(table, bytes) vqtbl1q_u8(LOAD(table), BOTH(bytes, ALL(15)))

static inline Vector WIDE(backwards)(Vector bytes) {
    return vqtbl1q_u8(bytes, LOAD("\17\16\15\14\13\12\11\10\7\6\5\4\3\2\1"));
}

static inline Vector WIDE(look_up_letters)(const void *table, Vector letters) {
    uint8x16x2_t halves = {{LOAD(table), LOAD((const char *)table + 16)}};
    return vqtbl2q_u8(halves, BOTH(letters, ALL(31)));
}

static inline void WIDE(store_nibbles)(char *out, Vector nibbles) {
    uint16x8_t pairs = vreinterpretq_u16_u8(nibbles);
    vst1_u8((uint8_t *)out, vmovn_u16(pairs << 4 | pairs >> 8));
}

static inline Vector WIDE(load_nibbles)(const char *in) {
    uint16x8_t pairs = vmovl_u8(vld1_u8((const uint8_t *)in));
    return BOTH(vreinterpretq_u8_u16(pairs >> 4 | pairs << 8), ALL(15));
}
