#include <pthread.h>

#include "prefetch.h"

/* In real decodes, 64 to 192 bytes gained most, 256 less, and 512 little. */
enum { BYTES_AHEAD = 128, CACHE_LINE = 64 };

/*
 * The blocks that share a cache line share out the eight rows of a later one, which spreads the
 * waits and needs no branch. `width` is a block's, in bytes. A prefetch cannot fault.
 */
static inline __attribute__((always_inline)) void prefetch(const void *dest, ptrdiff_t stride, int width)
{
    uintptr_t ahead = (uintptr_t)dest + BYTES_AHEAD;
    uintptr_t row = ahead + ahead % CACHE_LINE / 8 * stride;

    __builtin_prefetch((const void *)row, 1);
    if (width == 16)
        __builtin_prefetch((const void *)(row + stride), 1);
}

/* The kernels themselves. The dispatch in libidct's functions would cost a ProRes decode 1%. */
static IdctKernels fast, simple, simple10, simple12;
static IdctDequantisingKernels dequantising;
static pthread_once_t tables_once = PTHREAD_ONCE_INIT;

/* These calls cannot fail, as every CPU has a best instruction set. */
static void fill_tables(void)
{
    idct_kernels_init(&fast, IDCT_ALGORITHM_FAST, IDCT_ISA_BEST);
    idct_kernels_init(&simple, IDCT_ALGORITHM_FFMPEG_SIMPLE, IDCT_ISA_BEST);
    idct_kernels_init(&simple10, IDCT_ALGORITHM_FFMPEG_SIMPLE10, IDCT_ISA_BEST);
    idct_kernels_init(&simple12, IDCT_ALGORITHM_FFMPEG_SIMPLE12, IDCT_ISA_BEST);
    idct_dequantising_kernels_init(&dequantising, IDCT_ISA_BEST);
}

#define DEFINE_PREFETCHING(table, kernel, width)                                                \
    static void prefetching_##table##_##kernel(uint8_t *dest, ptrdiff_t stride, int16_t *block) \
    {                                                                                           \
        prefetch(dest, stride, width);                                                          \
        table.kernel(dest, stride, block);                                                      \
    }
DEFINE_PREFETCHING(fast, put, 8)
DEFINE_PREFETCHING(fast, add, 8)
DEFINE_PREFETCHING(simple, put, 8)
DEFINE_PREFETCHING(simple, add, 8)
DEFINE_PREFETCHING(simple10, put, 16)
DEFINE_PREFETCHING(simple12, put, 16)

void libidct_prefetch_in(IdctKernels *kernels, uint32_t algorithm)
{
    pthread_once(&tables_once, fill_tables);
    switch (algorithm) {
    case IDCT_ALGORITHM_FAST:
        kernels->put = prefetching_fast_put;
        kernels->add = prefetching_fast_add;
        break;
    case IDCT_ALGORITHM_FFMPEG_SIMPLE:
        kernels->put = prefetching_simple_put;
        kernels->add = prefetching_simple_add;
        break;
    case IDCT_ALGORITHM_FFMPEG_SIMPLE10:
        kernels->put = prefetching_simple10_put;
        break;
    case IDCT_ALGORITHM_FFMPEG_SIMPLE12:
        kernels->put = prefetching_simple12_put;
        break;
    }
}

static void prefetching_prores10(uint16_t *dest, ptrdiff_t stride, int16_t *block,
                                 const int16_t *quantisers)
{
    prefetch(dest, stride, 16);
    dequantising.ffmpeg_prores10_put(dest, stride, block, quantisers);
}

static void prefetching_prores12(uint16_t *dest, ptrdiff_t stride, int16_t *block,
                                 const int16_t *quantisers)
{
    prefetch(dest, stride, 16);
    dequantising.ffmpeg_prores12_put(dest, stride, block, quantisers);
}

ProresPut *libidct_prefetching_prores(int depth)
{
    pthread_once(&tables_once, fill_tables);
    return depth == 10 ? prefetching_prores10 : prefetching_prores12;
}
