/*
 * Gives FFmpeg's codecs libidct's kernels, with no patch: the linker's --wrap option sends every
 * call of ff_idctdsp_init, ff_proresdsp_init and ff_fdctdsp_init here. build.sh links it into the
 * program ffmpeg-libidct and, with LIBIDCT_IN_LIBRARY set to 1, into a shared libavcodec.
 *
 * The environment variable LIBIDCT names the algorithm, or is `same`, for the twins: the kernels
 * that are bit-exact with FFmpeg's own. A twin also serves wherever the algorithm cannot.
 */
#include <stdlib.h>
#include <string.h>

#include <idct.h>

#include "config.h"
#if __has_include("config_components.h") /* from FFmpeg 5.1 */
#include "config_components.h"
#endif
#include "libavcodec/avcodec.h"
#include "libavcodec/fdctdsp.h"
#include "libavcodec/idctdsp.h"
#include "libavcodec/proresdsp.h"
#include "libavcodec/simple_idct.h"
#include "libavcodec/version.h"
#if LIBAVCODEC_VERSION_MAJOR < 62
#include "libavcodec/mpegvideo.h"
#endif
#include "observer.h"
#include "prefetch.h"

#ifndef LIBIDCT_DEFAULT
#define LIBIDCT_DEFAULT same
#endif

typedef struct Algorithm {
    const char *name;
    uint32_t id;
} Algorithm;

static const Algorithm simple = {"ffmpeg-simple", IDCT_ALGORITHM_FFMPEG_SIMPLE};
static const Algorithm simple10 = {"ffmpeg-simple10", IDCT_ALGORITHM_FFMPEG_SIMPLE10};
static const Algorithm simple12 = {"ffmpeg-simple12", IDCT_ALGORITHM_FFMPEG_SIMPLE12};

/* After an error, the caller leaves FFmpeg's kernels in place. */
static int succeeded(int32_t status)
{
    if (status != IDCT_OK)
        av_log(NULL, AV_LOG_ERROR, "libidct: %s\n", idct_strerror(status));
    return status == IDCT_OK;
}

/* Returns NULL for `same`. */
static const Algorithm *requested_algorithm(void)
{
    static const Algorithm algorithms[] = {
        {"fast", IDCT_ALGORITHM_FAST},
        {"ideal", IDCT_ALGORITHM_IDEAL},
        {"annex-w", IDCT_ALGORITHM_ANNEX_W},
        {"annex-w-published", IDCT_ALGORITHM_ANNEX_W_PUBLISHED},
        {"iso23002-2", IDCT_ALGORITHM_ISO23002_2},
        {"tdc1010", IDCT_ALGORITHM_TDC1010},
    };
    const char *name = getenv("LIBIDCT");

    if (!name || !*name)
        name = AV_STRINGIFY(LIBIDCT_DEFAULT);
    if (!strcmp(name, "same") || !strcmp(name, simple.name))
        return NULL;
    for (size_t i = 0; i < FF_ARRAY_ELEMS(algorithms); i++)
        if (!strcmp(name, algorithms[i].name))
            return &algorithms[i];

    /* The hook cannot return an error. A library may not end its program, so it keeps the bits. */
    av_log(NULL, LIBIDCT_IN_LIBRARY ? AV_LOG_ERROR : AV_LOG_FATAL,
           "LIBIDCT=%s is none of same, fast, ideal, annex-w, annex-w-published, iso23002-2 and "
           "tdc1010%s\n", name, LIBIDCT_IN_LIBRARY ? ". Using same." : "");
#if LIBIDCT_IN_LIBRARY
    return NULL;
#else
    exit(1);
#endif
}

#if CONFIG_IDCTDSP
__typeof__(ff_idctdsp_init) __real_ff_idctdsp_init, __wrap_ff_idctdsp_init;

/* These standards take any accurate IDCT. Other codecs are defined by what their encoder uses. */
static int can_serve(const Algorithm *algorithm, const AVCodecContext *codec)
{
    if (codec->bits_per_raw_sample > 8)
        return 0;
    switch (codec->codec_id) {
    case AV_CODEC_ID_H261:
    case AV_CODEC_ID_H263:
    case AV_CODEC_ID_H263P:
    case AV_CODEC_ID_MPEG1VIDEO:
    case AV_CODEC_ID_MPEG2VIDEO:
    case AV_CODEC_ID_MPEG4:
        return 1;
    case AV_CODEC_ID_MJPEG:
        /* The level shift is in the DC, so white lies at the edge of Annex W's 9 bits, and wraps. */
        return algorithm->id != IDCT_ALGORITHM_ANNEX_W &&
               algorithm->id != IDCT_ALGORITHM_ANNEX_W_PUBLISHED;
    default:
        return 0;
    }
}

/* The twin of the kernels that FFmpeg has put in the table, or NULL if there is none. */
static const Algorithm *twin_of(const IDCTDSPContext *dsp, const AVCodecContext *codec)
{
    if (codec->bits_per_raw_sample == 9 || codec->bits_per_raw_sample == 10)
        return &simple10;
    /* The twins are bit-exact with FFmpeg's C. So is its assembly, but only on x86-64 below 12 bits. */
    if (codec->bits_per_raw_sample == 12)
        return dsp->idct_put == ff_simple_idct_put_int16_12bit ? &simple12 : NULL;
    return ARCH_X86_64 || dsp->idct_put == ff_simple_idct_put_int16_8bit ? &simple : NULL;
}

