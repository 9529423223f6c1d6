/* Turns a call of the `jpeg` signature into one of a method of libjpeg's inverse_DCT table.
   The layouts depend on how libjpeg was configured, so this is built with the user's headers. */

#include <setjmp.h>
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
typedef MULTIPLIER SlowMultiplier;
typedef MULTIPLIER FastMultiplier;
enum { FAST_FRACTION_BITS = 2 };
#else
typedef short Sample;
/* MULTIPLIER is narrow for the sake of SIMD, which has no 12-bit methods. */
typedef int SlowMultiplier;
typedef long FastMultiplier;
enum { FAST_FRACTION_BITS = 13 };
#endif

/* An adaptation is a method, and perhaps these flags. */
enum { SLOW = 1, FAST, FLOATING, METHOD = 0xff, SWAPS_LAST_ROWS = 0x100, SOILS_COLUMN = 0x200 };
/* A scaled method writes up to this many rows. */
enum { ROWS = 16 };
enum { LEVELS = 1 << DEPTH, CENTRE = LEVELS / 2 };

struct state {
    union {
        SlowMultiplier slow[64];
        FastMultiplier fast[64];
        FAST_FLOAT floating[64];
    } multipliers;
    Sample *rows[ROWS];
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
        state->multipliers.slow[i] = (SlowMultiplier)quantiser;
    else if (method == FAST)
        state->multipliers.fast[i] = (FastMultiplier)((scaled + (1 << DROPPED_BITS) / 2) >> DROPPED_BITS);
    else
        state->multipliers.floating[i] = (FAST_FLOAT)((double)quantiser * scale_of(i) / divisor);
}

/* Newer methods read private parts of the decompressor, which only the library can fill in. So if
   its decoder is present, that is started on this picture: one grey block, with quantisers of 1. */
#define EIGHT_ONES 1, 1, 1, 1, 1, 1, 1, 1
#define HUFFMAN_TABLE(class) 0xff, 0xc4, 0, 20, class, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0
static const JOCTET picture[] = {
    0xff, 0xd8,
    0xff, 0xdb, 0, 67, 0, EIGHT_ONES, EIGHT_ONES, EIGHT_ONES, EIGHT_ONES,
    EIGHT_ONES, EIGHT_ONES, EIGHT_ONES, EIGHT_ONES,
    0xff, 0xc1, 0, 11, DEPTH, 0, 8, 0, 8, 1, 1, 0x11, 0,
    HUFFMAN_TABLE(0x00), HUFFMAN_TABLE(0x10),
    0xff, 0xda, 0, 8, 1, 1, 0, 0, 63, 0, 0x3f,
    0xff, 0xd9};

/* An archive gives only what is asked for outright. ELF also lets us use what happens to be there. */
#if LINKS_DECODER
#define LINKED(name) name
#elif defined(__ELF__)
#pragma weak jpeg_std_error
#pragma weak jpeg_CreateDecompress
#pragma weak jpeg_read_header
#pragma weak jpeg_start_decompress
#define LINKED(name) name
#else
#define LINKED(name) NULL
#endif
#define DECODER_FUNCTION(name) (find(#name) ? (__typeof__(name) *)find(#name) : LINKED(name))

/* All zeros if the library has no decoder for this picture. */
static struct jpeg_decompress_struct started;
static jmp_buf on_error;

static void leave_library(j_common_ptr common)
{
    (void)common;
    longjmp(on_error, 1);
}

static void do_nothing(j_decompress_ptr decompressor)
{
    (void)decompressor;
}

static const char *mismatch(const char *evidence)
{
    static char text[2 * JMSG_LENGTH_MAX];
    snprintf(text, sizeof text,
             "the jpeglib.h that the compiler found does not belong to this library (%s); "
             "pass -I FOLDER after --, with the folder of the library's own headers",
             evidence);
    return text;
}

