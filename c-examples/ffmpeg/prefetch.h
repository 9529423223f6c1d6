/*
 * libidct's kernels, with a prefetch of the frame in front. A decoder's frame is not in the cache,
 * and the wait for a block's eight rows can take longer than its transform.
 */
#ifndef LIBIDCT_PREFETCH_H
#define LIBIDCT_PREFETCH_H

#include <idct.h>

/* Replaces put and add, if `algorithm` is a twin or `fast`. The others are too slow to gain. */
void libidct_prefetch_in(IdctKernels *kernels, uint32_t algorithm);

typedef __typeof__(idct_ffmpeg_prores10_put) ProresPut;

/* The twin for a depth of 10 or 12 bits. */
ProresPut *libidct_prefetching_prores(int depth);

#endif
