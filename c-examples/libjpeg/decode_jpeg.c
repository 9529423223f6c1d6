/*
 * Decodes a JPEG with libjpeg and libidct, and writes it as a PPM or PGM picture.
 *
 *     cc decode_jpeg.c $(pkg-config --cflags --libs idct libjpeg) -o decode_jpeg
 *     ./decode_jpeg --same < photo.jpg > photo.ppm
 *
 * --same is bit-exact with libjpeg's default IDCT; without it, the IDCT is the more accurate
 * idct_jpeg_put. --scale M/N scales the picture.
 * To compare: --float uses libjpeg's own float IDCT, and --ycc skips the conversion to RGB.
 */
/* A program can as well compile the hook by itself, and link it. */
#include "libidct_hook.c"

/* In place. JPEGs store inks inverted, so 255 is no ink. */
static void cmyk_to_rgb(JSAMPROW row, JDIMENSION width)
{
    for (JDIMENSION x = 0; x < width; x++) {
        int black = row[4 * x + 3];
        for (int i = 0; i < 3; i++)
            row[3 * x + i] = (JSAMPLE)((row[4 * x + i] * black + 127) / 255);
    }
}

static void write_picture(j_decompress_ptr jpeg)
{
    JDIMENSION width = jpeg->output_width;
    int channels = jpeg->output_components == 1 ? 1 : 3;
    JSAMPARRAY row = jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE,
                                             width * jpeg->output_components, 1);

    printf("P%d\n%u %u\n255\n", channels == 1 ? 5 : 6, width, jpeg->output_height);
    while (jpeg->output_scanline < jpeg->output_height) {
        jpeg_read_scanlines(jpeg, row, 1);
        if (jpeg->out_color_space == JCS_CMYK)
            cmyk_to_rgb(row[0], width);
        fwrite(row[0], channels, width, stdout);
    }
}

static int is_ratio(const char *text, unsigned *numerator, unsigned *denominator)
{
    char rest;
    return strspn(text, "0123456789/") == strlen(text) &&
           sscanf(text, "%4u/%4u%c", numerator, denominator, &rest) == 2 && *numerator > 0 &&
           *denominator > 0;
}

int main(int argc, char **argv)
{
    int same = 0, float_idct = 0, ycc = 0;
    unsigned numerator = 1, denominator = 1;
    for (int i = 1; i < argc; i++) {
        if (!strcmp(argv[i], "--same")) {
            same = 1;
        } else if (!strcmp(argv[i], "--float")) {
            float_idct = 1;
        } else if (!strcmp(argv[i], "--ycc")) {
            ycc = 1;
        } else if (strcmp(argv[i], "--scale") || ++i == argc ||
                   !is_ratio(argv[i], &numerator, &denominator)) {
            fprintf(stderr, "usage: %s [--same] [--scale M/N] [--float] [--ycc] < in.jpg > out.ppm\n",
                    argv[0]);
            return 2;
        }
    }

    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    jpeg.err = jpeg_std_error(&errors); /* on an error, it prints the cause and exits */
    jpeg_create_decompress(&jpeg);
    jpeg_stdio_src(&jpeg, stdin);
    jpeg_read_header(&jpeg, TRUE);
    if (jpeg.data_precision != 8) {
        fprintf(stderr, "the samples have %d bits, not 8\n", jpeg.data_precision);
        return 1;
    }
    if (jpeg.num_components != 1 && jpeg.num_components != 3 &&
        (ycc || jpeg.out_color_space != JCS_CMYK)) {
        fprintf(stderr, "PPM and PGM cannot hold %d components\n", jpeg.num_components);
        return 1;
    }
    if (ycc)
        jpeg.out_color_space = jpeg.jpeg_color_space;
    if (float_idct)
        jpeg.dct_method = JDCT_FLOAT;
    jpeg.scale_num = numerator;
    jpeg.scale_denom = denominator;

    setenv("LIBIDCT", same ? "same" : "fast", 1);
    jpeg_start_decompress(&jpeg);
    write_picture(&jpeg);
    jpeg_finish_decompress(&jpeg);
    jpeg_destroy_decompress(&jpeg);

    if (fflush(stdout) || ferror(stdout)) {
        perror("standard output");
        return 1;
    }
    return errors.num_warnings > 0; /* a damaged file, of which libjpeg has warned */
}
