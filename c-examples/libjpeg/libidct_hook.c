/*
 * Gives libjpeg-turbo's decoder and encoder libidct's kernels. The pictures and files stay the same.
 * Link this file into a program, or add it to a program that is already built:
 *
 *     cc -O2 -shared -fPIC libidct_hook.c $(pkg-config --cflags idct libjpeg) \
 *         $(pkg-config --variable=libdir idct)/libidct.a -Wl,--exclude-libs,ALL -o libidct-jpeg.so
 *     LD_PRELOAD=$PWD/libidct-jpeg.so djpeg photo.jpg > photo.ppm
 *
 * It defines jpeg_start_decompress, jpeg_start_output and jpeg_start_compress. Each calls libjpeg's
 * function of that name, and then replaces the transforms that libjpeg has chosen. With a static
 * libjpeg, define LIBIDCT_STATIC_JPEG, and give the linker --wrap for each of the three names.
 *
 * LIBIDCT=fast in the environment decodes 8-bit pictures with the more accurate idct_jpeg_put instead.
 * LIBIDCT_VERBOSE=1 reports on standard error what the hook does with each picture.
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

#include <jerror.h>

#include <idct.h>

/*
 * The hook replaces private methods, which any release may change. mozjpeg has libjpeg-turbo's
 * macros, and is known by one more. A release X.Y.80 or later is a preview of the next series.
 */
#if !defined LIBJPEG_TURBO_VERSION_NUMBER || defined JPEG_C_PARAM_SUPPORTED || \
    LIBJPEG_TURBO_VERSION_NUMBER < 2000000 || LIBJPEG_TURBO_VERSION_NUMBER >= 3002080
#error "The hook needs libjpeg-turbo 2.0 to 3.2. Other libjpegs, such as mozjpeg, have other private methods."
#endif

#define QUOTED(text) #text
#define TEXT_OF(macro) QUOTED(macro)
#define RELEASE "libjpeg-turbo version " TEXT_OF(LIBJPEG_TURBO_VERSION)

#define HAS_12_BITS (LIBJPEG_TURBO_VERSION_NUMBER >= 3000000)

typedef void PutBlock(j_decompress_ptr jpeg, jpeg_component_info *component, JCOEFPTR coefficients,
                      JSAMPARRAY rows, JDIMENSION column);
typedef void EncodeBlocks(j_compress_ptr jpeg, jpeg_component_info *component, JSAMPARRAY rows,
                          JBLOCKROW blocks, JDIMENSION row, JDIMENSION column, JDIMENSION count);
typedef void PutBlock12(j_decompress_ptr jpeg, jpeg_component_info *component, JCOEFPTR coefficients,
                        short **rows, JDIMENSION column);
typedef void EncodeBlocks12(j_compress_ptr jpeg, jpeg_component_info *component, short **rows,
                            JBLOCKROW blocks, JDIMENSION row, JDIMENSION column, JDIMENSION count);

/* How `jpeg->idct` and `jpeg->fdct` begin. libjpeg-turbo 3 does not install their types. */
typedef struct InverseMethods {
    void (*start_pass)(j_decompress_ptr jpeg);
    PutBlock *of_component[MAX_COMPONENTS];
    PutBlock12 *of_component12[MAX_COMPONENTS]; /* only if HAS_12_BITS */
} InverseMethods;

typedef struct ForwardMethods {
    void (*start_pass)(j_compress_ptr jpeg);
    EncodeBlocks *encode_blocks;
    EncodeBlocks12 *encode_blocks12; /* only if HAS_12_BITS */
} ForwardMethods;

static int is_verbose(void)
{
    const char *setting = getenv("LIBIDCT_VERBOSE");
    return setting && *setting && strcmp(setting, "0");
}

static void report(const char *kernel, int served, int components)
{
    if (is_verbose())
        fprintf(stderr, "libidct: %s serves %d of %d components\n", kernel, served, components);
}

static int has_seen_a_picture;

