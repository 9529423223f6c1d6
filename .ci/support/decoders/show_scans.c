/* Writes the samples of a JPEG after each of its scans, in libjpeg's buffered-image mode. */
#include <stdio.h>

#include <jpeglib.h>

int main(int argc, char **argv)
{
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;

    if (!file)
        return 2;
    jpeg.err = jpeg_std_error(&errors);
    jpeg_create_decompress(&jpeg);
    jpeg_stdio_src(&jpeg, file);
    jpeg_read_header(&jpeg, TRUE);
    jpeg.buffered_image = TRUE;
    jpeg_start_decompress(&jpeg);

    JDIMENSION size = jpeg.output_width * jpeg.output_components;
    JSAMPARRAY row = jpeg.mem->alloc_sarray((j_common_ptr)&jpeg, JPOOL_IMAGE, size, 1);
    while (!jpeg_input_complete(&jpeg)) {
        jpeg_start_output(&jpeg, jpeg.input_scan_number);
        while (jpeg.output_scanline < jpeg.output_height && jpeg_read_scanlines(&jpeg, row, 1))
            fwrite(row[0], 1, size, stdout);
        jpeg_finish_output(&jpeg);
    }
    jpeg_finish_decompress(&jpeg);
    jpeg_destroy_decompress(&jpeg);
    return 0;
}