/* Returns NULL to leave FFmpeg's kernels. */
static const Algorithm *choose(const IDCTDSPContext *dsp, const AVCodecContext *codec)
{
    const Algorithm *requested = requested_algorithm();
    int wants_twin = !requested || (codec->flags & AV_CODEC_FLAG_BITEXACT);

    if (codec->lowres)
        return NULL;
    switch (codec->idct_algo) {
    case FF_IDCT_AUTO:
        if (!wants_twin && codec->bits_per_raw_sample == 12)
            return &simple12; /* It is more accurate than FFmpeg's assembly. */
        return !wants_twin && can_serve(requested, codec) ? requested : twin_of(dsp, codec);
    case FF_IDCT_SIMPLE:
    case FF_IDCT_SIMPLEAUTO:
        return wants_twin ? twin_of(dsp, codec) : NULL;
    default: /* Named by the user, or by the MPEG-4 decoder for a stream from Xvid. */
        return NULL;
    }
}

static int install(IDCTDSPContext *dsp, const Algorithm *algorithm)
{
    IdctKernels kernels;

    if (!succeeded(idct_kernels_init(&kernels, algorithm->id, IDCT_ISA_BEST)))
        return 0;
    libidct_prefetch_in(&kernels, algorithm->id);
    dsp->idct = kernels.idct;
    dsp->idct_put = kernels.put;
    dsp->idct_add = kernels.add;
    dsp->perm_type = FF_IDCT_PERM_NONE;
    ff_init_scantable_permutation(dsp->idct_permutation, dsp->perm_type);
    return 1;
}

/*
 * When it finds that a stream is from Xvid, FFmpeg before 8 changes its IDCT's permutation, but
 * does not reorder quantiser matrices that came in the container's header. Its frames then depend
 * on the first permutation, so this leaves the matrices as they would be without the hook.
 */
static void restore_matrices(AVCodecContext *codec, const uint8_t *permutation)
{
#if LIBAVCODEC_VERSION_MAJOR < 62
    MpegEncContext *decoder = codec->priv_data;
    uint16_t *matrices[] = {decoder->intra_matrix, decoder->inter_matrix}, was[64];
    AVCodecContext before_xvid = *codec;
    IDCTDSPContext stock = {0};

    before_xvid.idct_algo = FF_IDCT_AUTO;
    __real_ff_idctdsp_init(&stock, &before_xvid);
    for (size_t m = 0; m < FF_ARRAY_ELEMS(matrices); m++) {
        memcpy(was, matrices[m], sizeof was);
        for (int i = 0; i < 64; i++)
            matrices[m][stock.idct_permutation[i]] = was[permutation[i]];
    }
#endif
}

void __wrap_ff_idctdsp_init(IDCTDSPContext *dsp, AVCodecContext *codec)
{
    const IDCTDSPContext before = *dsp;
    const Algorithm *algorithm;

    __real_ff_idctdsp_init(dsp, codec);
    /* MPEG-4's studio profile has 32-bit coefficients, and no transform in place. */
    if (!av_codec_is_decoder(codec->codec) || !dsp->idct)
        return;

    algorithm = choose(dsp, codec);
    libidct_observe(dsp, algorithm && install(dsp, algorithm) ? algorithm->name : NULL);

    if (codec->codec_id == AV_CODEC_ID_MPEG4 && codec->idct_algo == FF_IDCT_XVID && before.idct &&
        before.idct != dsp->idct)
        restore_matrices(codec, before.idct_permutation);
}
#endif

#if CONFIG_PRORES_DECODER || CONFIG_PRORES_RAW_DECODER
__typeof__(ff_proresdsp_init) __real_ff_proresdsp_init;

static void install_prores(ProresDSPContext *dsp, int depth)
{
    requested_algorithm(); /* Every mode gets the twin, but a wrong name is still an error. */
    dsp->idct_put = libidct_prefetching_prores(depth);
    dsp->idct_permutation_type = FF_IDCT_PERM_NONE;
    ff_init_scantable_permutation(dsp->idct_permutation, FF_IDCT_PERM_NONE);
    libidct_observe_prores(dsp, depth == 10 ? "ffmpeg-prores10" : "ffmpeg-prores12");
}

#if LIBAVCODEC_VERSION_MAJOR < 61 /* before FFmpeg 7 */
__typeof__(ff_proresdsp_init) __wrap_ff_proresdsp_init;

int __wrap_ff_proresdsp_init(ProresDSPContext *dsp, AVCodecContext *codec)
{
    int status = __real_ff_proresdsp_init(dsp, codec);

    if (status >= 0)
        install_prores(dsp, codec->bits_per_raw_sample);
    return status;
}
#else
/* Some versions expect a status and some none. It could only refuse a depth but 10 and 12. */
int __wrap_ff_proresdsp_init(ProresDSPContext *dsp, int depth);

int __wrap_ff_proresdsp_init(ProresDSPContext *dsp, int depth)
{
    __real_ff_proresdsp_init(dsp, depth);
    install_prores(dsp, depth);
    return 0;
}
#endif
#endif

#if CONFIG_FDCTDSP
__typeof__(ff_fdctdsp_init) __real_ff_fdctdsp_init, __wrap_ff_fdctdsp_init;

void __wrap_ff_fdctdsp_init(FDCTDSPContext *dsp, AVCodecContext *codec)
{
    IdctForwardKernels kernels;

    __real_ff_fdctdsp_init(dsp, codec);
    /* Other encoders choose their quantisers' scale by the address of the forward DCT. */
    if (codec->bits_per_raw_sample != 10 ||
        (codec->codec_id != AV_CODEC_ID_PRORES && codec->codec_id != AV_CODEC_ID_DNXHD))
        return;
    if (succeeded(idct_forward_kernels_init(&kernels, IDCT_ISA_BEST))) {
        dsp->fdct = kernels.ffmpeg_forward10;
        libidct_observe_forward(dsp, "ffmpeg-forward10");
    }
}
#endif
