/* What the test plugins share: IDCTs without a fault, to which each plugin adds one. */

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define idct vendor_idct
#include "../../../c-examples/vendor_idct.c"
#undef idct

/* The inverse DCT before rounding. It holds for any bit depth, and skips zeros to save time. */
static inline void real_idct(const int32_t block[64], double samples[64])
{
    static double basis[8][8];
    double rows[8][8] = {{0}}, sums[8][8] = {{0}};
    int filled_rows = 0;

    for (int i = 0; i < 64 && basis[7][7] == 0; i++)
        basis[i / 8][i % 8] = (i < 8 ? sqrt(0.5) : cos((2 * (i % 8) + 1) * (i / 8) * acos(-1) / 16)) / 2;
    for (int i = 0; i < 64; i++)
        if (block[i]) {
            filled_rows |= 1 << i / 8;
            for (int x = 0; x < 8; x++)
                rows[i / 8][x] += block[i] * basis[i % 8][x];
        }
    for (int v = 0; v < 8; v++)
        for (int y = 0; y < 8 && filled_rows >> v & 1; y++)
            for (int x = 0; x < 8; x++)
                sums[y][x] += rows[v][x] * basis[v][y];
    memcpy(samples, sums, sizeof sums);
}

/* Defines an IDCT whose sample `i` is `expression` of the real value `x`. */
#define FROM_REAL(name, expression)             \
    void name(int16_t block[64])                \
    {                                           \
        int32_t wide[64];                       \
        double samples[64];                     \
        for (int i = 0; i < 64; i++)            \
            wide[i] = block[i];                 \
        real_idct(wide, samples);               \
        for (int i = 0; i < 64; i++) {          \
            const double x = samples[i];        \
            block[i] = (int16_t)(expression);   \
        }                                       \
    }

/* The number of coefficients from `first` on that are not zero. */
static inline int count_from(const int16_t block[64], int first)
{
    int count = 0;
    for (int i = first; i < 64; i++)
        count += block[i] != 0;
    return count;
}

static inline void fill(int16_t block[64], int value)
{
    for (int i = 0; i < 64; i++)
        block[i] = (int16_t)value;
}

static inline int clamp(int value, int low, int high)
{
    return value < low ? low : value > high ? high : value;
}
