/* Linked with --wrap, this counts the blocks that the libjpeg hook gives to the twins. */
#include <stdio.h>

#include <idct.h>

__typeof__(idct_libjpeg_islow_put_rows) __real_idct_libjpeg_islow_put_rows;
__typeof__(idct_libjpeg_islow_forward_rows) __real_idct_libjpeg_islow_forward_rows;
__typeof__(idct_libjpeg_islow_put12_rows) __real_idct_libjpeg_islow_put12_rows;
__typeof__(idct_libjpeg_islow_forward12_rows) __real_idct_libjpeg_islow_forward12_rows;
static long blocks;

void __wrap_idct_libjpeg_islow_put_rows(uint8_t *const rows[8], size_t column,
                                        const int16_t *coefficients, const uint16_t *quantisers)
{
    blocks++;
    __real_idct_libjpeg_islow_put_rows(rows, column, coefficients, quantisers);
}

void __wrap_idct_libjpeg_islow_forward_rows(int16_t *coefficients, const uint8_t *const rows[8],
                                            size_t column, size_t count,
                                            const IdctLibjpegDivisors *divisors)
{
    blocks += (long)count;
    __real_idct_libjpeg_islow_forward_rows(coefficients, rows, column, count, divisors);
}

void __wrap_idct_libjpeg_islow_put12_rows(uint16_t *const rows[8], size_t column,
                                          const int16_t coefficients[64], const uint16_t quantisers[64])
{
    blocks++;
    __real_idct_libjpeg_islow_put12_rows(rows, column, coefficients, quantisers);
}

void __wrap_idct_libjpeg_islow_forward12_rows(int16_t *coefficients, const uint16_t *const rows[8],
                                              size_t column, size_t count,
                                              const IdctLibjpegDivisors12 *divisors)
{
    blocks += (long)count;
    __real_idct_libjpeg_islow_forward12_rows(coefficients, rows, column, count, divisors);
}

__attribute__((destructor)) static void report(void)
{
    fprintf(stderr, "%ld blocks\n", blocks);
}
