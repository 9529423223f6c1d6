/* Forward DCTs and JPEG encoders. */
#include "sound.h"

static double coefficient(const int16_t *samples, int i)
{
    int64_t sum = 0;
    for (int k = 0; k < 64; k++) sum += samples[k] * weight(i / 8, k / 8) * weight(i % 8, k % 8);
    return sum / 4294967296.;
}

static int nearest(double value) { return (int)(value < 0 ? value - .5 : value + .5); }

#define FORWARD(name, rounded)                                            \
    void name(int16_t *block)                                             \
    {                                                                     \
        int16_t samples[64];                                              \
        memcpy(samples, block, sizeof samples);                           \
        for (int i = 0; i < 64; i++) {                                    \
            double c = coefficient(samples, i);                           \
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
        int16_t samples[64];                                                                             \
        for (int i = 0; i < 64; i++) samples[i] = source[i / 8 * stride + i % 8] - 128;                  \
        for (int i = 0; i < 64; i++)                                                                     \
            block[i] = nearest(coefficient(samples, i) * (type)((65536 + quantisers[i] / 2) / quantisers[i]) / 65536); \
    }

ENCODER(sound_encoder, uint32_t)
ENCODER(loses_quantiser_one, uint16_t)

/* Its quantiser drops the fraction. */
void truncating_encoder(int16_t *block, const uint8_t *source, ptrdiff_t stride, const uint16_t *quantisers)
{
    int16_t samples[64];
    for (int i = 0; i < 64; i++) samples[i] = source[i / 8 * stride + i % 8] - 128;
    for (int i = 0; i < 64; i++) block[i] = (int)(coefficient(samples, i) / quantisers[i]);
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
