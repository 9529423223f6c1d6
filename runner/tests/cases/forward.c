/* Forward DCTs and JPEG encoders. */
#include "sound.h"

static void forward(double coefficients[64], const int16_t *samples)
{
    int64_t rows[8][8] = {{0}};
    for (int y = 0; y < 8; y++)
        for (int u = 0; u < 8; u++)
            for (int x = 0; x < 8; x++) rows[u][y] += samples[8 * y + x] * weight(u, x);
    for (int i = 0; i < 64; i++) {
        int64_t sum = 0;
        for (int y = 0; y < 8; y++) sum += rows[i % 8][y] * weight(i / 8, y);
        coefficients[i] = sum / 4294967296.;
    }
}

static void forward_pixels(double coefficients[64], const uint8_t *source, ptrdiff_t stride)
{
    int16_t samples[64];
    for (int i = 0; i < 64; i++) samples[i] = source[i / 8 * stride + i % 8] - 128;
    forward(coefficients, samples);
}

static int nearest(double value) { return (int)(value < 0 ? value - .5 : value + .5); }

#define FORWARD(name, rounded)                                            \
    void name(int16_t *block)                                             \
    {                                                                     \
        double real[64];                                                  \
        forward(real, block);                                             \
        for (int i = 0; i < 64; i++) {                                    \
            double c = real[i];                                           \
            block[i] = (rounded);                                         \
        }                                                                 \
    }

FORWARD(sound_forward, nearest(c))
FORWARD(truncates, (int)c)
/* A dead zone: 0.5 to 0.67 becomes 0. */
FORWARD(loses_ones, c > -.67 && c < .67 ? 0 : nearest(c))
/* Enough bits for -128..127, but not for a residual. */
FORWARD(wraps_on_residuals, i ? nearest(c) : (int16_t)(32 * nearest(c)) / 32)

/* Divides by multiplying with 65536 / quantiser, held in a `type`. */
#define ENCODER(name, type)                                                                              \
    void name(int16_t *block, const uint8_t *source, ptrdiff_t stride, const uint16_t *quantisers)       \
    {                                                                                                    \
        double real[64];                                                                                 \
        forward_pixels(real, source, stride);                                                            \
        for (int i = 0; i < 64; i++)                                                                     \
            block[i] = nearest(real[i] * (type)((65536 + quantisers[i] / 2) / quantisers[i]) / 65536); \
    }

ENCODER(sound_encoder, uint32_t)
ENCODER(loses_quantiser_one, uint16_t)

/* Its quantiser drops the fraction. */
void truncating_encoder(int16_t *block, const uint8_t *source, ptrdiff_t stride, const uint16_t *quantisers)
{
    double real[64];
    forward_pixels(real, source, stride);
    for (int i = 0; i < 64; i++) block[i] = (int)(real[i] / quantisers[i]);
}

void signed_byte_encoder(int16_t *block, const uint8_t *source, ptrdiff_t stride, const uint16_t *quantisers)
{
    sound_encoder(block, source, stride, quantisers);
    for (int i = 0; i < 64; i++) block[i] *= quantisers[i] >> 7 == 1 ? -1 : 1;
}

void loses_quantiser_two(int16_t *block, const uint8_t *source, ptrdiff_t stride, const uint16_t *quantisers)
{
    sound_encoder(block, source, stride, quantisers);
    for (int i = 0; i < 64; i++) block[i] *= quantisers[i] != 2;
}

/* Enough for baseline JPEG. */
void byte_table_encoder(int16_t *block, const uint8_t *source, ptrdiff_t stride, const uint16_t *quantisers)
{
    sound_encoder(block, source, stride, quantisers);
    for (int i = 0; i < 64; i++) block[i] *= quantisers[i] < 256;
}
