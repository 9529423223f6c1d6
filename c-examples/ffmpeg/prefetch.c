#include "prefetch.h"

/* In real decodes, 64 to 128 bytes gained most, 256 less, and 512 little. */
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

#define DEFINE_PREFETCHING(kernel, width)                                             \
    static void prefetching_##kernel(uint8_t *dest, ptrdiff_t stride, int16_t *block) \
    {                                                                                 \
        prefetch(dest, stride, width);                                                \
        idct_##kernel(dest, stride, block);                                           \
    }
DEFINE_PREFETCHING(fast_put, 8)
DEFINE_PREFETCHING(fast_add, 8)
DEFINE_PREFETCHING(ffmpeg_simple_put, 8)
DEFINE_PREFETCHING(ffmpeg_simple_add, 8)
DEFINE_PREFETCHING(ffmpeg_simple10_put, 16)
DEFINE_PREFETCHING(ffmpeg_simple12_put, 16)

void libidct_prefetch_in(IdctKernels *kernels, uint32_t algorithm)
{
    switch (algorithm) {
    case IDCT_ALGORITHM_FAST:
        kernels->put = prefetching_fast_put;
        kernels->add = prefetching_fast_add;
        break;
    case IDCT_ALGORITHM_FFMPEG_SIMPLE:
        kernels->put = prefetching_ffmpeg_simple_put;
        kernels->add = prefetching_ffmpeg_simple_add;
        break;
    case IDCT_ALGORITHM_FFMPEG_SIMPLE10:
        kernels->put = prefetching_ffmpeg_simple10_put;
        break;
    case IDCT_ALGORITHM_FFMPEG_SIMPLE12:
        kernels->put = prefetching_ffmpeg_simple12_put;
        break;
    }
}

void libidct_prefetching_prores10(uint16_t *dest, ptrdiff_t stride, int16_t *block,
                                  const int16_t *quantisers)
{
    prefetch(dest, stride, 16);
    idct_ffmpeg_prores10_put(dest, stride, block, quantisers);
}

void libidct_prefetching_prores12(uint16_t *dest, ptrdiff_t stride, int16_t *block,
                                  const int16_t *quantisers)
{
    prefetch(dest, stride, 16);
    idct_ffmpeg_prores12_put(dest, stride, block, quantisers);
}