__attribute__((destructor)) static void report_idleness(void)
{
    if (!__atomic_load_n(&has_seen_a_picture, __ATOMIC_RELAXED) && is_verbose())
        fputs("libidct: no picture reached the hook. Preloading does nothing for a private copy of "
              "libjpeg, such as that in libturbojpeg.so.\n", stderr);
}

static int wants_accuracy(void)
{
    const char *mode = getenv("LIBIDCT");

    if (!mode || !*mode || !strcmp(mode, "same"))
        return 0;
    if (!strcmp(mode, "fast"))
        return 1;
    fprintf(stderr, "libidct: for libjpeg, LIBIDCT=%s is neither same nor fast. Using same.\n", mode);
    return 0;
}

static void put_same(j_decompress_ptr jpeg, jpeg_component_info *component, JCOEFPTR coefficients,
                     JSAMPARRAY rows, JDIMENSION column)
{
    (void)jpeg;
    idct_libjpeg_islow_put_rows(rows, column, coefficients, component->quant_table->quantval);
}

static void put_accurate(j_decompress_ptr jpeg, jpeg_component_info *component,
                         JCOEFPTR coefficients, JSAMPARRAY rows, JDIMENSION column)
{
    const uint16_t *quantisers = component->quant_table->quantval;
    uintptr_t stride = (uintptr_t)rows[1] - (uintptr_t)rows[0], uneven = 0;
    uint8_t samples[64];
    (void)jpeg;

    for (int y = 2; y < 8; y++)
        uneven |= (uintptr_t)rows[y] - (uintptr_t)rows[y - 1] - stride;
    if (!uneven) {
        idct_jpeg_put(rows[0] + column, (ptrdiff_t)stride, coefficients, quantisers);
        return;
    }

    /* libjpeg swaps rows about when its upsampling needs their neighbours. */
    idct_jpeg_put(samples, 8, coefficients, quantisers);
    for (int y = 0; y < 8; y++)
        memcpy(rows[y] + column, samples + 8 * y, 8);
}

/* Not so in a lossless JPEG, nor where libjpeg scales or upsamples with another size of IDCT. */
static int gives_8x8_samples(const jpeg_component_info *component)
{
#if JPEG_LIB_VERSION >= 70
    return component->DCT_h_scaled_size == 8 && component->DCT_v_scaled_size == 8;
#else
    return component->DCT_scaled_size == 8;
#endif
}

/*
 * Whether each component has a table, with all quantisers below `limit`. One that no scan has
 * carried yet has none. This asks about all, as TurboJPEG gives one component's method to the others.
 */
static int has_tables_below(j_decompress_ptr jpeg, long limit)
{
    int too_coarse = 0;

    for (int i = 0; i < jpeg->num_components; i++) {
        const JQUANT_TBL *table = jpeg->comp_info[i].quant_table;

        if (!table)
            return 0;
        for (int k = 0; k < 64; k++)
            too_coarse |= table->quantval[k] >= limit;
    }
    return !too_coarse;
}

/* From a COARSE quantiser, an undamaged picture can overflow libjpeg's 8-bit IDCT, but not the twin. */
enum { COARSE = 200, NO_LIMIT = 65536 };

static void serve_decoder8(j_decompress_ptr jpeg)
{
    InverseMethods *methods = (InverseMethods *)jpeg->idct;
    int accurate = wants_accuracy(), served = 0;
    int serves = jpeg->dct_method == JDCT_ISLOW && jpeg->data_precision == 8 &&
                 has_tables_below(jpeg, accurate ? NO_LIMIT : COARSE);

    for (int i = 0; serves && i < jpeg->num_components; i++) {
        if (gives_8x8_samples(&jpeg->comp_info[i])) {
            methods->of_component[i] = accurate ? put_accurate : put_same;
            served++;
        }
    }
    report(accurate ? "idct_jpeg_put" : "idct_libjpeg_islow_put", served, jpeg->num_components);
}

