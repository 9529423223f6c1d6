/*
 * Gives FFmpeg's decoders libidct's kernels, with no patch: the linker's --wrap option sends every
 * call of ff_idctdsp_init here. build.sh builds it.
 *
 * The environment variable LIBIDCT names the algorithm (default: fast). FFmpeg's own IDCTs stay
 * within reach through its -idct option.
 */
#include <stdlib.h>
#include <string.h>

#include <idct.h>

#include "config.h"
#include "libavcodec/avcodec.h"
#include "libavcodec/idctdsp.h"

void __real_ff_idctdsp_init(IDCTDSPContext *dsp, AVCodecContext *codec);
void __wrap_ff_idctdsp_init(IDCTDSPContext *dsp, AVCodecContext *codec);

/* Other codecs define their own transform, or need samples beyond 9 bits. */
static int takes_any_accurate_idct(enum AVCodecID id)
{
    return id == AV_CODEC_ID_MPEG1VIDEO || id == AV_CODEC_ID_MPEG2VIDEO ||
           id == AV_CODEC_ID_MPEG4 || id == AV_CODEC_ID_H261 || id == AV_CODEC_ID_H263 ||
           id == AV_CODEC_ID_H263P || id == AV_CODEC_ID_MJPEG;
}

static uint32_t algorithm_named(const char *name)
{
    static const char *const names[] = {
        [IDCT_ALGORITHM_FAST] = "fast",
        [IDCT_ALGORITHM_IDEAL] = "ideal",
        [IDCT_ALGORITHM_ANNEX_W] = "annex-w",
        [IDCT_ALGORITHM_ANNEX_W_PUBLISHED] = "annex-w-published",
        [IDCT_ALGORITHM_ISO23002_2] = "iso23002-2",
        [IDCT_ALGORITHM_TDC1010] = "tdc1010",
    };
    for (uint32_t algorithm = 0; algorithm < FF_ARRAY_ELEMS(names); algorithm++)
        if (!strcmp(name, names[algorithm]))
            return algorithm;
    return UINT32_MAX;
}

void __wrap_ff_idctdsp_init(IDCTDSPContext *dsp, AVCodecContext *codec)
{
    const char *name = getenv("LIBIDCT");
    IdctKernels kernels;

    __real_ff_idctdsp_init(dsp, codec);
    if (!av_codec_is_decoder(codec->codec) || !takes_any_accurate_idct(codec->codec_id) ||
        codec->idct_algo != FF_IDCT_AUTO || codec->lowres || codec->bits_per_raw_sample > 8)
        return;

    if (!name || !*name)
        name = "fast";
    if (idct_kernels_init(&kernels, algorithm_named(name), IDCT_ISA_BEST) != IDCT_OK) {
        /* This function cannot return an error, and going on would use the wrong IDCT. */
        av_log(codec, AV_LOG_FATAL, "LIBIDCT=%s is none of fast, ideal, annex-w, "
               "annex-w-published, iso23002-2 and tdc1010\n", name);
        exit(1);
    }
    av_log(codec, AV_LOG_VERBOSE, "Using libidct's %s IDCT\n", name);

    dsp->idct = kernels.idct;
    dsp->idct_put = kernels.put;
    dsp->idct_add = kernels.add;
    dsp->perm_type = FF_IDCT_PERM_NONE;
    ff_init_scantable_permutation(dsp->idct_permutation, dsp->perm_type);
}
