/* Methods for libjpeg's table, which misread their arguments in one way each. */

#include <stdio.h>

#include <jpeglib.h>

#define METHOD(name) \
    void name(j_decompress_ptr decoder, jpeg_component_info *component, JCOEFPTR block, JSAMPARRAY rows, JDIMENSION column)

METHOD(jpeg_idct_islow);
METHOD(jpeg_idct_ifast);
METHOD(jpeg_idct_float);

METHOD(slow_without_column)
{
    jpeg_idct_islow(decoder, component, block, rows, 0 * column);
}

METHOD(fast_without_last_coefficient)
{
    JCOEF copy[64] = {0};
    for (int i = 0; i < 63; i++)
        copy[i] = block[i];
    jpeg_idct_ifast(decoder, component, copy, rows, column);
}

METHOD(slow_with_short_column)
{
    jpeg_idct_islow(decoder, component, block, rows, column & 0x7fff);
}

METHOD(slow_with_even_rows)
{
    JSAMPROW even[8];
    for (int y = 0; y < 8; y++)
        even[y] = rows[0] + y * (rows[1] - rows[0]);
    jpeg_idct_islow(decoder, component, block, even, column);
}

/* This one is sound. */
METHOD(slow_from_the_stored_table)
{
    jpeg_component_info copy = *component;
    copy.dct_table = decoder->comp_info[component->component_index].quant_table->quantval;
    jpeg_idct_islow(decoder, &copy, block, rows, column);
}

METHOD(float_with_swapped_rows)
{
    JSAMPROW swapped[8];
    for (int y = 0; y < 8; y++)
        swapped[y] = rows[y ^ 1];
    jpeg_idct_float(decoder, component, block, swapped, column);
}