static void put_same12(j_decompress_ptr jpeg, jpeg_component_info *component, JCOEFPTR coefficients,
                       short **rows, JDIMENSION column)
{
    (void)jpeg;
    idct_libjpeg_islow_put12_rows((uint16_t *const *)rows, column, coefficients,
                                  component->quant_table->quantval);
}

/*
 * libjpeg-turbo 3.2 can decode an 8-bit file to 12 bits, and its method then multiplies by 16.
 * No public field tells, so this asks the method for a block whose samples are 2048 plus a quantiser.
 */
static int is_unscaled(PutBlock12 *method, j_decompress_ptr jpeg, jpeg_component_info *component)
{
    JCOEF coefficients[64] = {8};
    short row[8], *rows[8] = {row, row, row, row, row, row, row, row};
    int quantiser = component->quant_table->quantval[0];

    method(jpeg, component, coefficients, rows, 0);
    return quantiser != 0 && row[0] == 2048 + quantiser;
}

static void serve_decoder12(j_decompress_ptr jpeg)
{
    PutBlock12 **methods = ((InverseMethods *)jpeg->idct)->of_component12;
    int serves = jpeg->dct_method == JDCT_ISLOW && has_tables_below(jpeg, NO_LIMIT), served = 0;

    for (int i = 0; serves && i < jpeg->num_components; i++) {
        jpeg_component_info *component = &jpeg->comp_info[i];

        if (gives_8x8_samples(component) && is_unscaled(methods[i], jpeg, component)) {
            methods[i] = put_same12;
            served++;
        }
    }
    report("idct_libjpeg_islow_put12", served, jpeg->num_components);
}

static void serve_decoder(j_decompress_ptr jpeg)
{
    if (HAS_12_BITS && jpeg->data_precision == 12)
        serve_decoder12(jpeg);
    else
        serve_decoder8(jpeg);
}

/* What a component's dct_table points to, for which libjpeg-turbo's encoder has no use. */
typedef struct Encoding {
    IdctLibjpegDivisors divisors;
    IdctLibjpegDivisors12 divisors12;
    EncodeBlocks12 *stock12;
} Encoding;

static void encode_blocks(j_compress_ptr jpeg, jpeg_component_info *component, JSAMPARRAY rows,
                          JBLOCKROW blocks, JDIMENSION row, JDIMENSION column, JDIMENSION count)
{
    const Encoding *encoding = component->dct_table;
    (void)jpeg;

    idct_libjpeg_islow_forward_rows(blocks[0], (const uint8_t *const *)rows + row, column, count,
                                    &encoding->divisors);
}

static int fit_12_bits(short *const rows[8], JDIMENSION column, JDIMENSION count)
{
    uint64_t __attribute__((vector_size(16))) any = {0}, eight_samples;

    for (JDIMENSION x = column; x < column + 8 * count; x += 8) {
#pragma GCC unroll 8
        for (int y = 0; y < 8; y++) {
            memcpy(&eight_samples, rows[y] + x, sizeof eight_samples);
            any |= eight_samples;
        }
    }
    return !((any[0] | any[1]) & 0xf000f000f000f000);
}

static void encode_blocks12(j_compress_ptr jpeg, jpeg_component_info *component, short **rows,
                            JBLOCKROW blocks, JDIMENSION row, JDIMENSION column, JDIMENSION count)
{
    const Encoding *encoding = component->dct_table;

    /* libjpeg encodes a sample outside 0..4095 as it is, and the twin would clamp it. */
    if (fit_12_bits(rows + row, column, count))
        idct_libjpeg_islow_forward12_rows(blocks[0], (const uint16_t *const *)rows + row, column,
                                          count, &encoding->divisors12);
    else
        encoding->stock12(jpeg, component, rows, blocks, row, column, count);
}

