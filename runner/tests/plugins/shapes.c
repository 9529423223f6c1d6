/* A sound transform behind each signature with pixels, a table or a scale, and broken relatives. */

#include <stdlib.h>

#include "sound.h"

static void exact(const int32_t coefficients[64], int samples[64])
{
    double real[64];
    real_idct(coefficients, real);
    for (int i = 0; i < 64; i++)
        samples[i] = (int)round(real[i]);
}

/* `stride` counts bytes. */
#define PIXELS(name, Pixel, expression)                                            \
    void name(uint8_t *dest, ptrdiff_t stride, int16_t *block)                     \
    {                                                                              \
        int32_t wide[64];                                                          \
        int samples[64];                                                           \
        for (int i = 0; i < 64; i++)                                               \
            wide[i] = block[i];                                                    \
        exact(wide, samples);                                                      \
        for (int i = 0; i < 64; i++) {                                             \
            Pixel *pixel = (Pixel *)(dest + i / 8 * stride) + i % 8;               \
            const int sample = samples[i];                                         \
            *pixel = (Pixel)(expression);                                          \
        }                                                                          \
    }

PIXELS(put, uint8_t, clamp(sample, 0, 255))
PIXELS(add, uint8_t, clamp(*pixel + sample, 0, 255))
PIXELS(shifted_put, uint8_t, clamp(sample + 128, 0, 255))
PIXELS(put10, uint16_t, clamp(sample, 0, 1023))
PIXELS(add10, uint16_t, clamp(*pixel + sample, 0, 1023))
PIXELS(shifted_put12, uint16_t, clamp(sample + 2048, 0, 4095))
PIXELS(put10_without_ceiling, uint16_t, clamp(sample, 0, 65535))
PIXELS(add10_of_8_bits, uint16_t, clamp(*pixel + clamp(sample, -255, 255), 0, 1023))
PIXELS(add_off_on_one_grey, uint8_t, clamp(*pixel + sample + (*pixel == 77 && i == 5), 0, 255))
PIXELS(add_far_off_on_one_grey, uint8_t, clamp(*pixel + sample + 2 * (*pixel == 77 && i == 5), 0, 255))
/* Accurate enough, but a large DC changes its rounding. */
PIXELS(unsteady_put, uint8_t, clamp(sample + 128 + (block[0] > 1000 && i == 0), 0, 255))

void even_stride_put(uint8_t *dest, ptrdiff_t stride, int16_t *block)
{
    put(dest, stride & ~1, block);
}

void first_stride_put(uint8_t *dest, ptrdiff_t stride, int16_t *block)
{
    static ptrdiff_t first;
    if (first == 0)
        first = stride;
    put(dest, first, block);
}

void clearing_add(uint8_t *dest, ptrdiff_t stride, int16_t *block)
{
    add(dest, stride, block);
    memset(block, 0, 128);
}

/* `stride` counts pixels. */
#define JPEG(name, Pixel, level, product, error)                                                  \
    void name(Pixel *dest, ptrdiff_t stride, const int16_t *block, const uint16_t *quantisers)    \
    {                                                                                             \
        int32_t wide[64];                                                                         \
        int samples[64];                                                                          \
        for (int i = 0; i < 64; i++)                                                              \
            wide[i] = (product);                                                                  \
        exact(wide, samples);                                                                     \
        for (int i = 0; i < 64; i++)                                                              \
            dest[i / 8 * stride + i % 8] = (Pixel)clamp(samples[i] + level + (error), 0, 2 * level - 1); \
    }

#define PRODUCT (block[i] * quantisers[i])

JPEG(jpeg, uint8_t, 128, PRODUCT, 0)
JPEG(jpeg12, uint16_t, 2048, PRODUCT, 0)
JPEG(jpeg_transposed_table, uint8_t, 128, block[i] * quantisers[i % 8 * 8 + i / 8], 0)
JPEG(jpeg12_narrow, uint16_t, 2048, clamp(PRODUCT, -2048, 2047), 0)
JPEG(jpeg_signed_bytes, uint8_t, 128, block[i] * (int8_t)quantisers[i], 0)
JPEG(jpeg_bytes, uint8_t, 128, block[i] * (uint8_t)quantisers[i], 0)
JPEG(jpeg_wrapping, uint8_t, 128, (PRODUCT + 1100 + 4400) % 2200 - 1100, 0)
JPEG(jpeg_biased, uint8_t, 128, PRODUCT, i % 4 == 0)
JPEG(jpeg_one_sample_off, uint8_t, 128, PRODUCT, i == 9 && block[1] == 3 ? 2 : 0)

void jpeg_keeping_its_first_table(uint8_t *dest, ptrdiff_t stride, const int16_t *block, const uint16_t *quantisers)
{
    static __thread uint16_t first[64];
    if (!first[0])
        memcpy(first, quantisers, sizeof first);
    jpeg(dest, stride, block, first);
}

void jpeg_spoiling_its_table(uint8_t *dest, ptrdiff_t stride, const int16_t *block, const uint16_t *quantisers)
{
    jpeg(dest, stride, block, quantisers);
    *(volatile uint16_t *)quantisers = quantisers[0];
}

/* The inverse of a block with one coefficient is a basis function. */
static void real_fdct(const int16_t samples[64], double coefficients[64])
{
    static double weights[64][64];
    double sums[64] = {0};
    for (int i = 0; i < 64 && weights[63][63] == 0; i++) {
        int32_t impulse[64] = {0};
        impulse[i] = 1;
        real_idct(impulse, coefficients);
        for (int j = 0; j < 64; j++)
            weights[j][i] = coefficients[j];
    }
    for (int j = 0; j < 64; j++)
        for (int i = 0; i < 64; i++)
            sums[i] += samples[j] * weights[j][i];
    memcpy(coefficients, sums, sizeof sums);
}

#define FORWARD(name, expression)                \
    void name(int16_t block[64])                 \
    {                                            \
        double x[64];                            \
        real_fdct(block, x);                     \
        for (int i = 0; i < 64; i++)             \
            block[i] = (int16_t)(expression);    \
    }

FORWARD(forward, round(x[i]))
FORWARD(forward_times_8_transposed, round(8 * x[i % 8 * 8 + i / 8]))
FORWARD(forward_without_last, i < 63 ? round(x[i]) : 0)
/* Only samples with the very signs of F[3][5] take it that far. */
FORWARD(forward_wrapping, round(i == 29 && x[i] > 830 ? -x[i] : x[i]))

void scaled_transposed(int16_t block[64])
{
    int16_t natural[64];
    for (int i = 0; i < 64; i++)
        natural[i] = block[i % 8 * 8 + i / 8] / 16;
    vendor_idct(natural);
    memcpy(block, natural, sizeof natural);
}

FROM_REAL(times_8, round(8 * x))

void prescaled(int16_t block[64])
{
    static const double factors[8] = {1, 1.387040, 1.306563, 1.175876, 1, 0.785695, 0.541196, 0.275899};
    for (int i = 0; i < 64; i++)
        block[i] = (int16_t)round(block[i] / (factors[i / 8] * factors[i % 8]));
    vendor_idct(block);
}

void drops_row_7(int16_t block[64])
{
    memset(block + 56, 0, 16);
    vendor_idct(block);
}

/* Fits two signatures. */
void in_place_or_not(int16_t *block, int16_t *out)
{
    vendor_idct(block);
    if (out)
        memcpy(out, block, 128);
}
