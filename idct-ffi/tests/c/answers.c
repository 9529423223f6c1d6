/* Each function gives known answers, and each bad argument its error. */
#include "support.h"

/* The first block of ISO/IEC 23002-1's (256, 255) set, from an independent implementation. */
static const int16_t first_samples[64] = {
       7, -167,  -98,   17,  229, -169,  103, -141,
      -3, -193, -214,  -57, -115,  -68,  247,   18,
     136,   74,  136,  143,  165, -179,   64,  -95,
     -79,  213,   10,  -51,   54,  146,  220,  189,
     187,   89,  132,   41,  -57,  -74, -154,  167,
     -44,  -19,  245, -192, -148,  234,  121,  -47,
     143,  132,  233, -242,  -93,  131, -132,   45,
    -234,  233,  -93, -226,  -30,  212,   36, -196,
};
static const int16_t first_coefficients[64] = {
     118,    1,  120,   66, -245,  -38,   -5,  137,
     -33, -129,  -91,   -2,  445,  308, -314,  171,
    -305,  -74, -132,  227,  -60,   12, -122,   61,
     -55,   11,   44,  -31,   64,  100,  251,   85,
      11,  -62,  -76,   20,   55, -179, -171,  -82,
     177,   72,  -45,  -10,  -29, -126,   40,  106,
      20,   78, -254,   25,  -86,   42,  -84,  103,
      41,  396,  -35, -123,  324,  -25,   69,   77,
};
static const int16_t first_expected[64] = {
       7, -167,  -98,   17,  229, -170,  103, -140,
      -3, -193, -214,  -57, -115,  -68,  247,   18,
     136,   74,  136,  143,  165, -179,   64,  -95,
     -79,  213,   10,  -51,   54,  146,  220,  189,
     187,   89,  132,   41,  -57,  -74, -154,  167,
     -44,  -19,  245, -192, -148,  234,  122,  -47,
     143,  132,  233, -242,  -93,  131, -132,   44,
    -234,  233,  -93, -226,  -30,  212,   36, -196,
};

static void ideal_transforms(void)
{
    int16_t block[64];
    memcpy(block, first_samples, BLOCK_BYTES);
    idct_ideal_forward(block);
    CHECK(!memcmp(block, first_coefficients, BLOCK_BYTES));
    idct_ideal(block);
    CHECK(!memcmp(block, first_expected, BLOCK_BYTES));
}

static void each_name_has_its_own_algorithm(void)
{
    enum { ALGORITHMS = COUNT(plain_functions) };
    int differ[ALGORITHMS][ALGORITHMS] = {{0}};
    for (int round = 0; round < 2000; round++) {
        int16_t input[64], outputs[ALGORITHMS][64], from_table[64];
        random_block(input);
        for (uint32_t a = 0; a < ALGORITHMS; a++) {
            IdctKernels kernels;
            CHECK(idct_kernels_init(&kernels, a, IDCT_ISA_BEST) == IDCT_OK);
            plain_functions[a](memcpy(outputs[a], input, BLOCK_BYTES));
            kernels.idct(memcpy(from_table, input, BLOCK_BYTES));
            CHECK(!memcmp(outputs[a], from_table, BLOCK_BYTES));
            for (uint32_t b = 0; b < a; b++)
                differ[a][b] |= memcmp(outputs[a], outputs[b], BLOCK_BYTES) != 0;
        }
        CHECK(idct_matrix(input, 16, 16, IDCT_ROUNDING_TOWARD_ZERO) == IDCT_OK);
        CHECK(!memcmp(input, outputs[IDCT_ALGORITHM_TDC1010], BLOCK_BYTES));
    }
    for (int a = 0; a < ALGORITHMS; a++)
        for (int b = 0; b < a; b++)
            CHECK(differ[a][b]);

    int16_t draft[64] = {[5] = -5}, published[64] = {[5] = -5};
    idct_annex_w(draft);
    idct_annex_w_published(published);
    CHECK(draft[7] == 1 && published[7] == 0);
}

