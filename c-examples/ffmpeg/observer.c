/*
 * A kernel is logged at its first block, not when it is installed: a decoder may replace it
 * before then, once it has read a header.
 */
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"
#include "libavformat/avformat.h"
#include "observer.h"

__typeof__(avcodec_open2) __real_avcodec_open2, __wrap_avcodec_open2;
__typeof__(avformat_find_stream_info) __real_avformat_find_stream_info,
    __wrap_avformat_find_stream_info;

/* Kernels that stand behind stand-ins: those of an IDCTDSPContext, or ProRes's one. */
typedef struct Observed {
    const char *name;
    void (*idct)(int16_t *block);
    void (*put)(uint8_t *dest, ptrdiff_t stride, int16_t *block);
    void (*add)(uint8_t *dest, ptrdiff_t stride, int16_t *block);
    void (*prores)(uint16_t *dest, ptrdiff_t stride, int16_t *block, const int16_t *quantisers);
    uint8_t permutation[64];
} Observed;

/* A kernel's call carries no context, so each set of kernels needs stand-ins of its own. */
#define EACH_SLOT(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11)
#define PLUS_ONE(slot) +1
enum { SLOTS = EACH_SLOT(PLUS_ONE) };

static Observed observed[SLOTS];
static atomic_bool has_run[SLOTS];
static pthread_mutex_t slots_lock = PTHREAD_MUTEX_INITIALIZER;

static const char *capture_path;
static FILE *capture;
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
    for (int slot = 0; slot < SLOTS; slot++)
        if (has_run[slot])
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

static int is_capturing(void)
{
    pthread_once(&capture_once, start_capture);
    return capture != NULL;
}

/* `quantisers` is NULL if the block is dequantised already. */
static void see_block(int slot, const int16_t *block, const int16_t *quantisers)
{
    const Observed *kernels = &observed[slot];
    uint8_t bytes[128];

    if (!has_run[slot] && !atomic_exchange(&has_run[slot], 1) && kernels->name)
        av_log(NULL, AV_LOG_VERBOSE, "Using libidct's %s IDCT\n", kernels->name);
    if (!capture)
        return;

    for (int i = 0; i < 64; i++) {
        int place = kernels->permutation[i];
        uint16_t coefficient = block[place] * (quantisers ? quantisers[place] : 1);
        bytes[2 * i] = coefficient & 0xff;
        bytes[2 * i + 1] = coefficient >> 8;
    }
    /* One call holds the file's lock, so the blocks of two decoders cannot tear each other. */
    if (fwrite(bytes, sizeof bytes, 1, capture) != 1)
        capture_failed();
}

#define DEFINE_STAND_INS(slot)                                                  \
    static void idct_##slot(int16_t *block)                                     \
    {                                                                           \
        see_block(slot, block, NULL);                                           \
        observed[slot].idct(block);                                             \
    }                                                                           \
    static void put_##slot(uint8_t *dest, ptrdiff_t stride, int16_t *block)     \
    {                                                                           \
        see_block(slot, block, NULL);                                           \
        observed[slot].put(dest, stride, block);                                \
    }                                                                           \
    static void add_##slot(uint8_t *dest, ptrdiff_t stride, int16_t *block)     \
    {                                                                           \
        see_block(slot, block, NULL);                                           \
        observed[slot].add(dest, stride, block);                                \
    }                                                                           \
    static void prores_##slot(uint16_t *dest, ptrdiff_t stride, int16_t *block, \
                              const int16_t *quantisers)                        \
    {                                                                           \
        see_block(slot, block, quantisers);                                     \
        observed[slot].prores(dest, stride, block, quantisers);                 \
    }
EACH_SLOT(DEFINE_STAND_INS)

#define LIST_STAND_INS(slot) \
    {.idct = idct_##slot, .put = put_##slot, .add = add_##slot, .prores = prores_##slot},
static const Observed stand_ins[SLOTS] = {EACH_SLOT(LIST_STAND_INS)};

static const Observed *stand_ins_for(Observed kernels, const uint8_t *permutation)
{
    static int used;
    int slot = 0;

    pthread_mutex_lock(&slots_lock);
    while (slot < used &&
           (observed[slot].put != kernels.put || observed[slot].prores != kernels.prores))
        slot++;
    if (slot == SLOTS) {
        av_log(NULL, AV_LOG_FATAL, "libidct can log or capture at most %d IDCTs in a run\n", SLOTS);
        _Exit(1);
    }
    if (slot == used) {
        memcpy(kernels.permutation, permutation, sizeof kernels.permutation);
        observed[used++] = kernels;
    }
    pthread_mutex_unlock(&slots_lock);
    return &stand_ins[slot];
}

static int is_wanted(const char *name)
{
    return !probing && (is_capturing() || (name && av_log_get_level() >= AV_LOG_VERBOSE));
}

void libidct_observe(IDCTDSPContext *dsp, const char *name)
{
    Observed kernels = {.name = name, .idct = dsp->idct, .put = dsp->idct_put, .add = dsp->idct_add};
    const Observed *stand_in;

    if (!is_wanted(name))
        return;
    stand_in = stand_ins_for(kernels, dsp->idct_permutation);
    dsp->idct = stand_in->idct;
    dsp->idct_put = stand_in->put;
    dsp->idct_add = dsp->idct_add ? stand_in->add : NULL;
}

void libidct_observe_prores(ProresDSPContext *dsp, const char *name)
{
    Observed kernels = {.name = name, .prores = dsp->idct_put};

    if (is_wanted(name))
        dsp->idct_put = stand_ins_for(kernels, dsp->idct_permutation)->prores;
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
    if (is_capturing() && av_codec_is_decoder(codec ? codec : context->codec)) {
        context->thread_count = 1;
        if (options)
            av_dict_set(options, "threads", NULL, 0);
    }
    return __real_avcodec_open2(context, codec, options);
}