/* Fails if a quantiser is beyond the twin's range. */
static int prepare_encoding(j_compress_ptr jpeg, jpeg_component_info *component, int has_12_bits)
{
    const uint16_t *quantisers = jpeg->quant_tbl_ptrs[component->quant_tbl_no]->quantval;
    Encoding *encoding = jpeg->mem->alloc_small((j_common_ptr)jpeg, JPOOL_IMAGE, sizeof *encoding);

    component->dct_table = encoding;
    if (!has_12_bits)
        return idct_libjpeg_divisors_init(&encoding->divisors, quantisers) == IDCT_OK;
    encoding->stock12 = ((ForwardMethods *)jpeg->fdct)->encode_blocks12;
    return idct_libjpeg_divisors12_init(&encoding->divisors12, quantisers) == IDCT_OK;
}

static void serve_encoder(j_compress_ptr jpeg)
{
    ForwardMethods *methods = (ForwardMethods *)jpeg->fdct;
    int is_lossless = jpeg->Ss != 0 && jpeg->Se == 0;
    int has_12_bits = HAS_12_BITS && jpeg->data_precision == 12;
    int serves = jpeg->dct_method == JDCT_ISLOW && (jpeg->data_precision == 8 || has_12_bits) &&
                 !is_lossless;

    for (int i = 0; serves && i < jpeg->num_components; i++)
        serves = prepare_encoding(jpeg, &jpeg->comp_info[i], has_12_bits);
    if (serves && has_12_bits)
        methods->encode_blocks12 = encode_blocks12;
    else if (serves)
        methods->encode_blocks = encode_blocks;
    report(has_12_bits ? "idct_libjpeg_islow_forward12" : "idct_libjpeg_islow_forward",
           serves ? jpeg->num_components : 0, jpeg->num_components);
}

/* The libjpeg that made an object. A process may hold several. */
typedef struct Libjpeg {
    __typeof__(jpeg_start_decompress) *start_decompress;
    __typeof__(jpeg_start_output) *start_output;
    __typeof__(jpeg_start_compress) *start_compress;
    /* Whether it is the version whose headers this file was compiled with. */
    int is_ours;
} Libjpeg;

/*
 * Returns 0 unless `address` is in the loaded file, and then 1 if that file holds our release, or -1.
 * No function tells libjpeg-turbo's release, but its code holds this text for tools to find.
 */
static int names_our_release(struct dl_phdr_info *file, size_t size, void *address)
{
    /* Joined at run time, as the hook may be in that file too, and must not find itself. */
    static const char *volatile release = RELEASE;
    char text[64];
    size_t length = (size_t)snprintf(text, sizeof text, "%s (build ", release);
    int holds_address = 0;
    (void)size;

    for (int i = 0; i < file->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &file->dlpi_phdr[i];

        holds_address |= segment->p_type == PT_LOAD &&
                         (uintptr_t)address - (file->dlpi_addr + segment->p_vaddr) < segment->p_memsz;
    }
    if (!holds_address)
        return 0;
    /* Constants follow the code, so the search is shorter from the end. */
    for (int i = file->dlpi_phnum - 1; i >= 0; i--) {
        const ElfW(Phdr) *segment = &file->dlpi_phdr[i];
        const void *start = (const void *)(file->dlpi_addr + segment->p_vaddr);

        if (segment->p_type == PT_LOAD && (segment->p_flags & (PF_R | PF_W)) == PF_R &&
            memmem(start, segment->p_filesz, text, length))
            return 1;
    }
    return -1;
}

/* One release can be built with the structures of libjpeg 6, 7 or 8. A message names that version. */
static int has_our_structures(const struct jpeg_error_mgr *errors)
{
    return errors->jpeg_message_table && errors->last_jpeg_message >= JMSG_VERSION &&
           errors->jpeg_message_table[JMSG_VERSION][0] == '0' + JPEG_LIB_VERSION / 10;
}

/* A program can run with another libjpeg than that of its headers, even a static one. */
static int is_ours(j_common_ptr jpeg, const Libjpeg *libjpeg)
{
    void *address = __extension__(void *) libjpeg->start_compress;
    int ours = has_our_structures(jpeg->err) && dl_iterate_phdr(names_our_release, address) > 0;

    __atomic_store_n(&has_seen_a_picture, 1, __ATOMIC_RELAXED);
    if (!ours && is_verbose())
        fprintf(stderr, "libidct: doing nothing, as this libjpeg is not %s with the API of %d. "
                "Some programs, such as pip's Pillow, bring their own.\n", RELEASE, JPEG_LIB_VERSION);
    return ours;
}

