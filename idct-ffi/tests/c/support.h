/* What the C tests share. Include it first. */
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE

#include <idct.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                           \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition);                \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define BLOCK_BYTES (64 * sizeof(int16_t))

static void (*const plain_functions[])(int16_t *) = {
    [IDCT_ALGORITHM_FAST] = idct_fast,
    [IDCT_ALGORITHM_IDEAL] = idct_ideal,
    [IDCT_ALGORITHM_ANNEX_W] = idct_annex_w,
    [IDCT_ALGORITHM_ANNEX_W_PUBLISHED] = idct_annex_w_published,
    [IDCT_ALGORITHM_ISO23002_2] = idct_iso23002_2,
    [IDCT_ALGORITHM_TDC1010] = idct_tdc1010,
};

static inline uint16_t random_bits(void)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (uint16_t)(state >> 48);
}

/* Blocks from sparse to dense and from small to all of int16_t, so that every shortcut is taken. */
static inline void random_block(int16_t block[64])
{
    int divisor = 1 << random_bits() % 12, one_in = 1 << random_bits() % 7;
    for (int i = 0; i < 64; i++)
        block[i] = (int16_t)(random_bits() % one_in ? 0 : (random_bits() - 32768) / divisor);
}

static inline int clamp(int value, int low, int high)
{
    return value < low ? low : value > high ? high : value;
}
