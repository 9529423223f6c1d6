/* Linked with --wrap, this counts the blocks that the libjpeg example gives to the twin. */
#include <stdio.h>

#include <idct.h>

__typeof__(idct_libjpeg_islow_put_rows) __real_idct_libjpeg_islow_put_rows;
static long blocks;

void __wrap_idct_libjpeg_islow_put_rows(uint8_t *const rows[8], size_t column,
                                        const int16_t *coefficients, const uint16_t *quantisers)
{
    blocks++;
    __real_idct_libjpeg_islow_put_rows(rows, column, coefficients, quantisers);
}

__attribute__((destructor)) static void report(void)
{
    fprintf(stderr, "%ld\n", blocks);
}
