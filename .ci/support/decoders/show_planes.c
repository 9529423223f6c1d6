/* Writes the planes of a JPEG as TurboJPEG decodes them, even if the file is truncated. */
#include <stdio.h>

#include <turbojpeg.h>

int main(int argc, char **argv)
{
    static unsigned char jpeg[1 << 20], planes[1 << 20];
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    size_t size = file ? fread(jpeg, 1, sizeof jpeg, file) : 0;
    tjhandle decoder = tjInitDecompress();
    int width, height, sampling, colours;

    if (tjDecompressHeader3(decoder, jpeg, size, &width, &height, &sampling, &colours) ||
        tjBufSizeYUV2(width, 1, height, sampling) > sizeof planes)
        return 2;
    if (tjDecompressToYUV2(decoder, jpeg, size, planes, width, 1, height, 0) &&
        tjGetErrorCode(decoder) != TJERR_WARNING)
        return 1;
    fwrite(planes, 1, tjBufSizeYUV2(width, 1, height, sampling), stdout);
    return 0;
}
