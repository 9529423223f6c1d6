#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"
#include "capture.h"
#include "libavcodec/avcodec.h"
#include "libavformat/avformat.h"

__typeof__(avcodec_open2) __real_avcodec_open2, __wrap_avcodec_open2;
__typeof__(avformat_find_stream_info) __real_avformat_find_stream_info,
    __wrap_avformat_find_stream_info;

static const char *capture_path;
static FILE *capture;
static atomic_bool has_blocks;
static pthread_once_t capture_once = PTHREAD_ONCE_INIT;

/* FFmpeg decodes a few frames to learn a stream's format. They are no part of the decode. */
static _Thread_local int probing;

/* A kernel cannot return an error, and a capture with blocks missing would mislead. */
static _Noreturn void capture_failed(void)
{
    av_log(NULL, AV_LOG_FATAL, "Cannot write LIBIDCT_CAPTURE=%s: %s\n", capture_path,
           strerror(errno));
    _Exit(1);
}

static void finish_capture(void)
{
    if (fflush(capture))
        capture_failed();
    if (has_blocks)
        return;
    av_log(NULL, AV_LOG_WARNING, "LIBIDCT_CAPTURE=%s is empty: no decoder passed a block to "
           "FFmpeg's shared 8x8 IDCT or to that of ProRes\n", capture_path);
}

static void start_capture(void)
{
    capture_path = getenv("LIBIDCT_CAPTURE");
    if (!capture_path || !*capture_path)
        return;
    if (!(capture = fopen(capture_path, "wb")))
        capture_failed();
    atexit(finish_capture);
}

int libidct_is_capturing(void)
{
    pthread_once(&capture_once, start_capture);
    return capture != NULL;
}

int libidct_is_probing(void)
{
    return probing;
}

void libidct_abandon_capture(void)
{
    if (capture)
        _Exit(1);
}

void libidct_capture(const int16_t *block, const int16_t *quantisers, const uint8_t *permutation)
{
    uint8_t bytes[128];

    if (!capture)
        return;
    has_blocks = 1;
    for (int i = 0; i < 64; i++) {
        int place = permutation[i];
        uint16_t coefficient = block[place] * (quantisers ? quantisers[place] : 1);
        bytes[2 * i] = coefficient & 0xff;
        bytes[2 * i + 1] = coefficient >> 8;
    }
    /* One call holds the file's lock, so the blocks of two decoders cannot tear each other. */
    if (fwrite(bytes, sizeof bytes, 1, capture) != 1)
        capture_failed();
}

int __wrap_avformat_find_stream_info(AVFormatContext *format, AVDictionary **options)
{
    int was_probing = probing, status;

    probing = 1;
    status = __real_avformat_find_stream_info(format, options);
    probing = was_probing;
    return status;
}

/*
 * A capture decodes on one thread. So a stream always gives the same file, and no block is missed:
 * the frame threads of FFmpeg 5 set up Xvid's IDCT without ff_idctdsp_init.
 */
int __wrap_avcodec_open2(AVCodecContext *context, const AVCodec *codec, AVDictionary **options)
{
    if (libidct_is_capturing() && av_codec_is_decoder(codec ? codec : context->codec)) {
        context->thread_count = 1;
        if (options)
            av_dict_set(options, "threads", NULL, 0);
    }
    return __real_avcodec_open2(context, codec, options);
}
