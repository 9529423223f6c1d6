/* Reaches the step of libjpeg's encoder that transforms and quantises, with its own divisors. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define JPEG_INTERNALS
#include <jpeglib.h>

/* The samples are 8 rows of `count` blocks side by side. */
void encode_blocks(JBLOCKROW blocks, JSAMPLE *samples, unsigned count, const UINT16 *quantisers)
{
    struct jpeg_compress_struct jpeg;
    struct jpeg_error_mgr errors;
    unsigned char *file = NULL;
    unsigned long size = 0;
    JSAMPROW rows[8];

    jpeg.err = jpeg_std_error(&errors);
    jpeg_create_compress(&jpeg);
    jpeg_mem_dest(&jpeg, &file, &size);
    jpeg.image_width = 8 * count;
    jpeg.image_height = 8;
    jpeg.input_components = 1;
    jpeg.in_color_space = JCS_GRAYSCALE;
    jpeg_set_defaults(&jpeg);
    memcpy(jpeg.quant_tbl_ptrs[0]->quantval, quantisers, 64 * sizeof *quantisers);
    jpeg_start_compress(&jpeg, TRUE);

    for (int y = 0; y < 8; y++)
        rows[y] = samples + y * 8 * count;
    jpeg.fdct->forward_DCT(&jpeg, jpeg.comp_info, rows, blocks, 0, 0, count);
    jpeg_destroy_compress(&jpeg);
    free(file);
}
