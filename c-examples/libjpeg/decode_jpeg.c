/*
 * Decodes a JPEG with libjpeg and idct_jpeg_put, and writes it as a PPM or PGM picture.
 *
 *     cc decode_jpeg.c $(pkg-config --cflags --libs idct libjpeg) -o decode_jpeg
 *     ./decode_jpeg < photo.jpg > photo.ppm
 *
 * To compare: --float uses libjpeg's own float IDCT, and --ycc skips the conversion to RGB.
 */
#include <stdio.h>
#include <string.h>

#define JPEG_INTERNALS /* for the table of IDCT methods */
#include <jpeglib.h>

#include <idct.h>

static void put_block(j_decompress_ptr jpeg, jpeg_component_info *component, JCOEFPTR coefficients,
                      JSAMPARRAY rows, JDIMENSION column)
{
    /* A component that no scan carried has no table, and only zero coefficients. */
    static const uint16_t no_table[64];
    const JQUANT_TBL *table = component->quant_table;
    uint8_t samples[64];
    (void)jpeg;

    /* libjpeg's rows need not be evenly spaced, so they have no stride. */
    idct_jpeg_put(samples, 8, coefficients, table ? table->quantval : no_table);
    for (int y = 0; y < 8; y++)
        memcpy(rows[y] + column, samples + 8 * y, 8);
}

/* Call this after jpeg_start_decompress, which chooses the methods. Only for unscaled output. */
static void use_libidct(j_decompress_ptr jpeg)
{
    for (int i = 0; i < jpeg->num_components; i++)
        jpeg->idct->inverse_DCT[i] = put_block;
}

int main(int argc, char **argv)
{
    int float_idct = 0, ycc = 0;
    for (int i = 1; i < argc; i++) {
        if (!strcmp(argv[i], "--float")) {
            float_idct = 1;
        } else if (!strcmp(argv[i], "--ycc")) {
            ycc = 1;
        } else {
            fprintf(stderr, "usage: %s [--float] [--ycc] < in.jpg > out.ppm\n", argv[0]);
            return 2;
        }
    }

    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    jpeg.err = jpeg_std_error(&errors); /* on an error, it prints the cause and exits */
    jpeg_create_decompress(&jpeg);
    jpeg_stdio_src(&jpeg, stdin);
    jpeg_read_header(&jpeg, TRUE);
    if (jpeg.num_components != 1 && jpeg.num_components != 3) {
        fprintf(stderr, "PPM and PGM cannot hold %d components\n", jpeg.num_components);
        return 1;
    }
    if (ycc)
        jpeg.out_color_space = jpeg.jpeg_color_space;
    if (float_idct)
        jpeg.dct_method = JDCT_FLOAT;

    jpeg_start_decompress(&jpeg);
    if (!float_idct)
        use_libidct(&jpeg);

    JDIMENSION length = jpeg.output_width * jpeg.output_components;
    JSAMPARRAY row = jpeg.mem->alloc_sarray((j_common_ptr)&jpeg, JPOOL_IMAGE, length, 1);
    printf("P%d\n%u %u\n255\n", jpeg.output_components == 1 ? 5 : 6, jpeg.output_width,
           jpeg.output_height);
    while (jpeg.output_scanline < jpeg.output_height) {
        jpeg_read_scanlines(&jpeg, row, 1);
        fwrite(row[0], 1, length, stdout);
    }
    jpeg_finish_decompress(&jpeg);
    jpeg_destroy_decompress(&jpeg);

    if (fflush(stdout) || ferror(stdout)) {
        perror("standard output");
        return 1;
    }
    return errors.num_warnings > 0; /* a damaged file, of which libjpeg has warned */
}
