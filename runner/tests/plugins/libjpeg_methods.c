/* Methods for libjpeg's table, each of which misreads its arguments in one way. */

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

METHOD(float_with_swapped_rows)
{
    JSAMPROW swapped[8];
    for (int y = 0; y < 8; y++)
        swapped[y] = rows[y ^ 1];
    jpeg_idct_float(decoder, component, block, swapped, column);
}
