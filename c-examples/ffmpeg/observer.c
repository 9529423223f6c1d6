/*
 * A kernel is logged at its first block, not when it is installed: a decoder may replace it
 * before then, once it has read a header.
 */
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "config.h"
#include "capture.h"
#include "observer.h"

/* Kernels that stand behind stand-ins: those of an IDCTDSPContext, or a single one. */
typedef struct Observed {
    const char *name;
    void (*idct)(int16_t *block);
    void (*put)(uint8_t *dest, ptrdiff_t stride, int16_t *block);
    void (*add)(uint8_t *dest, ptrdiff_t stride, int16_t *block);
    void (*prores)(uint16_t *dest, ptrdiff_t stride, int16_t *block, const int16_t *quantisers);
    void (*forward)(int16_t *block);
    uint8_t permutation[64];
} Observed;

/* A kernel's call carries no context, so each set of kernels needs stand-ins of its own. */
#define EACH_SLOT(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12)
#define PLUS_ONE(slot) +1
enum { SLOTS = EACH_SLOT(PLUS_ONE) };

static Observed observed[SLOTS];
static atomic_bool has_run[SLOTS];
static pthread_mutex_t slots_lock = PTHREAD_MUTEX_INITIALIZER;

static void log_first_block(int slot, const char *transform)
{
    if (!has_run[slot] && !atomic_exchange(&has_run[slot], 1) && observed[slot].name)
        av_log(NULL, AV_LOG_VERBOSE, "Using libidct's %s %s\n", observed[slot].name, transform);
}

static void see_block(int slot, const int16_t *block, const int16_t *quantisers)
{
    log_first_block(slot, "IDCT");
    libidct_capture(block, quantisers, observed[slot].permutation);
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
    }                                                                           \
    static void forward_##slot(int16_t *block)                                  \
    {                                                                           \
        log_first_block(slot, "DCT");                                           \
        observed[slot].forward(block);                                          \
    }
EACH_SLOT(DEFINE_STAND_INS)

#define LIST_STAND_INS(slot)                                                             \
    {.idct = idct_##slot, .put = put_##slot, .add = add_##slot, .prores = prores_##slot, \
     .forward = forward_##slot},
static const Observed stand_ins[SLOTS] = {EACH_SLOT(LIST_STAND_INS)};

/* Returns the kernels themselves if nobody wants them observed, or if no slot is left. */
static Observed with_stand_ins(Observed kernels, const uint8_t *permutation)
{
    static int used;
    int is_logged = kernels.name && av_log_get_level() >= AV_LOG_VERBOSE, slot = 0;

    if (libidct_is_probing() || !(libidct_is_capturing() || is_logged))
        return kernels;
    if (permutation)
        memcpy(kernels.permutation, permutation, sizeof kernels.permutation);

    pthread_mutex_lock(&slots_lock);
    while (slot < used &&
           (observed[slot].put != kernels.put || observed[slot].prores != kernels.prores ||
            observed[slot].forward != kernels.forward))
        slot++;
    if (slot == used && slot < SLOTS)
        observed[used++] = kernels;
    pthread_mutex_unlock(&slots_lock);
    if (slot < SLOTS)
        return stand_ins[slot];

    av_log(NULL, AV_LOG_ERROR, "libidct can log or capture at most %d kernels in a run\n", SLOTS);
    libidct_abandon_capture();
    return kernels;
}

void libidct_observe(IDCTDSPContext *dsp, const char *name)
{
    Observed kernels = {.name = name, .idct = dsp->idct, .put = dsp->idct_put, .add = dsp->idct_add};

    kernels = with_stand_ins(kernels, dsp->idct_permutation);
    dsp->idct = kernels.idct;
    dsp->idct_put = kernels.put;
    dsp->idct_add = dsp->idct_add ? kernels.add : NULL;
}

void libidct_observe_prores(ProresDSPContext *dsp, const char *name)
{
    Observed kernels = {.name = name, .prores = dsp->idct_put};

    dsp->idct_put = with_stand_ins(kernels, dsp->idct_permutation).prores;
}

void libidct_observe_forward(FDCTDSPContext *dsp, const char *name)
{
    dsp->fdct = with_stand_ins((Observed){.name = name, .forward = dsp->fdct}, NULL).forward;
}
