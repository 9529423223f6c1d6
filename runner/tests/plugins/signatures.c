/* One sound IDCT behind each signature, and broken relatives. */

#include <stdlib.h>

#include "sound.h"

void out_of_place(const int16_t *in, int16_t *out)
{
    memcpy(out, in, 128);
    vendor_idct(out);
}

void skips_empty_blocks(const int16_t *in, int16_t *out)
{
    if (count_from(in, 0) > 0)
        out_of_place(in, out);
}

void wide(int32_t block[64])
{
    double samples[64];
    real_idct(block, samples);
    for (int i = 0; i < 64; i++)
        block[i] = (int32_t)round(samples[i]);
}

FROM_REAL(unclipped, round(x))

/* Like many real ones, these destroy the block. */
#define ONTO_PIXELS(name, expression)                             \
    void name(uint8_t *dest, ptrdiff_t stride, int16_t *block)    \
    {                                                             \
        vendor_idct(block);                                       \
        for (int i = 0; i < 64; i++) {                            \
            uint8_t *pixel = dest + i / 8 * stride + i % 8;       \
            *pixel = (uint8_t)(expression);                       \
        }                                                         \
    }

ONTO_PIXELS(put, clamp(block[i], 0, 255))
ONTO_PIXELS(put_unclamped, block[i])
ONTO_PIXELS(add, clamp(*pixel + block[i], 0, 255))
ONTO_PIXELS(add_without_ceiling, clamp(*pixel + block[i], 0, 999))
ONTO_PIXELS(add_without_negatives, clamp(*pixel + clamp(block[i], 0, 255), 0, 255))

void add_to_swapped_rows(uint8_t *dest, ptrdiff_t stride, int16_t *block)
{
    uint8_t swapped[64];
    for (int y = 0; y < 8; y++)
        memcpy(swapped + 8 * y, dest + (y ^ 1) * stride, 8);
    add(swapped, 8, block);
    for (int y = 0; y < 8; y++)
        memcpy(dest + y * stride, swapped + 8 * y, 8);
}

void add_nine_wide(uint8_t *dest, ptrdiff_t stride, int16_t *block)
{
    add(dest, stride, block);
    dest[8] = 0;
}

static int is_ready;

void setup(void)
{
    is_ready = 1;
}

void after_setup(int16_t block[64])
{
    if (!is_ready)
        abort();
    vendor_idct(block);
}

int idct_table[64] = {1};
