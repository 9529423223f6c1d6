/* A kernel with a calling convention of its own: Arai, Agui and Nakajima's IDCT.
 *
 * It saves multiplications by leaving them to the dequantiser. So it expects each F[v][u] times
 * s(v) s(u) / 8, where s(0) = 1 and s(k) = sqrt(2) cos(k pi / 16), and it overwrites that input. */

#include <math.h>

/* Transforms the eight values that lie `step` apart. */
static void transform(float *x, int step)
{
    const float root2 = 1.41421356f;
    const float sum04 = x[0] + x[4 * step], diff04 = x[0] - x[4 * step];
    const float sum26 = x[2 * step] + x[6 * step], diff26 = x[2 * step] - x[6 * step];
    const float sum17 = x[step] + x[7 * step], diff17 = x[step] - x[7 * step];
    const float sum53 = x[5 * step] + x[3 * step], diff53 = x[5 * step] - x[3 * step];
    const float inner = root2 * diff26 - sum26, shared = 1.84775907f * (diff17 + diff53);
    const float even[4] = {sum04 + sum26, diff04 + inner, diff04 - inner, sum04 - sum26};
    float odd[4] = {
        sum17 + sum53,
        shared - 2.61312593f * diff53,
        root2 * (sum17 - sum53),
        shared - 1.08239220f * diff17,
    };

    for (int i = 0; i < 4; i++) {
        if (i > 0)
            odd[i] -= odd[i - 1];
        x[i * step] = even[i] + odd[i];
        x[(7 - i) * step] = even[i] - odd[i];
    }
}

void aan_idct(float scaled[64], int *samples, int stride)
{
    for (int y = 0; y < 8; y++)
        transform(scaled + 8 * y, 1);
    for (int x = 0; x < 8; x++)
        transform(scaled + x, 8);
    for (int i = 0; i < 64; i++)
        samples[i / 8 * stride + i % 8] = (int)(scaled[i] + copysignf(0.5f, scaled[i]));
}
