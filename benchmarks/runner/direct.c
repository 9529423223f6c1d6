/* The runner's yardstick: ISO/IEC 23002-1 with its formulas written out in f64, on idct_fast.
 * It prints each random run's peak error and OMSE. */

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "idct.h"

/* basis[frequency][place], and the same with its indices swapped. */
static double basis[8][8], transposed[8][8];

/* Equation 1 with `basis`, equation 3 with `transposed`; rounded, and clipped to `limit`. */
static void transform(double weights[8][8], const int in[64], int out[64], int limit)
{
    for (int i = 0; i < 8; i++)
        for (int j = 0; j < 8; j++) {
            double sum = 0;
            for (int k = 0; k < 8; k++) {
                double row = 0;
                for (int l = 0; l < 8; l++)
                    row += in[8 * k + l] * weights[j][l];
                sum += row * weights[i][k];
            }
            const int rounded = (int)(sum + copysign(0.5 + 1e-10, sum));
            out[8 * i + j] = rounded < -limit ? -limit : rounded >= limit ? limit - 1 : rounded;
        }
}

static void run(int low, int high, int sign, long blocks)
{
    uint32_t state = 1;
    long sums[64] = {0}, squares[64] = {0}, sum = 0, square = 0;
    int peak = 0;

    for (long z = 0; z < blocks; z++) {
        int samples[64], coefficients[64], expected[64];
        int16_t actual[64];
        for (int i = 0; i < 64; i++) {
            state = state * 1103515245u + 12345u;
            samples[i] = sign * ((int)((state & 0x7ffffffe) / 2147483647.0 * (low + high + 1)) - low);
        }
        transform(basis, samples, coefficients, 2048);
        transform(transposed, coefficients, expected, 256);
        for (int i = 0; i < 64; i++)
            actual[i] = (int16_t)coefficients[i];
        idct_fast(actual);
        for (int i = 0; i < 64; i++) {
            const int error = actual[i] - expected[i];
            peak = abs(error) > peak ? abs(error) : peak;
            sums[i] += error;
            squares[i] += error * error;
        }
    }
    for (int i = 0; i < 64; i++) {
        sum += sums[i];
        square += squares[i];
    }
    printf("(%d,%d) %+d: PAE %d, OME %.6f, OMSE %.6f\n", low, high, sign, peak,
           labs(sum) / (64.0 * blocks), square / (64.0 * blocks));
}

int main(void)
{
    static const int sets[6][3] = {
        {256, 255, 10000},   {5, 5, 10000},   {300, 300, 10000},
        {256, 255, 1000000}, {5, 5, 1000000}, {384, 383, 1000000},
    };

    for (int u = 0; u < 8; u++)
        for (int x = 0; x < 8; x++)
            basis[u][x] = transposed[x][u] = (u ? 2 : sqrt(2)) / 4 * cos((2 * x + 1) * u * acos(-1) / 16);
    for (int set = 0; set < 6; set++)
        for (int sign = 1; sign >= -1; sign -= 2)
            run(sets[set][0], sets[set][1], sign, sets[set][2]);
    return 0;
}
