/* Every algorithm works at every even alignment and with any stride, and touches only what it is given. */
#include "support.h"

#include "fences.h"

enum { MAX_BATCH = 37 };

static void check_transforms(const IdctKernels *kernels, const IdctKernels *scalar)
{
    int16_t input[MAX_BATCH][64], expected[MAX_BATCH][64];
    size_t count = 1 + random_bits() % MAX_BATCH;
    for (size_t i = 0; i < count; i++) {
        random_block(input[i]);
        scalar->idct(memcpy(expected[i], input[i], BLOCK_BYTES));
    }
    int16_t *blocks = place(BLOCKS, input, BLOCK_BYTES);
    kernels->idct(blocks);
    CHECK(!memcmp(blocks, expected, BLOCK_BYTES));

    blocks = place(BLOCKS, input, count * BLOCK_BYTES);
    kernels->batch(blocks, count);
    CHECK(!memcmp(blocks, expected, count * BLOCK_BYTES));
    kernels->batch(NULL, 0);
}

static void check_store(const IdctKernels *kernels, const IdctKernels *scalar, ptrdiff_t stride,
                        int add)
{
    int16_t input[64], samples[64];
    uint8_t expected[8 * MAX_STRIDE];
    size_t length = picture_length(stride);
    random_block(input);
    scalar->idct(memcpy(samples, input, BLOCK_BYTES));
    for (size_t i = 0; i < length; i++)
        expected[i] = (uint8_t)random_bits();

    uint8_t *picture = place(PICTURE, expected, length);
    int16_t *block = place(BLOCKS, input, BLOCK_BYTES);
    (add ? kernels->add : kernels->put)(picture + position(0, stride), stride, block);

    for (int i = 0; i < 64; i++) {
        uint8_t *pixel = &expected[position(i, stride)];
        *pixel = (uint8_t)clamp(samples[i] + (add ? *pixel : 0), 0, 255);
    }
    CHECK(!memcmp(picture, expected, length));
    CHECK(!memcmp(block, input, BLOCK_BYTES));
}

/* Where rows overlap, a pixel that belongs to one of them alone is still right. */
static void check_overlap(const IdctKernels *kernels, const IdctKernels *scalar, ptrdiff_t stride)
{
    int16_t block[64], samples[64];
    uint8_t before[64], uses[64] = {0};
    random_block(block);
    scalar->idct(memcpy(samples, block, BLOCK_BYTES));
    for (int i = 0; i < 64; i++) {
        before[i] = (uint8_t)random_bits();
        uses[position(i, stride)]++;
    }

    uint8_t *picture = place(PICTURE, before, picture_length(stride));
    kernels->add(picture + position(0, stride), stride, block);
    for (int i = 0; i < 64; i++) {
        ptrdiff_t at = position(i, stride);
        CHECK(uses[at] > 1 || picture[at] == clamp(before[at] + samples[i], 0, 255));
    }
}

static void check_kernels(const IdctKernels *kernels, uint32_t algorithm)
{
    IdctKernels scalar;
    CHECK(idct_kernels_init(&scalar, algorithm, IDCT_ISA_SCALAR) == IDCT_OK);
    check_transforms(kernels, &scalar);
    for (size_t i = 0; i < COUNT(strides); i++) {
        check_store(kernels, &scalar, strides[i], 0);
        check_store(kernels, &scalar, strides[i], 1);
    }
    for (ptrdiff_t stride = -7; stride <= 7; stride++)
        check_overlap(kernels, &scalar, stride);
}

static void matrix_both_ways(int16_t *block)
{
    CHECK(idct_matrix(block, 12, 14, IDCT_ROUNDING_FLOOR) == IDCT_OK);
    CHECK(idct_matrix_forward(block, 32, 32, IDCT_ROUNDING_NEAREST) == IDCT_OK);
}

static void check_in_place(void (*transform)(int16_t *))
{
    int16_t expected[64];
    random_block(expected);
    int16_t *block = place(BLOCKS, expected, BLOCK_BYTES);
    transform(expected);
    transform(block);
    CHECK(!memcmp(block, expected, BLOCK_BYTES));
}

static void check_every_path(uint32_t algorithm)
{
    for (uint32_t isa = IDCT_ISA_BEST; isa <= IDCT_ISA_NEON; isa++) {
        IdctKernels kernels;
        int32_t status = idct_kernels_init(&kernels, algorithm, isa);
        if (status == IDCT_OK)
            check_kernels(&kernels, algorithm);
        else
            CHECK(status == IDCT_ERROR_UNSUPPORTED_ISA && isa > IDCT_ISA_SCALAR);
    }
}

static void check_everything(void)
{
    const IdctKernels exported = {idct_fast, idct_fast_put, idct_fast_add, idct_fast_batch};
    check_kernels(&exported, IDCT_ALGORITHM_FAST);

    for (uint32_t algorithm = 0; algorithm < COUNT(plain_functions); algorithm++) {
        check_in_place(plain_functions[algorithm]);
        check_every_path(algorithm);
    }
    check_every_path(IDCT_ALGORITHM_FFMPEG_SIMPLE);
    check_every_path(IDCT_ALGORITHM_LIBJPEG_ISLOW);
    check_in_place(idct_ideal_forward);
    check_in_place(matrix_both_ways);
}

int main(void)
{
    at_every_offset(check_everything);
    return 0;
}