static void kernels_init_errors(void)
{
    IdctKernels kernels = {NULL, NULL, NULL, NULL};
    CHECK(idct_kernels_init(NULL, 0, 0) == IDCT_ERROR_NULL_POINTER);
    CHECK(idct_kernels_init(&kernels, COUNT(plain_functions), 0) == IDCT_ERROR_UNKNOWN_ALGORITHM);
    CHECK(idct_kernels_init(&kernels, 0, IDCT_ISA_NEON + 1) == IDCT_ERROR_UNKNOWN_ISA);
#ifdef __aarch64__
    CHECK(idct_kernels_init(&kernels, 0, IDCT_ISA_SSE2) == IDCT_ERROR_UNSUPPORTED_ISA);
#else
    CHECK(idct_kernels_init(&kernels, 0, IDCT_ISA_NEON) == IDCT_ERROR_UNSUPPORTED_ISA);
#endif
    CHECK(!kernels.idct && !kernels.put && !kernels.add && !kernels.batch);

    for (int32_t a = IDCT_ERROR_QUANTISER - 1; a <= IDCT_OK; a++)
        for (int32_t b = a + 1; b <= IDCT_OK; b++)
            CHECK(strcmp(idct_strerror(a), idct_strerror(b)));
}

/* With b = 11 the rows keep no fraction, so a DC of d leaves d / sqrt(8) to be cut. */
static int matrix_sample(int16_t dc, uint32_t rounding)
{
    int16_t block[64] = {dc};
    CHECK(idct_matrix(block, 16, 11, rounding) == IDCT_OK);
    return block[0];
}

static void matrix_multiplier(void)
{
    int16_t block[64];
    memcpy(block, first_samples, BLOCK_BYTES);
    CHECK(idct_matrix_forward(block, 32, 32, IDCT_ROUNDING_NEAREST) == IDCT_OK);
    for (int i = 0; i < 64; i++) /* an exact half may go either way */
        CHECK(abs(block[i] - first_coefficients[i]) <= (i % 4 == 0 && i / 8 % 4 == 0));

    CHECK(matrix_sample(5, IDCT_ROUNDING_TOWARD_ZERO) == 0);
    CHECK(matrix_sample(5, IDCT_ROUNDING_FLOOR) == 0);
    CHECK(matrix_sample(5, IDCT_ROUNDING_NEAREST) == 1);
    CHECK(matrix_sample(-3, IDCT_ROUNDING_TOWARD_ZERO) == 0);
    CHECK(matrix_sample(-3, IDCT_ROUNDING_FLOOR) == -1);
    CHECK(matrix_sample(-3, IDCT_ROUNDING_NEAREST) == 0);

    memcpy(block, first_samples, BLOCK_BYTES);
    CHECK(idct_matrix(NULL, 16, 16, 0) == IDCT_ERROR_NULL_POINTER);
    CHECK(idct_matrix(block, 1, 16, 0) == IDCT_ERROR_WORD_LENGTH);
    CHECK(idct_matrix_forward(block, 16, 33, 0) == IDCT_ERROR_WORD_LENGTH);
    CHECK(idct_matrix(block, 16, 16, IDCT_ROUNDING_NEAREST + 1) == IDCT_ERROR_UNKNOWN_ROUNDING);
    CHECK(!memcmp(block, first_samples, BLOCK_BYTES));
}

