/*
 * Decodes an intra block and a predicted one with libidct, and prints the pixels.
 *
 *     cc link_libidct.c $(pkg-config --cflags --libs idct) -o link_libidct
 */
#include <idct.h>
#include <stdio.h>

enum { WIDTH = 8 };

static void print_pixels(const char *title, const uint8_t *pixels)
{
    puts(title);
    for (int i = 0; i < 8 * WIDTH; i++)
        printf("%4d%s", pixels[i], i % WIDTH == WIDTH - 1 ? "\n" : "");
}

int main(void)
{
    /* Row-major: mid-grey with a ramp from left to right, then a step of +10. */
    int16_t intra[64] = {1024, -200};
    int16_t residual[64] = {80};
    uint8_t pixels[8 * WIDTH];

    /* The plain functions need no set-up. */
    idct_fast_put(pixels, WIDTH, intra);
    print_pixels("intra", pixels);

    /* A decoder with a table of function pointers fills it once. */
    IdctKernels dsp;
    int32_t status = idct_kernels_init(&dsp, IDCT_ALGORITHM_FAST, IDCT_ISA_BEST);
    if (status != IDCT_OK) {
        fprintf(stderr, "idct_kernels_init: %s\n", idct_strerror(status));
        return 1;
    }
    dsp.add(pixels, WIDTH, residual);
    print_pixels("predicted", pixels);
    return 0;
}
