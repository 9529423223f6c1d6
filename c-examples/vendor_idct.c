/* A small fixed-point IDCT, as a vendor might hand it over. Certify it with
 *
 *     idct-runner check vendor_idct.c
 *
 * Add `-- -DTRUNCATE` to see how a broken one is reported. */

#include <stdint.h>

enum {
    CONSTANT_BITS = 14,
    /* Fraction bits that are kept between the two passes. */
    GUARD_BITS = 5,
    /* 2^14 cos(k pi / 16) / 2 */
    C1 = 8035, C2 = 7568, C3 = 6811, C4 = 5793, C5 = 4551, C6 = 3135, C7 = 1598
};

/* Transforms the eight values that lie `step` apart, and drops `shift` bits. */
static void transform(int32_t *x, int step, int shift, int64_t rounding)
{
    const int64_t x0 = x[0], x1 = x[step], x2 = x[2 * step], x3 = x[3 * step];
    const int64_t x4 = x[4 * step], x5 = x[5 * step], x6 = x[6 * step], x7 = x[7 * step];
    const int64_t outer = C4 * (x0 + x4) + rounding, outer_swing = C2 * x2 + C6 * x6;
    const int64_t inner = C4 * (x0 - x4) + rounding, inner_swing = C6 * x2 - C2 * x6;
    const int64_t even[4] = {
        outer + outer_swing, inner + inner_swing, inner - inner_swing, outer - outer_swing,
    };
    const int64_t odd[4] = {
        C1 * x1 + C3 * x3 + C5 * x5 + C7 * x7,
        C3 * x1 - C7 * x3 - C1 * x5 - C5 * x7,
        C5 * x1 - C1 * x3 + C7 * x5 + C3 * x7,
        C7 * x1 - C5 * x3 + C3 * x5 - C1 * x7,
    };
    for (int i = 0; i < 4; i++) {
        x[i * step] = (int32_t)((even[i] + odd[i]) >> shift);
        x[(7 - i) * step] = (int32_t)((even[i] - odd[i]) >> shift);
    }
}

void idct(int16_t block[64])
{
    const int row_shift = CONSTANT_BITS - GUARD_BITS, column_shift = CONSTANT_BITS + GUARD_BITS;
#ifdef TRUNCATE
    const int64_t half = 0;
#else
    const int64_t half = 1 << (column_shift - 1);
#endif
    int32_t work[64];

    for (int i = 0; i < 64; i++)
        work[i] = block[i];
    for (int y = 0; y < 8; y++)
        transform(work + 8 * y, 1, row_shift, 1 << (row_shift - 1));
    for (int x = 0; x < 8; x++)
        transform(work + x, 8, column_shift, half);
    for (int i = 0; i < 64; i++)
        block[i] = (int16_t)(work[i] < -256 ? -256 : work[i] > 255 ? 255 : work[i]);
}
