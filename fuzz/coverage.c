/* Counts the distinct basic blocks that have run in code built with -fsanitize-coverage=trace-pc. */

#include <stdint.h>

/* By address, and wide enough for no two blocks to share a place: were they to, a run would depend
 * on where the libraries were loaded, and not only on its seed. Untouched pages cost nothing. */
static uint8_t has_run[1 << 28];

uint64_t blocks_reached;

void __sanitizer_cov_trace_pc(void) {
    uint8_t *block = &has_run[(uintptr_t)__builtin_return_address(0) / 4 % sizeof has_run];
    if (!*block) {
        *block = 1;
        blocks_reached++;
    }
}
