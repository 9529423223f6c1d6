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
 * LIBIDCT=fast in the environment decodes with the more accurate idct_jpeg_put instead.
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

#ifndef LIBJPEG_TURBO_VERSION
#error "The hook needs the headers of libjpeg-turbo. Other libjpegs have other transforms."
#endif

#define QUOTED(text) #text
#define TEXT_OF(macro) QUOTED(macro)
#define RELEASE "libjpeg-turbo version " TEXT_OF(LIBJPEG_TURBO_VERSION)

typedef void PutBlock(j_decompress_ptr jpeg, jpeg_component_info *component, JCOEFPTR coefficients,
                      JSAMPARRAY rows, JDIMENSION column);

/* How `jpeg->idct` and `jpeg->fdct` begin. libjpeg-turbo 3 does not install their types. */
typedef struct InverseMethods {
    void (*start_pass)(j_decompress_ptr jpeg);
    PutBlock *of_component[MAX_COMPONENTS];
} InverseMethods;

typedef struct ForwardMethods {
    void (*start_pass)(j_compress_ptr jpeg);
    void (*encode_blocks)(j_compress_ptr jpeg, jpeg_component_info *component, JSAMPARRAY rows,
                          JBLOCKROW blocks, JDIMENSION row, JDIMENSION column, JDIMENSION count);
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

/* With such a table, even an undamaged picture can overflow libjpeg's IDCT where the twin does not. */
static int is_very_coarse(const JQUANT_TBL *table)
{
    int any = 0;

    for (int i = 0; i < 64; i++)
        any |= table->quantval[i] >= 200;
    return any;
}

static void serve_decoder(j_decompress_ptr jpeg)
{
    InverseMethods *methods = (InverseMethods *)jpeg->idct;
    int is_default = jpeg->dct_method == JDCT_ISLOW && jpeg->data_precision == 8;
    int accurate = wants_accuracy(), served = 0;

    for (int i = 0; is_default && i < jpeg->num_components; i++) {
        const jpeg_component_info *component = &jpeg->comp_info[i];
        /* A component that no scan has carried yet has no table. */
        const JQUANT_TBL *table = component->quant_table;

        if (gives_8x8_samples(component) && table && (accurate || !is_very_coarse(table))) {
            methods->of_component[i] = accurate ? put_accurate : put_same;
            served++;
        }
    }
    report(accurate ? "idct_jpeg_put" : "idct_libjpeg_islow_put", served, jpeg->num_components);
}

static void encode_blocks(j_compress_ptr jpeg, jpeg_component_info *component, JSAMPARRAY rows,
                          JBLOCKROW blocks, JDIMENSION row, JDIMENSION column, JDIMENSION count)
{
    (void)jpeg;
    idct_libjpeg_islow_forward_rows(blocks[0], (const uint8_t *const *)rows + row, column, count,
                                    component->dct_table);
}

/* Fails if a quantiser is beyond the twin's range. libjpeg-turbo's encoder has no use for dct_table. */
static int prepare_divisors(j_compress_ptr jpeg)
{
    for (int i = 0; i < jpeg->num_components; i++) {
        jpeg_component_info *component = &jpeg->comp_info[i];
        const JQUANT_TBL *table = jpeg->quant_tbl_ptrs[component->quant_tbl_no];

        component->dct_table =
            jpeg->mem->alloc_small((j_common_ptr)jpeg, JPOOL_IMAGE, sizeof(IdctLibjpegDivisors));
        if (idct_libjpeg_divisors_init(component->dct_table, table->quantval) != IDCT_OK)
            return 0;
    }
    return 1;
}

static void serve_encoder(j_compress_ptr jpeg)
{
    int is_lossless = jpeg->Ss != 0 && jpeg->Se == 0;
    int serves = jpeg->dct_method == JDCT_ISLOW && jpeg->data_precision == 8 && !is_lossless &&
                 prepare_divisors(jpeg);

    if (serves)
        ((ForwardMethods *)jpeg->fdct)->encode_blocks = encode_blocks;
    report("idct_libjpeg_islow_forward", serves ? jpeg->num_components : 0, jpeg->num_components);
}

/* The libjpeg that made an object. A process may hold several. */
typedef struct Libjpeg {
    __typeof__(jpeg_start_decompress) *start_decompress;
    __typeof__(jpeg_start_output) *start_output;
    __typeof__(jpeg_start_compress) *start_compress;
    /* Whether it is the version whose headers this file was compiled with. */
    int is_ours;
} Libjpeg;

#ifdef LIBIDCT_STATIC_JPEG
#define HOOK(name) __wrap_##name
__typeof__(jpeg_start_decompress) __real_jpeg_start_decompress, __wrap_jpeg_start_decompress;
__typeof__(jpeg_start_output) __real_jpeg_start_output, __wrap_jpeg_start_output;
__typeof__(jpeg_start_compress) __real_jpeg_start_compress, __wrap_jpeg_start_compress;

static Libjpeg libjpeg_of(j_common_ptr jpeg)
{
    (void)jpeg;
    return (Libjpeg){__real_jpeg_start_decompress, __real_jpeg_start_output,
                     __real_jpeg_start_compress, 1};
}
#else
#define HOOK(name) name

/* No function tells libjpeg-turbo's release, but the library holds this text for tools to find. */
static int names_our_release(struct dl_phdr_info *library, size_t size, void *path)
{
    static const char text[] = RELEASE " (build ";
    (void)size;

    if (strcmp(library->dlpi_name, path))
        return 0;
    for (int i = 0; i < library->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &library->dlpi_phdr[i];
        const void *start = (const void *)(library->dlpi_addr + segment->p_vaddr);

        if (segment->p_type == PT_LOAD && (segment->p_flags & (PF_R | PF_W)) == PF_R &&
            memmem(start, segment->p_filesz, text, sizeof text - 1))
            return 1;
    }
    return 0;
}

/* One release can be built with the structures of libjpeg 6, 7 or 8. A message names that version. */
static int has_our_structures(const struct jpeg_error_mgr *errors)
{
    return errors->jpeg_message_table && errors->last_jpeg_message >= JMSG_VERSION &&
           errors->jpeg_message_table[JMSG_VERSION][0] == '0' + JPEG_LIB_VERSION / 10;
}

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
        (library = dlopen(place.dli_fname, RTLD_LAZY | RTLD_NOLOAD))) {
        known = functions_in(library);
        known.is_ours = has_our_structures(jpeg->err) &&
                        dl_iterate_phdr(names_our_release, (void *)place.dli_fname);
    }
    /* The object was destroyed, or the program has replaced the method. */
    if (!known.start_decompress || known.start_decompress == jpeg_start_decompress)
        known = functions_in(RTLD_NEXT);
    if (!known.start_decompress) {
        known_method = NULL;
        ERREXIT1(jpeg, JERR_BAD_STATE, jpeg->global_state);
    }
    if (!known.is_ours && is_verbose())
        fprintf(stderr, "libidct: doing nothing, as this libjpeg is not %s with the API of %d\n",
                RELEASE, JPEG_LIB_VERSION);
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
