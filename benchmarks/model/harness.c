/* Calls each kernel on each block, and writes its picoseconds and its output as 65 int32_t.
 *
 * Usage: harness ROUNDS. With 0 rounds nothing is timed, which keeps a trace short.
 * program.py writes cases.h. */

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "idct.h"

#define STRIDE ((ptrdiff_t)576)
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The input of a case: a block's coefficients, and its ideal samples. */
static const int16_t *coefficients, *samples;

/* The arguments of a call. Row y starts at `pixels + y * STRIDE`, which is `rows[y] + column`. */
int16_t *block;
uint8_t *pixels, *rows[8];
size_t column;
_Alignas(64) uint16_t ones[64];

/* A quantiser of 8 for the forward kernels. libjpeg-turbo has a reciprocal, a term that rounds, a
 * factor for x86 and a shift for NEON. It transforms in a workspace. */
IdctLibjpegDivisors divisors;
IdctLibjpegDivisors12 divisors12;
_Alignas(64) uint16_t turbo_divisors[4][64];
_Alignas(64) int16_t workspace[64];

/* With a shift of 16, DNxHR's quantiser then leaves the coefficients of the DCT. */
_Alignas(64) int32_t quarters[64];

static void prepare_divisors(void)
{
    uint16_t quantisers[64];
    for (int i = 0; i < 64; i++) {
        quantisers[i] = 8;
        quarters[i] = 1 << 14;
        turbo_divisors[0][i] = 1 << 15;
        turbo_divisors[1][i] = 32;
        turbo_divisors[2][i] = 1 << 11;
        turbo_divisors[3][i] = 5;
    }
    idct_libjpeg_divisors_init(&divisors, quantisers);
    idct_libjpeg_divisors12_init(&divisors12, quantisers);
}

struct call {
    void (*fill)(int i);
    void (*run)(void);
    int (*result)(int i);
};

struct input {
    int16_t coefficients[64], samples[64];
};

#include "cases.h"

enum { SLOTS = 128 };
static _Alignas(64) int16_t slots[SLOTS][64];
static _Alignas(64) uint8_t picture[8 * STRIDE];

static void use_slot(size_t slot)
{
    block = slots[slot];
    column = 16 * (slot % 32);
    pixels = picture + column;
}

static void prepare(const struct call *call)
{
    use_slot(0);
    for (int y = 0; y < 8; y++)
        memset(rows[y], 1, 16);
    for (int i = 0; i < 64; i++)
        call->fill(i);
}

/* The trace of a call is all that runs between this function's two halves. */
__attribute__((noipa)) static void traced(const struct call *call)
{
    call->run();
    __asm__ volatile("");
}

static int64_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * INT64_C(1000000000) + time.tv_nsec;
}

static double nanoseconds_a_call(const struct call *call)
{
    prepare(call);
    for (size_t slot = 1; slot < SLOTS; slot++)
        memcpy(slots[slot], slots[0], sizeof *slots);
    int64_t start = now();
    for (size_t slot = 0; slot < SLOTS; slot++) {
        use_slot(slot);
        call->run();
    }
    return (double)(now() - start) / SLOTS;
}

static const struct call *select_case(size_t index)
{
    coefficients = inputs[index % COUNT(inputs)].coefficients;
    samples = inputs[index % COUNT(inputs)].samples;
    return &calls[index / COUNT(inputs)];
}

int main(int argc, char **argv)
{
    static double least[COUNT(calls) * COUNT(inputs)];
    int rounds = argc > 1 ? atoi(argv[1]) : 0;
    for (int i = 0; i < 64; i++)
        ones[i] = 1;
    for (int y = 0; y < 8; y++)
        rows[y] = picture + y * STRIDE;
    prepare_divisors();

    for (int round = 0; round < rounds; round++) {
        for (size_t index = 0; index < COUNT(least); index++) {
            /* The first run warms the caches and the branch predictor. */
            nanoseconds_a_call(select_case(index));
            double time = nanoseconds_a_call(select_case(index));
            if (round == 0 || time < least[index])
                least[index] = time;
        }
    }
    for (size_t index = 0; index < COUNT(least); index++) {
        const struct call *call = select_case(index);
        /* The first call of a function chooses its path. */
        prepare(call);
        call->run();
        prepare(call);
        traced(call);
        int32_t output[65] = {(int32_t)(1000 * least[index])};
        for (int i = 0; i < 64; i++)
            output[i + 1] = call->result(i);
        fwrite(output, sizeof output, 1, stdout);
    }
    return 0;
}
