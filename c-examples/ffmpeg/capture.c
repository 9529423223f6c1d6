#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "config.h"
#include "capture.h"
#include "libavcodec/avcodec.h"
#include "libavformat/avformat.h"

__typeof__(avcodec_open2) __real_avcodec_open2, __wrap_avcodec_open2;
__typeof__(avformat_find_stream_info) __real_avformat_find_stream_info,
    __wrap_avformat_find_stream_info;
__typeof__(avcodec_receive_frame) __real_avcodec_receive_frame, __wrap_avcodec_receive_frame;
__typeof__(avcodec_send_frame) __real_avcodec_send_frame, __wrap_avcodec_send_frame;

/*
 * From FFmpeg 7, a decoder runs ahead of the outputs by as many frames as its thread has time for.
 * So each frame carries the capture's size through the filters, under this key in its metadata,
 * and the file is cut back to the last frame that reached an output.
 */
#define SIZE_KEY "libidct.capture_size"

static const char *capture_path;
static FILE *capture;
static atomic_llong size_written, size_at_output;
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
    struct stat file;

    if (fflush(capture) || fstat(fileno(capture), &file))
        capture_failed();
    if (size_at_output && S_ISREG(file.st_mode) && ftruncate(fileno(capture), size_at_output))
        capture_failed();
    if (size_written)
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
    size_written += sizeof bytes;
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

/* Returns the status with which the decoder gave the frame. */
static int mark_frame(AVFrame *frame, int status)
{
    if (status >= 0 && capture && av_dict_set_int(&frame->metadata, SIZE_KEY, size_written, 0) < 0)
        capture_failed();
    return status;
}

int __wrap_avcodec_receive_frame(AVCodecContext *context, AVFrame *frame)
{
    return mark_frame(frame, __real_avcodec_receive_frame(context, frame));
}

#ifdef AV_CODEC_RECEIVE_FRAME_FLAG_SYNCHRONOUS /* where this function exists, the program calls it */
__typeof__(avcodec_receive_frame_flags) __real_avcodec_receive_frame_flags,
    __wrap_avcodec_receive_frame_flags;

int __wrap_avcodec_receive_frame_flags(AVCodecContext *context, AVFrame *frame, unsigned flags)
{
    return mark_frame(frame, __real_avcodec_receive_frame_flags(context, frame, flags));
}
#endif

int __wrap_avcodec_send_frame(AVCodecContext *context, const AVFrame *frame)
{
    const AVDictionaryEntry *mark = frame ? av_dict_get(frame->metadata, SIZE_KEY, NULL, 0) : NULL;

    if (mark && context->codec_type == AVMEDIA_TYPE_VIDEO) {
        long long size = atoll(mark->value), largest = size_at_output;

        while (size > largest && !atomic_compare_exchange_weak(&size_at_output, &largest, size))
            continue;
    }
    return __real_avcodec_send_frame(context, frame);
}
