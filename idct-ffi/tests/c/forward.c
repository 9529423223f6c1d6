/* The forward twins' functions, and their table for each instruction set, lead to the right kernels. */
#include "support.h"

static const IdctForwardKernels functions = {idct_ffmpeg_forward10, idct_libjpeg_islow_forward,
                                             idct_libjpeg_islow_forward_rows};

/* The member before the table leaves it with the alignment of int16_t alone. */
static struct {
    int16_t before;
    IdctLibjpegDivisors divisors;
} unaligned;

static void check_divisors(void)
{
    IdctLibjpegDivisors *divisors = &unaligned.divisors, was;
    uint16_t quantisers[64];

    for (int i = 0; i < 64; i++)
        quantisers[i] = i < 63 ? 16 : 8191;
    CHECK(idct_libjpeg_divisors_init(NULL, quantisers) == IDCT_ERROR_NULL_POINTER);
    CHECK(idct_libjpeg_divisors_init(divisors, NULL) == IDCT_ERROR_NULL_POINTER);
    CHECK(idct_libjpeg_divisors_init(divisors, quantisers) == IDCT_OK);

    was = *divisors;
    quantisers[0] = 1;
    for (int wrong = 0; wrong <= 8192; wrong += 8192) {
        quantisers[63] = (uint16_t)wrong;
        CHECK(idct_libjpeg_divisors_init(divisors, quantisers) == IDCT_ERROR_QUANTISER);
        CHECK(!memcmp(divisors, &was, sizeof was));
    }
    CHECK(strstr(idct_strerror(IDCT_ERROR_QUANTISER), "1..8191"));
}

static void check_kernels(const IdctForwardKernels *kernels)
{
    int16_t block[64], blocks[2][64];
    uint8_t picture[8][17];
    const uint8_t *rows[8];

    for (int i = 0; i < 64; i++)
        block[i] = 1023;
    kernels->ffmpeg_forward10(block);
    for (int i = 0; i < 64; i++)
        CHECK(block[i] == (i ? 0 : 4 * 8 * 1023));

    /* A flat block whose DC is -1/2 of a step, beside one that is bright in its upper half. */
    for (int y = 0; y < 8; y++) {
        memset(picture[y], 127, 9);
        memset(picture[y] + 9, y < 4 ? 228 : 28, 8);
        rows[y] = picture[y];
    }
    kernels->libjpeg_islow_forward_rows(blocks[0], rows, 1, 2, &unaligned.divisors);
    CHECK(blocks[0][0] == -1 && blocks[0][8] == 0 && blocks[1][0] == 0 && blocks[1][8] == 45);
    kernels->libjpeg_islow_forward(block, picture[0] + 9, 17, &unaligned.divisors);
    CHECK(!memcmp(block, blocks[1], BLOCK_BYTES));
    kernels->libjpeg_islow_forward(block, picture[7] + 9, -17, &unaligned.divisors);
    CHECK(block[8] == -45);
}

static void check_twelve_bits(void)
{
    IdctLibjpegDivisors12 divisors;
    uint16_t quantisers[64] = {0}, picture[8][17];
    const uint16_t *rows[8];
    int16_t block[64], blocks[2][64];

    CHECK(idct_libjpeg_divisors12_init(&divisors, quantisers) == IDCT_ERROR_QUANTISER);
    for (int i = 0; i < 64; i++)
        quantisers[i] = i ? 16 : 32768;
    CHECK(idct_libjpeg_divisors12_init(NULL, quantisers) == IDCT_ERROR_NULL_POINTER);
    CHECK(idct_libjpeg_divisors12_init(&divisors, NULL) == IDCT_ERROR_NULL_POINTER);
    CHECK(idct_libjpeg_divisors12_init(&divisors, quantisers) == IDCT_OK);

    /* Black, whose DC is -1/2 of a step, beside a block that is bright in its upper half. */
    for (int y = 0; y < 8; y++) {
        for (int x = 0; x < 17; x++)
            picture[y][x] = x < 9 ? 0 : y < 4 ? 2148 : 1948;
        rows[y] = picture[y];
    }
    idct_libjpeg_islow_forward12_rows(blocks[0], rows, 1, 2, &divisors);
    CHECK(blocks[0][0] == -1 && blocks[0][8] == 0 && blocks[1][0] == 0 && blocks[1][8] == 45);
    idct_libjpeg_islow_forward12(block, picture[0] + 9, 17, &divisors);
    CHECK(!memcmp(block, blocks[1], BLOCK_BYTES));
}

static void check_dnxhr(void)
{
    int16_t block[64];
    int32_t multipliers[64];

    /* The step gives coefficient 8 a G of 2900, and coefficient 24 one of -1018. */
    for (int i = 0; i < 64; i++) {
        block[i] = i < 32 ? 612 : 412;
        multipliers[i] = 64;
    }
    CHECK(idct_ffmpeg_forward10_quantise(block, multipliers, 1 << 10, 16) == 9);
    CHECK(block[0] == 8 * 512 && block[8] == 2 && block[24] == -1 && block[40] == 0);
}

int main(void)
{
    IdctForwardKernels table;
    check_divisors();
    check_kernels(&functions);
    check_twelve_bits();
    check_dnxhr();
    CHECK(idct_forward_kernels_init(NULL, IDCT_ISA_BEST) == IDCT_ERROR_NULL_POINTER);
    CHECK(idct_forward_kernels_init(&table, IDCT_ISA_NEON + 1) == IDCT_ERROR_UNKNOWN_ISA);
    for (uint32_t isa = IDCT_ISA_BEST; isa <= IDCT_ISA_NEON; isa++) {
        int32_t status = idct_forward_kernels_init(&table, isa);
        if (status == IDCT_OK)
            check_kernels(&table);
        else
            CHECK(status == IDCT_ERROR_UNSUPPORTED_ISA && isa > IDCT_ISA_SCALAR);
    }
    return 0;
}