#ifdef LIBIDCT_STATIC_JPEG
#define HOOK(name) __wrap_##name
__typeof__(jpeg_start_decompress) __real_jpeg_start_decompress, __wrap_jpeg_start_decompress;
__typeof__(jpeg_start_output) __real_jpeg_start_output, __wrap_jpeg_start_output;
__typeof__(jpeg_start_compress) __real_jpeg_start_compress, __wrap_jpeg_start_compress;

static Libjpeg libjpeg_of(j_common_ptr jpeg)
{
    static int answer = -1;
    Libjpeg libjpeg = {__real_jpeg_start_decompress, __real_jpeg_start_output,
                       __real_jpeg_start_compress, __atomic_load_n(&answer, __ATOMIC_RELAXED)};

    if (libjpeg.is_ours < 0) {
        libjpeg.is_ours = is_ours(jpeg, &libjpeg);
        __atomic_store_n(&answer, libjpeg.is_ours, __ATOMIC_RELAXED);
    }
    return libjpeg;
}
#else
#define HOOK(name) name

#define FIND(library, name) __extension__(__typeof__(name) *) dlsym(library, #name)

static Libjpeg functions_in(void *library)
{
    return (Libjpeg){FIND(library, jpeg_start_decompress), FIND(library, jpeg_start_output),
                     FIND(library, jpeg_start_compress), 0};
}

/*
 * RTLD_NEXT would miss a libjpeg that came with a plugin, as Python's does. So this asks which
 * library holds one of the object's methods. That library stays open, so the answer stays true.
 */
static Libjpeg libjpeg_of(j_common_ptr jpeg)
{
    static __thread void *known_method;
    static __thread Libjpeg known;
    void *method = jpeg->mem ? __extension__(void *) jpeg->mem->self_destruct : NULL;
    void *library;
    Dl_info place;

    if (method && method == known_method)
        return known;
    known_method = method;
    known.start_decompress = NULL;
    if (method && dladdr(method, &place) &&
        (library = dlopen(place.dli_fname, RTLD_LAZY | RTLD_NOLOAD)))
        known = functions_in(library);
    /* The object was destroyed, or the program has replaced the method. */
    if (!known.start_decompress || known.start_decompress == jpeg_start_decompress)
        known = functions_in(RTLD_NEXT);
    if (!known.start_decompress) {
        known_method = NULL;
        ERREXIT1(jpeg, JERR_BAD_STATE, jpeg->global_state);
    }
    known.is_ours = is_ours(jpeg, &known);
    return known;
}
#endif

boolean HOOK(jpeg_start_decompress)(j_decompress_ptr jpeg)
{
    Libjpeg libjpeg = libjpeg_of((j_common_ptr)jpeg);
    boolean has_started = libjpeg.start_decompress(jpeg);

    /* In buffered-image mode, each jpeg_start_output chooses the transforms. */
    if (libjpeg.is_ours && has_started && !jpeg->buffered_image)
        serve_decoder(jpeg);
    return has_started;
}

boolean HOOK(jpeg_start_output)(j_decompress_ptr jpeg, int scan)
{
    Libjpeg libjpeg = libjpeg_of((j_common_ptr)jpeg);
    boolean has_started = libjpeg.start_output(jpeg, scan);

    if (libjpeg.is_ours && has_started)
        serve_decoder(jpeg);
    return has_started;
}

void HOOK(jpeg_start_compress)(j_compress_ptr jpeg, boolean write_all_tables)
{
    Libjpeg libjpeg = libjpeg_of((j_common_ptr)jpeg);

    libjpeg.start_compress(jpeg, write_all_tables);
    if (libjpeg.is_ours)
        serve_encoder(jpeg);
}
