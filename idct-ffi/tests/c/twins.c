/* Each twin's functions, and its table for each instruction set, lead to the kernel of that name. */
#include "support.h"

enum { STRIDE = 16, BLOCKS = 200 };

static const struct Simple {
    uint32_t algorithm;
    IdctKernels functions;
    uint16_t white;
} simples[] = {
    {IDCT_ALGORITHM_FFMPEG_SIMPLE,
     {idct_ffmpeg_simple, idct_ffmpeg_simple_put, idct_ffmpeg_simple_add, NULL}, 0xFFFF},
    {IDCT_ALGORITHM_FFMPEG_SIMPLE10,
     {idct_ffmpeg_simple10, idct_ffmpeg_simple10_put, idct_ffmpeg_simple10_add, NULL}, 1023},
    {IDCT_ALGORITHM_FFMPEG_SIMPLE12,
     {idct_ffmpeg_simple12, idct_ffmpeg_simple12_put, idct_ffmpeg_simple12_add, NULL}, 4095},
};

static const IdctDequantisingKernels dequantising = {
    idct_ffmpeg_prores10_put, idct_ffmpeg_prores12_put, idct_libjpeg_islow_put,
    idct_libjpeg_islow_put_rows};

/* What four calls leave. */
typedef uint16_t Outputs[4][64];

static void run_simple(const IdctKernels *kernels, const int16_t input[64], Outputs outputs)
{
    int16_t block[64];
    memset(outputs, 1, sizeof(Outputs));
    memcpy(block, input, BLOCK_BYTES);
    kernels->put((uint8_t *)outputs[0], STRIDE, block);
    kernels->add((uint8_t *)outputs[1] + 7 * STRIDE, -STRIDE, block);
    CHECK(!memcmp(block, input, BLOCK_BYTES));
    kernels->idct(memcpy(outputs[2], block, BLOCK_BYTES));
}

static void run_dequantising(const IdctDequantisingKernels *kernels, const int16_t input[64],
                             Outputs outputs)
{
    int16_t block[64], quantisers[64];
    uint8_t *rows[8];
    memset(outputs, 0, sizeof(Outputs));
    for (int i = 0; i < 64; i++) {
        block[i] = input[i];
        quantisers[i] = (int16_t)(2 + i % 3);
        rows[i % 8] = (uint8_t *)outputs[3] + i % 8 * STRIDE;
    }
    kernels->ffmpeg_prores10_put(outputs[0], STRIDE, block, quantisers);
    kernels->ffmpeg_prores12_put(outputs[1], STRIDE, block, quantisers);
    kernels->libjpeg_islow_put((uint8_t *)outputs[2] + 2, STRIDE, block, (uint16_t *)quantisers);
    kernels->libjpeg_islow_put_rows(rows, 2, block, (uint16_t *)quantisers);
    CHECK(!memcmp(block, input, BLOCK_BYTES));
    CHECK(!memcmp(outputs[2], outputs[3], sizeof outputs[2]));
}

static void check_known_answers(void)
{
    Outputs outputs;
    for (size_t i = 0; i < COUNT(simples); i++) {
        /* Like its peer, a twin does not clip in place. */
        int16_t block[64] = {2400};
        uint16_t pixels[64];
        simples[i].functions.add(memset(pixels, 0xFF, sizeof pixels), STRIDE, block);
        simples[i].functions.idct(block);
        CHECK(pixels[0] == simples[i].white && block[63] == 300);
    }

    run_dequantising(&dequantising, (int16_t[64]){160}, outputs);
    CHECK(outputs[0][63] == 512 + 10 && outputs[1][63] == 2048 + 40);
    CHECK(((uint8_t *)outputs[2])[2] == 128 + 40);
    run_dequantising(&dequantising, (int16_t[64]){-9000}, outputs);
    CHECK(outputs[0][0] == 4 && outputs[1][0] == 4);

    /* An exact half tells libjpeg's rounding from FFmpeg's. */
    IdctKernels islow;
    int16_t up[64] = {4}, down[64] = {4};
    CHECK(idct_kernels_init(&islow, IDCT_ALGORITHM_LIBJPEG_ISLOW, IDCT_ISA_BEST) == IDCT_OK);
    islow.idct(up);
    idct_ffmpeg_simple(down);
    CHECK(up[0] == 1 && down[0] == 0);
}

static void check_twelve_bits(void)
{
    /* A DC beyond black is still black. Far beyond white, libjpeg wraps to black. */
    static const int16_t dcs[] = {160, -8200, 8188, 32767}, samples[] = {2048 + 40, 0, 4095, 0};
    for (size_t i = 0; i < COUNT(dcs); i++) {
        uint16_t quantisers[64] = {2}, strided[8][9] = {{0}}, listed[8][9] = {{0}}, *rows[8];
        int16_t block[64] = {dcs[i]};
        for (int y = 0; y < 8; y++)
            rows[y] = listed[y];
        idct_libjpeg_islow_put12(strided[0] + 1, 9, block, quantisers);
        idct_libjpeg_islow_put12_rows(rows, 1, block, quantisers);
        CHECK(strided[7][8] == samples[i] && !memcmp(strided, listed, sizeof listed));
    }
}

static void check_tables(uint32_t isa, const IdctDequantisingKernels *table)
{
    int16_t block[64];
    Outputs expected, actual;
    random_block(block);
    run_dequantising(&dequantising, block, expected);
    run_dequantising(table, block, actual);
    CHECK(!memcmp(actual, expected, sizeof actual));
    for (size_t i = 0; i < COUNT(simples); i++) {
        IdctKernels kernels;
        CHECK(idct_kernels_init(&kernels, simples[i].algorithm, isa) == IDCT_OK);
        run_simple(&simples[i].functions, block, expected);
        run_simple(&kernels, block, actual);
        CHECK(!memcmp(actual, expected, sizeof actual));
    }
}

int main(void)
{
    IdctDequantisingKernels table;
    check_known_answers();
    check_twelve_bits();
    CHECK(idct_dequantising_kernels_init(NULL, IDCT_ISA_BEST) == IDCT_ERROR_NULL_POINTER);
    CHECK(idct_dequantising_kernels_init(&table, IDCT_ISA_NEON + 1) == IDCT_ERROR_UNKNOWN_ISA);
    for (uint32_t isa = IDCT_ISA_BEST; isa <= IDCT_ISA_NEON; isa++) {
        int32_t status = idct_dequantising_kernels_init(&table, isa);
        if (status != IDCT_OK)
            CHECK(status == IDCT_ERROR_UNSUPPORTED_ISA && isa > IDCT_ISA_SCALAR);
        for (int i = 0; i < BLOCKS && status == IDCT_OK; i++)
            check_tables(isa, &table);
    }
    return 0;
}
