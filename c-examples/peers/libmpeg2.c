/* libmpeg2's SSE2 IDCT with the `add` signature:
 *
 *     idct-runner check libmpeg2.c --signature add --permutation auto -- -lmpeg2 */

#include <stddef.h>
#include <stdint.h>

void mpeg2_idct_add_sse2(int last, int16_t *block, uint8_t *dest, int stride);

/* The value of `last` with which libmpeg2's parser announces a DC-only block. */
enum { DC_ONLY = 129 };

void idct(uint8_t *dest, ptrdiff_t stride, int16_t *block)
{
    _Alignas(16) int16_t scaled[64];
    int last = DC_ONLY;

    for (int i = 0; i < 64; i++) {
        scaled[i] = (int16_t)(block[i] * 16);
        if (i > 0 && block[i] != 0)
            last = 0;
    }
    mpeg2_idct_add_sse2(last, scaled, dest, (int)stride);
}