static const char *start_decoder(IdctHostFinder *find, uint32_t method)
{
    static struct jpeg_decompress_struct decoder;
    static struct jpeg_error_mgr errors;
    static struct jpeg_source_mgr source;
    char message[JMSG_LENGTH_MAX];
    if (!DECODER_FUNCTION(jpeg_std_error) || !DECODER_FUNCTION(jpeg_CreateDecompress))
        return NULL;
    decoder.err = DECODER_FUNCTION(jpeg_std_error)(&errors);
    errors.error_exit = leave_library;
    if (setjmp(on_error)) {
        errors.format_message((j_common_ptr)&decoder, message);
        return mismatch(message);
    }
    DECODER_FUNCTION(jpeg_CreateDecompress)(&decoder, JPEG_LIB_VERSION, sizeof decoder);

    if (!DECODER_FUNCTION(jpeg_read_header) || !DECODER_FUNCTION(jpeg_start_decompress))
        return NULL;
    if (setjmp(on_error))
        return NULL;
    source.next_input_byte = picture;
    source.bytes_in_buffer = sizeof picture;
    source.init_source = source.term_source = do_nothing;
    decoder.src = &source;
    DECODER_FUNCTION(jpeg_read_header)(&decoder, TRUE);
    decoder.dct_method = method == SLOW ? JDCT_ISLOW : method == FAST ? JDCT_IFAST : JDCT_FLOAT;
    DECODER_FUNCTION(jpeg_start_decompress)(&decoder);
    started = decoder;
    /* The IJG's library and libjpeg-turbo can have the same version and size. */
    if (method == SLOW && ((const SlowMultiplier *)decoder.comp_info->dct_table)[1] != 1)
        return mismatch("its multipliers have another size");
    return NULL;
}

static const char *prepare(IdctHostFinder *find, uint32_t adaptation)
{
    static uint32_t method;
    static const char *refusal;
    if (method != (adaptation & METHOD)) {
        method = adaptation & METHOD;
        /* Filled now, so that two threads never race for it. */
        range_limit();
        refusal = start_decoder(find, method);
#if DEPTH != 8 && LIBJPEG_TURBO_VERSION_NUMBER >= 3001090
        if (!refusal && !started.master)
            refusal = "this libjpeg-turbo's 12-bit methods read what only its decoder can set up; "
                      "make the whole library the target, or give its archive after --";
#endif
    }
    return refusal;
}

/* What a decoder has filled in by the time that it calls a method. */
static void describe_picture(struct state *state)
{
    struct jpeg_decompress_struct *decompressor = &state->decompressor;
    jpeg_component_info *component = &state->component;
    *decompressor = started;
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

static void adapt(uintptr_t *arguments, void *scratch, uint32_t adaptation)
{
    struct state *state = (struct state *)scratch;
    const uint16_t *quantisers = (const uint16_t *)arguments[3];
    /* As in a very wide picture, so that a method that ignores or narrows it shows. */
    const ptrdiff_t column = 49216;
    int i;
    for (i = 0; i < 64; i++) {
        state->table.quantval[i] = quantisers[i];
        set_multiplier(state, adaptation & METHOD, i, quantisers[i]);
    }
    for (i = 0; i < ROWS; i++) {
        const int row = adaptation & SWAPS_LAST_ROWS && i >= 4 ? i ^ 2 : i;
        state->rows[i] = (Sample *)arguments[0] + row * (ptrdiff_t)arguments[1] - column;
    }
    describe_picture(state);
    arguments[0] = (uintptr_t)&state->decompressor;
    arguments[1] = (uintptr_t)&state->component;
    arguments[3] = (uintptr_t)state->rows;
    arguments[4] = (uintptr_t)column;
    /* The column has 32 bits, and a caller may leave anything in the rest of its register. */
    if (adaptation & SOILS_COLUMN)
        arguments[4] |= (uintptr_t)0x5a5a5a5a00000000u;
}

IdctHostAdapter idct_host_adapter = {prepare, adapt};
