/*
 * Gives FFmpeg's 10-bit DNxHD and DNxHR encoder the twin of its forward DCT and quantiser.
 *
 * Only on x86 does that encoder call another file once it has chosen its quantiser. But on every
 * CPU it starts a picture with ff_get_encode_buffer, so the linker sends that call here.
 */
#include <stdatomic.h>
#include <string.h>

#include <idct.h>

#include "config.h"
#include "libavcodec/avcodec.h"
#include "libavcodec/dnxhdenc.h"
#include "libavcodec/encode.h"
#if __has_include("libavcodec/mpegvideoenc.h") /* from FFmpeg 5.1 */
#include "libavcodec/mpegvideoenc.h"
#endif
#include "libavcodec/version.h"

#if LIBAVCODEC_VERSION_MAJOR < 62 /* before FFmpeg 8 */
typedef MpegEncContext Encoder;
#define COMMON(encoder) (encoder)
#else
typedef MPVEncContext Encoder;
#define COMMON(encoder) (&(encoder)->c)
#endif

static inline int quantise(Encoder *encoder, int16_t *block, int index, int scale, int bias, int shift)
{
    MpegEncContext *common = COMMON(encoder);
    const int *multipliers =
        index < 4 ? encoder->q_intra_matrix[scale] : encoder->q_chroma_intra_matrix[scale];
    int last = idct_ffmpeg_forward10_quantise(block, multipliers, bias, shift);

    if (common->idsp.perm_type != FF_IDCT_PERM_NONE)
        ff_block_permute(block, common->idsp.idct_permutation, common->intra_scantable.scantable, last);
    return last;
}

/* This encoder never reads `overflow`. */
static int quantise_dnxhr(Encoder *encoder, int16_t *block, int index, int scale, int *overflow)
{
    return quantise(encoder, block, index, scale, 256 * encoder->intra_quant_bias, 16);
}

static int quantise_dnxhd(Encoder *encoder, int16_t *block, int index, int scale, int *overflow)
{
    return quantise(encoder, block, index, scale, 0, 18);
}

static void install(DNXHDEncContext *thread, const AVCodecContext *codec)
{
    MpegEncContext *common = COMMON(&thread->m);

    /* A profile of 0 is DNxHD, whose constant has had two names. */
    thread->m.dct_quantize = thread->profile ? quantise_dnxhr : quantise_dnxhd;

    /* The permutation serves FFmpeg's IDCT, which the encoder runs only under -mbd rd. */
    if (codec->mb_decision != FF_MB_DECISION_RD) {
        common->idsp.perm_type = FF_IDCT_PERM_NONE;
        memcpy(common->intra_scantable.permutated, common->intra_scantable.scantable, 64);
    }
}

__typeof__(ff_get_encode_buffer) __real_ff_get_encode_buffer, __wrap_ff_get_encode_buffer;

int __wrap_ff_get_encode_buffer(AVCodecContext *codec, AVPacket *packet, int64_t size, int flags)
{
    static atomic_bool is_logged;

    if (codec->codec_id == AV_CODEC_ID_DNXHD && codec->bits_per_raw_sample == 10) {
        DNXHDEncContext *encoder = codec->priv_data;

        for (size_t i = 0; i < FF_ARRAY_ELEMS(encoder->thread) && encoder->thread[i]; i++)
            install(encoder->thread[i], codec);
        if (!atomic_exchange(&is_logged, 1))
            av_log(NULL, AV_LOG_VERBOSE, "Using libidct's ffmpeg-forward10-quantise DCT\n");
    }
    return __real_ff_get_encode_buffer(codec, packet, size, flags);
}
