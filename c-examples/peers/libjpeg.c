/* libjpeg-turbo's `islow` IDCT as a plugin: `idct` is its C form, and `idct_avx2` its AVX2 form.
 *
 *     idct-runner check libjpeg.c libjpeg.c:idct_avx2 -- -l:libjpeg.a
 *
 * It gives only clamped pixels, which show the samples -128..127. Adding 8k to DC moves every
 * sample by exactly k, so two more calls show the rest. */

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define JPEG_INTERNALS
#include <jpeglib.h>

void jpeg_idct_islow(j_decompress_ptr, jpeg_component_info *, JCOEFPTR, JSAMPARRAY, JDIMENSION);
void jsimd_idct_islow_avx2(void *quantisers, JCOEFPTR, JSAMPARRAY, JDIMENSION);

typedef void Kernel(short *quantisers, JCOEFPTR coefficients, JSAMPARRAY rows);

static void islow_c(short *quantisers, JCOEFPTR coefficients, JSAMPARRAY rows)
{
    /* The C form clamps through this table, whose index wraps at 1024. */
    static JSAMPLE clamp[CENTERJSAMPLE + 1024];
    static struct jpeg_decompress_struct decoder;
    jpeg_component_info component = {.dct_table = quantisers};

    if (!decoder.sample_range_limit) {
        for (int i = 0; i < 1024; i++) {
            const int pixel = (i < 512 ? i : i - 1024) + CENTERJSAMPLE;
            clamp[CENTERJSAMPLE + i] = (JSAMPLE)(pixel < 0 ? 0 : pixel > 255 ? 255 : pixel);
        }
        decoder.sample_range_limit = clamp;
    }
    jpeg_idct_islow(&decoder, &component, coefficients, rows, 0);
}

static void islow_avx2(short *quantisers, JCOEFPTR coefficients, JSAMPARRAY rows)
{
    jsimd_idct_islow_avx2(quantisers, coefficients, rows, 0);
}

static void decode(Kernel *kernel, const int16_t block[64], int offset, JSAMPLE pixels[64])
{
    _Alignas(32) JCOEF coefficients[64];
    _Alignas(32) short ones[64];
    JSAMPROW rows[8];

    memcpy(coefficients, block, sizeof coefficients);
    coefficients[0] = (JCOEF)(coefficients[0] + 8 * offset);
    for (int i = 0; i < 64; i++)
        ones[i] = 1;
    for (int y = 0; y < 8; y++)
        rows[y] = pixels + 8 * y;
    kernel(ones, coefficients, rows);
}

static void transform(Kernel *kernel, int16_t block[64])
{
    JSAMPLE middle[64], raised[64], lowered[64];

    decode(kernel, block, 0, middle);
    decode(kernel, block, 128, raised);
    decode(kernel, block, -128, lowered);
    for (int i = 0; i < 64; i++)
        block[i] = (int16_t)(middle[i] == 0 ? raised[i] - 256 : middle[i] == 255 ? lowered[i] : middle[i] - 128);
}

void idct(int16_t block[64])
{
    transform(islow_c, block);
}

void idct_avx2(int16_t block[64])
{
    transform(islow_avx2, block);
}
