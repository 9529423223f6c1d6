/*
 * Reaches the two 10-bit quantisers of the installed libavcodec's DNxHR encoder. They are static, so
 * this opens the encoder, and takes its layout from the source of the same FFmpeg.
 */
#include <string.h>

#include "libavcodec/dnxhdenc.h"
#include "libavutil/avassert.h"

static MpegEncContext *chosen;

static MpegEncContext *open_encoder(int profile)
{
    AVCodecContext *codec = avcodec_alloc_context3(avcodec_find_encoder(AV_CODEC_ID_DNXHD));

    codec->width = 1280;
    codec->height = 720;
    codec->time_base = (AVRational){1, 25};
    codec->bit_rate = 90000000;
    codec->pix_fmt = AV_PIX_FMT_YUV422P10;
    DNXHDEncContext *encoder = codec->priv_data;
    encoder->profile = profile;
    av_assert0(avcodec_version() >> 8 == LIBAVCODEC_VERSION_INT >> 8);
    av_assert0(avcodec_open2(codec, NULL, NULL) == 0);
    av_assert0(encoder->qmatrix_l && encoder->m.q_intra_matrix == encoder->qmatrix_l);
    /* Otherwise the quantiser leaves the order of FFmpeg's IDCT. */
    encoder->m.idsp.perm_type = FF_IDCT_PERM_NONE;
    return &encoder->m;
}

/* A shift of 16 chooses the quantiser of HQX, and one of 18 that of DNxHD. */
void prepare(const int32_t *multipliers, int32_t bias, uint32_t shift)
{
    static MpegEncContext *hqx, *dnxhd;

    if (!hqx) {
        hqx = open_encoder(FF_PROFILE_DNXHR_HQX);
        dnxhd = open_encoder(FF_PROFILE_DNXHD);
    }
    chosen = shift == 16 ? hqx : dnxhd;
    chosen->intra_quant_bias = bias / 256;
    memcpy(chosen->q_intra_matrix[1], multipliers, 64 * sizeof *multipliers);
}

int32_t quantise(int16_t *block)
{
    int overflow;
    return chosen->dct_quantize(chosen, block, 0, 1, &overflow);
}
