/* Turns a call of the `jpeg` signature into one of a method of libjpeg's inverse_DCT table.
   The layouts depend on how libjpeg was configured, so this is built with the user's headers. */

#include <stddef.h>
#include <stdio.h>
#include <string.h>

/* For MULTIPLIER and FAST_FLOAT. */
#ifndef JPEG_INTERNAL_OPTIONS
#define JPEG_INTERNAL_OPTIONS
#endif
#if DEPTH != 8 && !defined(BITS_IN_JSAMPLE)
#define BITS_IN_JSAMPLE DEPTH
#endif
#include <jpeglib.h>

#include "host.h"

#if BITS_IN_JSAMPLE != DEPTH
#error "this jpeglib.h is for another bit depth; give the matching --bit-depth, or -I another"
#endif

#if DEPTH == 8
typedef unsigned char Sample;
typedef MULTIPLIER FastMultiplier;
enum { FAST_FRACTION_BITS = 2 };
#else
typedef short Sample;
typedef long FastMultiplier;
enum { FAST_FRACTION_BITS = 13 };
#endif

/* An adaptation is a method, and perhaps the flag. */
enum { SLOW = 1, FAST, FLOATING, SWAPS_LAST_ROWS = 0x100 };
enum { LEVELS = 1 << DEPTH, CENTRE = LEVELS / 2 };

struct state {
    union {
        MULTIPLIER slow[64];
        FastMultiplier fast[64];
        FAST_FLOAT floating[64];
    } multipliers;
    Sample *rows[8];
    struct jpeg_decompress_struct decompressor;
    jpeg_component_info component;
    JQUANT_TBL table;
};

typedef char state_fits[sizeof(struct state) <= IDCT_HOST_SCRATCH_BYTES ? 1 : -1];

/* Clamps an index from -2 * LEVELS to 2 * LEVELS. Older methods mask their index instead, so that
   negative samples come around as large ones. */
static Sample *range_limit(void)
{
    static Sample table[6 * LEVELS + CENTRE];
    Sample *const zero = table + 2 * LEVELS;
    int i;
    if (zero[1] == 0) {
        for (i = 0; i < 2 * LEVELS + CENTRE; i++)
            zero[i] = (Sample)(i < LEVELS ? i : LEVELS - 1);
        for (i = 0; i < CENTRE; i++)
            zero[4 * LEVELS + i] = (Sample)i;
    }
    return zero;
}

/* What the fast and the floating method leave to the table: sqrt(2) cos(k pi / 16), and 1 for DC. */
static double scale_of(int position)
{
    static const double factors[8] = {1.0, 1.387039845, 1.306562965, 1.175875602,
                                      1.0, 0.785694958, 0.541196100, 0.275899379};
    return factors[position / 8] * factors[position % 8];
}

static void set_multiplier(struct state *state, uint32_t method, int i, long quantiser)
{
    enum { SCALE_BITS = 14, DROPPED_BITS = SCALE_BITS - FAST_FRACTION_BITS };
    const long scaled = quantiser * (long)(scale_of(i) * (1 << SCALE_BITS) + 0.5);
    /* The IJG's releases from 8 on also leave the division by 8 to the table. */
#if JPEG_LIB_VERSION >= 80 && !defined(LIBJPEG_TURBO_VERSION)
    const double divisor = 8;
#else
    const double divisor = 1;
#endif
    if (method == SLOW)
        state->multipliers.slow[i] = (MULTIPLIER)quantiser;
    else if (method == FAST)
        state->multipliers.fast[i] = (FastMultiplier)((scaled + (1 << DROPPED_BITS) / 2) >> DROPPED_BITS);
    else
        state->multipliers.floating[i] = (FAST_FLOAT)((double)quantiser * scale_of(i) / divisor);
}

/* What a decoder has filled in by the time that it calls a method. */
static void describe_picture(struct state *state)
{
    struct jpeg_decompress_struct *decompressor = &state->decompressor;
    jpeg_component_info *component = &state->component;
    decompressor->is_decompressor = TRUE;
    decompressor->data_precision = DEPTH;
    decompressor->sample_range_limit = (JSAMPLE *)range_limit();
    decompressor->num_components = 1;
    decompressor->comp_info = component;
    decompressor->quant_tbl_ptrs[0] = component->quant_table = &state->table;
    component->h_samp_factor = component->v_samp_factor = 1;
#if JPEG_LIB_VERSION >= 70
    component->DCT_h_scaled_size = component->DCT_v_scaled_size = 8;
#else
    component->DCT_scaled_size = 8;
#endif
    component->dct_table = &state->multipliers;
}

void idct_host_adapt(uintptr_t *arguments, void *scratch, uint32_t adaptation)
{
    struct state *state = (struct state *)scratch;
    const uint16_t *quantisers = (const uint16_t *)arguments[3];
    /* As in a very wide picture, so that a method that ignores or narrows it shows. */
    const ptrdiff_t column = 49216;
    int i;
    for (i = 0; i < 64; i++) {
        state->table.quantval[i] = quantisers[i];
        set_multiplier(state, adaptation & ~SWAPS_LAST_ROWS, i, quantisers[i]);
    }
    for (i = 0; i < 8; i++) {
        const int row = adaptation & SWAPS_LAST_ROWS && i >= 4 ? i ^ 2 : i;
        state->rows[i] = (Sample *)arguments[0] + row * (ptrdiff_t)arguments[1] - column;
    }
    describe_picture(state);
    arguments[0] = (uintptr_t)&state->decompressor;
    arguments[1] = (uintptr_t)&state->component;
    arguments[3] = (uintptr_t)state->rows;
    arguments[4] = (uintptr_t)column;
}
