/* IDCTs that fail the standard, each in one way. */

#include "sound.h"

/* Counts calls, and gives an exact IDCT plus `error` of the block `z` and the position `i`. */
#define WITH_ERROR(name, error)                                           \
    static long name##_calls;                                             \
    static int name##_error(long z, int i) { return (error); }            \
    static FROM_REAL(name##_once, round(x) + name##_error(name##_calls, i)) \
    void name(int16_t block[64])                                          \
    {                                                                     \
        name##_once(block);                                               \
        name##_calls++;                                                   \
    }
#define ALTERNATING (1 - 2 * (int)(z % 2))

/* With EXTRA 0 each sits exactly on its limit for 10,000 blocks; with 1 it is one error over. */
WITH_ERROR(pae, (z == 7 && i == 9) * (1 + EXTRA))
WITH_ERROR(ame, i == 9 && z < 150 + EXTRA)
WITH_ERROR(mse, (i == 9 && z < 600 + EXTRA) * ALTERNATING)
WITH_ERROR(ome, 64 * z + i < 960 + EXTRA)
WITH_ERROR(omse, (64 * z + i < 12800 + EXTRA) * ALTERNATING)

void not_zero(int16_t block[64])
{
    const int is_zero = count_from(block, 0) == 0;
    vendor_idct(block);
    block[10] += is_zero;
}

void near_dc(int16_t block[64])
{
    const int is_hit = block[0] == 1000 && count_from(block, 1) == 1;
    vendor_idct(block);
    block[10] += 2 * is_hit;
}

FROM_REAL(transposed, ((void)x, round(samples[i % 8 * 8 + i / 8])))
FROM_REAL(doubled, round(2 * x))
FROM_REAL(eighth, round(x / 8))
FROM_REAL(level_shifted, round(x) + 128)
FROM_REAL(as_jpeg_pixels, clamp((int)round(x) + 128, 0, 255))
FROM_REAL(clamped, clamp((int)round(x), 0, 255))
FROM_REAL(clipped_short, clamp((int)round(x), -255, 255))
FROM_REAL(one_position, round(x) + (i == 9))
FROM_REAL(floored, floor(x))
FROM_REAL(cast, x)
FROM_REAL(half_added_and_cast, x + 0.5)
FROM_REAL(wrapping, (int16_t)(int32_t)round(x * 128) / 128.0 + copysign(0.5, x))

void permuted(int16_t block[64])
{
    int16_t natural[64];
    for (int i = 0; i < 64; i++)
        natural[i] = block[(i & 56) | (i & 6) >> 1 | (i & 1) << 2];
    vendor_idct(natural);
    memcpy(block, natural, sizeof natural);
}

void limited_input(int16_t block[64])
{
    for (int i = 0; i < 64; i++)
        block[i] = (int16_t)clamp(block[i], -512, 511);
    vendor_idct(block);
}

/* Keeps one fraction bit between the passes. */
void coarse(int16_t block[64])
{
    int32_t work[64];
    for (int i = 0; i < 64; i++)
        work[i] = block[i];
    for (int y = 0; y < 8; y++)
        transform(work + 8 * y, 1, 13, 1 << 12);
    for (int x = 0; x < 8; x++)
        transform(work + x, 8, 15, 1 << 14);
    for (int i = 0; i < 64; i++)
        block[i] = (int16_t)work[i];
}
