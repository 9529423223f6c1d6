/*
 * Every kernel works at every even alignment and with any stride, and touches only what it is given.
 *
 * Sanitizers do not see into the library, so its arguments lie between inaccessible pages: at
 * offset 0, an access just before or just after them is a crash.
 */
#include "support.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <sys/mman.h>
#include <unistd.h>
#endif

enum { MAX_STRIDE = 67, MAX_BATCH = 37, ROOM = 1 << 16 };
enum { BLOCKS, PICTURE, QUANTISERS, AREAS };

static const ptrdiff_t strides[] = {8, -8, 9, -13, 64, -MAX_STRIDE};
static unsigned char *areas[AREAS];
static size_t offset;
static int from_end;

static unsigned char *fenced_area(void)
{
#ifdef _WIN32
    size_t page = 4096;
    unsigned char *area = VirtualAlloc(NULL, ROOM + 2 * page, MEM_RESERVE, PAGE_NOACCESS);
    CHECK(area && VirtualAlloc(area + page, ROOM, MEM_COMMIT, PAGE_READWRITE));
#else
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    unsigned char *area = mmap(NULL, ROOM + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
    CHECK(area != MAP_FAILED && !mprotect(area + page, ROOM, PROT_READ | PROT_WRITE));
#endif
    return area + page;
}

/* A copy of the data, `offset` bytes from one of the area's fences. */
static void *place(int area, const void *data, size_t size)
{
    return memcpy(areas[area] + (from_end ? ROOM - size - offset : offset), data, size);
}

static size_t picture_length(ptrdiff_t stride)
{
    return 7 * (size_t)llabs(stride) + 8;
}

static ptrdiff_t position(int sample, ptrdiff_t stride)
{
    return (sample / 8 - (stride < 0 ? 7 : 0)) * stride + sample % 8;
}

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

/* A JPEG pair must give the same at any place and stride as on plain arrays. */
#define DEFINE_JPEG_CHECK(name, Sample, put, forward)                                              \
    static void name(ptrdiff_t stride)                                                             \
    {                                                                                              \
        int16_t input[64], encoded[64];                                                            \
        uint16_t table[64];                                                                        \
        Sample decoded[64], expected[8 * MAX_STRIDE];                                              \
        size_t length = picture_length(stride);                                                    \
        int table_bits = random_bits() % 17;                                                       \
        random_block(input);                                                                       \
        for (int i = 0; i < 64; i++)                                                               \
            table[i] = (uint16_t)(1 + (random_bits() >> (16 - table_bits)));                       \
        for (size_t i = 0; i < length; i++)                                                        \
            expected[i] = (Sample)random_bits();                                                   \
        put(decoded, 8, input, table);                                                             \
        forward(encoded, decoded, 8, table);                                                       \
                                                                                                   \
        Sample *picture = place(PICTURE, expected, length * sizeof(Sample));                       \
        int16_t *block = place(BLOCKS, input, BLOCK_BYTES);                                        \
        uint16_t *quantisers = place(QUANTISERS, table, sizeof table);                             \
        put(picture + position(0, stride), stride, block, quantisers);                             \
        CHECK(!memcmp(block, input, BLOCK_BYTES));                                                 \
        forward(block, picture + position(0, stride), stride, quantisers);                         \
        CHECK(!memcmp(block, encoded, BLOCK_BYTES));                                               \
        for (int i = 0; i < 64; i++)                                                               \
            expected[position(i, stride)] = decoded[i];                                            \
        CHECK(!memcmp(picture, expected, length * sizeof(Sample)));                                \
    }

DEFINE_JPEG_CHECK(check_jpeg, uint8_t, idct_jpeg_put, idct_jpeg_forward)
DEFINE_JPEG_CHECK(check_jpeg12, uint16_t, idct_jpeg_put12, idct_jpeg_forward12)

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
    for (size_t i = 0; i < COUNT(strides); i++) {
        check_jpeg(strides[i]);
        check_jpeg12(strides[i]);
    }
}

int main(void)
{
    for (int area = 0; area < AREAS; area++)
        areas[area] = fenced_area();
    for (int round = 0; round < 16; round++) {
        from_end = round % 2;
        for (offset = 0; offset < 64; offset += 2)
            check_everything();
    }
    return 0;
}