static void jpeg_round_trip(void)
{
    uint8_t samples[64], decoded[64];
    uint16_t samples12[64], decoded12[64], quantisers[64];
    int16_t coefficients[64];
    for (int i = 0; i < 64; i++) {
        samples[i] = 148, samples12[i] = 48;
        quantisers[i] = (uint16_t)(16 + i);
    }
    idct_jpeg_forward(coefficients, samples, 8, quantisers);
    CHECK(!memcmp(coefficients, (int16_t[64]){20 * 8 / 16}, BLOCK_BYTES));
    idct_jpeg_put(decoded, 8, coefficients, quantisers);
    CHECK(!memcmp(decoded, samples, sizeof samples));

    idct_jpeg_forward12(coefficients, samples12, 8, quantisers);
    CHECK(!memcmp(coefficients, (int16_t[64]){-2000 * 8 / 16}, BLOCK_BYTES));
    idct_jpeg_put12(decoded12, 8, coefficients, quantisers);
    CHECK(!memcmp(decoded12, samples12, sizeof samples12));
}

static void h263_signalling(void)
{
    uint8_t psupp[2] = {0, 0xff};
    uint32_t algorithm = IDCT_ALGORITHM_FAST;
#define PARSE(...)                                                                                 \
    idct_h263_parse_signal(&algorithm, (uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))

    CHECK(idct_h263_write_signal(NULL, IDCT_ALGORITHM_ANNEX_W) == IDCT_ERROR_NULL_POINTER);
    CHECK(idct_h263_write_signal(psupp, IDCT_ALGORITHM_FAST) == IDCT_ERROR_NOT_ANNEX_W);
    CHECK(idct_h263_write_signal(psupp, IDCT_ALGORITHM_ANNEX_W) == 1);
    CHECK(psupp[0] == 0xd0 && psupp[1] == 0xff);
    CHECK(idct_h263_write_signal(psupp, IDCT_ALGORITHM_ANNEX_W_PUBLISHED) == 2);
    CHECK(psupp[0] == 0xd1 && psupp[1] == 0);

    CHECK(idct_h263_parse_signal(NULL, psupp, 2) == IDCT_ERROR_NULL_POINTER);
    CHECK(idct_h263_parse_signal(&algorithm, NULL, 1) == IDCT_ERROR_NULL_POINTER);
    CHECK(idct_h263_parse_signal(&algorithm, NULL, 0) == 0);
    CHECK(PARSE(0x11, 0xd0) == 0);
    CHECK(PARSE(0xd1) == IDCT_ERROR_SIGNAL_TRUNCATED);
    CHECK(PARSE(0xd1, 1) == IDCT_ERROR_SIGNAL_RESERVED);
    CHECK(PARSE(0xd2, 0, 0) == IDCT_ERROR_SIGNAL_RESERVED);
    CHECK(PARSE(0xd0, 0xd1, 0) == IDCT_ERROR_SIGNAL_CONFLICT);
    CHECK(algorithm == IDCT_ALGORITHM_FAST);
    CHECK(PARSE(0x10, 0xd0) == 1 && algorithm == IDCT_ALGORITHM_ANNEX_W);
    CHECK(PARSE(0xd1, 0) == 1 && algorithm == IDCT_ALGORITHM_ANNEX_W_PUBLISHED);
}

static void h263_forced_updating(void)
{
    uint8_t count = 0;
    for (int coding = 1; coding <= 1000; coding++) {
        int intra = idct_h263_intra_is_due(count, 0);
        CHECK(intra == (coding % 132 == 0));
        CHECK(!idct_h263_intra_is_due(count, 256));
        count = idct_h263_count_coding(count, intra * 256);
    }
}

static void check_forms_of_fast(void)
{
    const int16_t block[64] = {-80};
    uint8_t pixels[64];
    idct_fast_put_dc(pixels, 8, 800);
    idct_fast_add_dc(pixels, 8, -80);
    CHECK(pixels[0] == 90 && pixels[63] == 90);
    idct_fast_put_shifted(pixels, 8, block);
    CHECK(pixels[0] == 118 && pixels[63] == 118);
}

int main(void)
{
    check_forms_of_fast();
    ideal_transforms();
    each_name_has_its_own_algorithm();
    kernels_init_errors();
    matrix_multiplier();
    jpeg_round_trip();
    h263_signalling();
    h263_forced_updating();
    return 0;
}
