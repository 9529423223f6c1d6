/* Reaches the 12-bit transforms of libjpeg-turbo 3, inside an encoder and a decoder of its own. */
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include <jpeglib.h>

/* These are private to the library, and its package has no header for them. */
struct jpeg_forward_dct {
    void *start_pass, *eight_bits;
    void (*twelve_bits)(j_compress_ptr, jpeg_component_info *, J12SAMPARRAY, JBLOCKROW,
                        JDIMENSION row, JDIMENSION column, JDIMENSION count);
};
void jpeg12_idct_islow(j_decompress_ptr, jpeg_component_info *, JCOEFPTR, J12SAMPARRAY, JDIMENSION);

static struct jpeg_error_mgr errors;
static struct jpeg_compress_struct encoder;
static struct jpeg_decompress_struct decoder;
static unsigned char room[1 << 12], *file;
static unsigned long file_size;

void prepare_encoder(const UINT16 *quantisers)
{
    jpeg_destroy_compress(&encoder);
    encoder.err = jpeg_std_error(&errors);
    jpeg_create_compress(&encoder);
    file = room;
    file_size = sizeof room;
    jpeg_mem_dest(&encoder, &file, &file_size);
    encoder.image_width = encoder.image_height = encoder.input_components = 1;
    encoder.in_color_space = JCS_GRAYSCALE;
    jpeg_set_defaults(&encoder);
    encoder.data_precision = 12;
    memcpy(encoder.quant_tbl_ptrs[0]->quantval, quantisers, 64 * sizeof *quantisers);
    jpeg_start_compress(&encoder, TRUE);
}

/* The coefficients may replace the samples. */
void encode(JBLOCKROW coefficients, J12SAMPLE *samples)
{
    J12SAMPROW rows[8];
    for (int y = 0; y < 8; y++)
        rows[y] = samples + 8 * y;
    encoder.fdct->twelve_bits(&encoder, encoder.comp_info, rows, coefficients, 0, 0, 1);
}

/* Call it before prepare_encoder: the first call uses the encoder, to have a file to open. */
void prepare_decoder(const UINT16 *quantisers)
{
    if (!decoder.comp_info) {
        J12SAMPLE black = 0, *row = &black;
        UINT16 ones[64];
        for (int i = 0; i < 64; i++)
            ones[i] = 1;
        prepare_encoder(ones);
        jpeg12_write_scanlines(&encoder, &row, 1);
        jpeg_finish_compress(&encoder);

        decoder.err = &errors;
        jpeg_create_decompress(&decoder);
        jpeg_mem_src(&decoder, file, file_size);
        jpeg_read_header(&decoder, TRUE);
        jpeg_start_decompress(&decoder);
    }
    int *multipliers = decoder.comp_info->dct_table;
    for (int i = 0; i < 64; i++)
        multipliers[i] = quantisers[i];
}

void decode(J12SAMPARRAY rows, size_t column, JCOEFPTR coefficients)
{
    jpeg12_idct_islow(&decoder, decoder.comp_info, coefficients, rows, (JDIMENSION)column);
}
