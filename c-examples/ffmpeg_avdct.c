/* FFmpeg's IDCTs as plugins, through its public AVDCT interface:
 *
 *     idct-runner check ffmpeg_avdct.c -- -lavcodec -lavutil
 *     idct-runner check ffmpeg_avdct.c:idct_xvid -- -lavcodec -lavutil
 *
 * `idct` is FFmpeg's default, `simple`. The others are idct_xvid, idct_int and idct_faani.
 * FFmpeg leaves `emms` to its caller and so does this file, which `check` reports for xvid. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <libavcodec/avdct.h>
#include <libavutil/opt.h>

static AVDCT *open_idct(const char *name)
{
    AVDCT *dct = avcodec_dct_alloc();
    if (!dct || av_opt_set(dct, "idct", name, 0) < 0 || avcodec_dct_init(dct) < 0 || !dct->idct) {
        fprintf(stderr, "this FFmpeg has no IDCT named %s\n", name);
        abort();
    }
    return dct;
}

/* FFmpeg wants an aligned block, in an order that depends on the kernel. */
static void transform(const AVDCT *dct, int16_t block[64])
{
    _Alignas(32) int16_t permuted[64];
    for (int i = 0; i < 64; i++)
        permuted[dct->idct_permutation[i]] = block[i];
    dct->idct(permuted);
    memcpy(block, permuted, sizeof permuted);
}

#define PLUGIN(symbol, name)          \
    void symbol(int16_t block[64])    \
    {                                 \
        static AVDCT *dct;            \
        if (!dct)                     \
            dct = open_idct(name);    \
        transform(dct, block);        \
    }

PLUGIN(idct, "simple")
PLUGIN(idct_simple, "simple")
PLUGIN(idct_xvid, "xvid")
PLUGIN(idct_int, "int")
PLUGIN(idct_faani, "faani")
