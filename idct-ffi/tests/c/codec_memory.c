/*
 * Each function for a particular codec gives the same at any alignment and stride as on plain arrays,
 * and touches only what it is given.
 */
#include "support.h"

#include "fences.h"

static IdctKernels deep;
static IdctDequantisingKernels decoders;
static IdctForwardKernels encoders;

static uint16_t quantisers[64];
static int32_t multipliers[64];
static IdctLibjpegDivisors divisors;
static IdctLibjpegDivisors12 divisors12;

/* Row y starts at `pixels + y * stride`, which is `rows[y] + 1`. */
#define CALL(name, Pixel, code)                                                                    \
    static void name(int16_t *block, void *first_row, ptrdiff_t stride, const void *table)         \
    {                                                                                              \
        Pixel *pixels = first_row, *rows[8];                                                       \
        for (int y = 0; y < 8; y++)                                                                \
            rows[y] = pixels + y * stride - 1;                                                     \
        (void)rows, (void)table;                                                                   \
        code;                                                                                      \
    }

CALL(put_dc, uint8_t, idct_fast_put_dc(pixels, stride, block[0]))
CALL(add_dc, uint8_t, idct_fast_add_dc(pixels, stride, block[0]))
CALL(put_shifted, uint8_t, idct_fast_put_shifted(pixels, stride, block))
CALL(jpeg_put, uint8_t, idct_jpeg_put(pixels, stride, block, table))
CALL(jpeg_put12, uint16_t, idct_jpeg_put12(pixels, stride, block, table))
CALL(jpeg_forward, uint8_t, idct_jpeg_forward(block, pixels, stride, table))
CALL(jpeg_forward12, uint16_t, idct_jpeg_forward12(block, pixels, stride, table))
CALL(deep_in_place, uint16_t, deep.idct(block))
CALL(deep_put, uint16_t, deep.put((uint8_t *)pixels, 2 * stride, block))
CALL(deep_add, uint16_t, deep.add((uint8_t *)pixels, 2 * stride, block))
CALL(prores10, uint16_t, decoders.ffmpeg_prores10_put(pixels, 2 * stride, block, table))
CALL(prores12, uint16_t, decoders.ffmpeg_prores12_put(pixels, 2 * stride, block, table))
CALL(islow, uint8_t, decoders.libjpeg_islow_put(pixels, stride, block, table))
CALL(islow_rows, uint8_t, decoders.libjpeg_islow_put_rows(rows, 1, block, table))
CALL(islow12, uint16_t, idct_libjpeg_islow_put12(pixels, stride, block, table))
CALL(islow12_rows, uint16_t, idct_libjpeg_islow_put12_rows(rows, 1, block, table))
CALL(forward10, uint8_t, encoders.ffmpeg_forward10(block))
CALL(dnxhr, uint8_t, pixels[0] = (uint8_t)idct_ffmpeg_forward10_quantise(block, table, 256, 16))
CALL(forward, uint8_t, encoders.libjpeg_islow_forward(block, pixels, stride, table))
CALL(forward_rows, uint8_t, encoders.libjpeg_islow_forward_rows(block, (void *)rows, 1, 1, table))
CALL(forward12, uint16_t, idct_libjpeg_islow_forward12(block, pixels, stride, table))
CALL(forward12_rows, uint16_t, idct_libjpeg_islow_forward12_rows(block, (void *)rows, 1, 1, table))

#define WITH(table) &table, sizeof table

static const struct Case {
    void (*call)(int16_t *block, void *first_row, ptrdiff_t stride, const void *table);
    size_t pixel_size;
    const void *table;
    size_t table_size;
} cases[] = {
    {put_dc, 1, WITH(quantisers)},              {add_dc, 1, WITH(quantisers)},
    {put_shifted, 1, WITH(quantisers)},         {jpeg_put, 1, WITH(quantisers)},
    {jpeg_put12, 2, WITH(quantisers)},          {jpeg_forward, 1, WITH(quantisers)},
    {jpeg_forward12, 2, WITH(quantisers)},      {deep_in_place, 2, WITH(quantisers)},
    {deep_put, 2, WITH(quantisers)},            {deep_add, 2, WITH(quantisers)},
    {prores10, 2, WITH(quantisers)},            {prores12, 2, WITH(quantisers)},
    {islow, 1, WITH(quantisers)},               {islow_rows, 1, WITH(quantisers)},
    {islow12, 2, WITH(quantisers)},             {islow12_rows, 2, WITH(quantisers)},
    {forward10, 1, WITH(quantisers)},           {dnxhr, 1, WITH(multipliers)},
    {forward, 1, WITH(divisors)},               {forward_rows, 1, WITH(divisors)},
    {forward12, 2, WITH(divisors12)},           {forward12_rows, 2, WITH(divisors12)},
};

static void check(const struct Case *one, ptrdiff_t stride)
{
    int16_t expected_block[64];
    uint16_t expected[8 * MAX_STRIDE], plain[64];
    ptrdiff_t size = (ptrdiff_t)one->pixel_size;
    size_t length = picture_length(stride) * one->pixel_size;
    char *bytes = (char *)expected;

    random_block(expected_block);
    for (size_t i = 0; i < picture_length(stride); i++)
        expected[i] = random_bits() % 4200;
    int16_t *block = place(BLOCKS, expected_block, BLOCK_BYTES);
    char *picture = place(PICTURE, expected, length);
    one->call(block, picture + size * position(0, stride), stride,
              place(TABLE, one->table, one->table_size));

    for (int y = 0; y < 8; y++)
        memcpy((char *)plain + 8 * y * size, bytes + size * position(8 * y, stride), 8 * size);
    one->call(expected_block, plain, 8, one->table);
    for (int y = 0; y < 8; y++)
        memcpy(bytes + size * position(8 * y, stride), (char *)plain + 8 * y * size, 8 * size);
    CHECK(!memcmp(block, expected_block, BLOCK_BYTES));
    CHECK(!memcmp(picture, expected, length));
}

static void choose_tables(void)
{
    int bits = random_bits() % 13;
    for (int i = 0; i < 64; i++)
        multipliers[i] = quantisers[i] = (uint16_t)(1 + (random_bits() >> (16 - bits)));
    CHECK(idct_libjpeg_divisors_init(&divisors, quantisers) == IDCT_OK);
    CHECK(idct_libjpeg_divisors12_init(&divisors12, quantisers) == IDCT_OK);
}

static void check_every_path(void)
{
    for (uint32_t isa = IDCT_ISA_SCALAR; isa <= IDCT_ISA_NEON; isa++) {
        if (idct_kernels_init(&deep, IDCT_ALGORITHM_FFMPEG_SIMPLE10 + random_bits() % 2, isa))
            continue;
        CHECK(idct_dequantising_kernels_init(&decoders, isa) == IDCT_OK);
        CHECK(idct_forward_kernels_init(&encoders, isa) == IDCT_OK);
        choose_tables();
        for (size_t i = 0; i < COUNT(cases); i++)
            check(&cases[i], strides[random_bits() % COUNT(strides)]);
    }
}

int main(void)
{
    CHECK(idct_kernels_init(&deep, IDCT_ALGORITHM_FFMPEG_SIMPLE10, IDCT_ISA_SCALAR) == IDCT_OK);
    at_every_offset(check_every_path);
    return 0;
}
