/* Writes a 12-bit JPEG of three blocks. The second has a sample above 4095, and the third one below 0. */
#include <stdio.h>

#include <jpeglib.h>

int main(void)
{
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;

    jpeg.err = jpeg_std_error(&errors);
    jpeg_create_compress(&jpeg);
    jpeg_stdio_dest(&jpeg, stdout);
    jpeg.image_width = 8;
    jpeg.image_height = 24;
    jpeg.input_components = 1;
    jpeg.in_color_space = JCS_GRAYSCALE;
    jpeg_set_defaults(&jpeg);
    jpeg.data_precision = 12;
    jpeg_start_compress(&jpeg, TRUE);
    for (int y = 0; y < 24; y++) {
        J12SAMPLE samples[8] = {[0] = y == 16 ? -400 : 0, [3] = 4095, [7] = y == 15 ? 4500 : 0};
        J12SAMPROW row = samples;

        jpeg12_write_scanlines(&jpeg, &row, 1);
    }
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    return 0;
}
