/* First calls from many threads at once give what later calls give. */
#include "support.h"

#include <pthread.h>
#include <sched.h>
#include <unistd.h>
#ifndef _WIN32
#include <sys/wait.h>
#endif

enum { THREADS = 8, PROCESSES = 48, CALLS = COUNT(plain_functions) + 6 };

typedef struct {
    int16_t block[64];
    uint16_t samples12[64];
    uint8_t pixels[64];
} Output;

static int16_t input[64];
static uint16_t quantisers[64];
static int arrived, first_call;

static void call(int which, Output *output)
{
    IdctKernels kernels;
    memset(output, 0, sizeof *output);
    memcpy(output->block, input, BLOCK_BYTES);
    switch (which) {
    case 0: idct_fast_put(output->pixels, 8, output->block); break;
    case 1: idct_fast_add(output->pixels, 8, output->block); break;
    case 2: idct_fast_batch(output->block, 1); break;
    case 3: idct_jpeg_put(output->pixels, 8, input, quantisers); break;
    case 4: idct_jpeg_put12(output->samples12, 8, input, quantisers); break;
    case 5:
        CHECK(idct_kernels_init(&kernels, IDCT_ALGORITHM_FAST, IDCT_ISA_BEST) == IDCT_OK);
        kernels.idct(output->block);
        break;
    default: plain_functions[which - 6](output->block);
    }
}

static void *race(void *outputs)
{
    /* Spinning releases the threads closer together than a barrier that sleeps. */
    __atomic_add_fetch(&arrived, 1, __ATOMIC_RELAXED);
    while (__atomic_load_n(&arrived, __ATOMIC_RELAXED) < THREADS)
        sched_yield();
    for (int i = 0; i < CALLS; i++) {
        int which = (first_call + i) % CALLS;
        call(which, (Output *)outputs + which);
    }
    return NULL;
}

static void race_and_compare(void)
{
    static Output outputs[THREADS][CALLS];
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        CHECK(!pthread_create(&threads[i], NULL, race, outputs[i]));
    for (int i = 0; i < THREADS; i++)
        CHECK(!pthread_join(threads[i], NULL));
    for (int which = 0; which < CALLS; which++) {
        Output later;
        call(which, &later);
        for (int i = 0; i < THREADS; i++)
            CHECK(!memcmp(&outputs[i][which], &later, sizeof later));
    }
}

int main(void)
{
    for (int i = 0; i < 64; i++) {
        input[i] = (int16_t)(random_bits() % 101 - 50);
        quantisers[i] = 2;
    }
#ifdef _WIN32
    /* Without fork there is one race. */
    race_and_compare();
#else
    /* A process has only one first call, so each race gets its own. */
    for (first_call = 0; first_call < PROCESSES; first_call++) {
        int status;
        pid_t child = fork();
        if (child == 0) {
            race_and_compare();
            _exit(0);
        }
        CHECK(child > 0 && waitpid(child, &status, 0) == child && status == 0);
    }
#endif
    return 0;
}
