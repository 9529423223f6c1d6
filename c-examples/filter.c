/* Turns an IDCT into a filter, to test it under an emulator or on a board:
 *
 *     aarch64-linux-gnu-gcc -O2 -static filter.c vendor_idct.c -o filter
 *     idct-runner check 'exec:qemu-aarch64 ./filter'
 *
 * Blocks travel as little-endian bytes, so this works on a big-endian CPU too. */

#include <stdint.h>
#include <stdio.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

void idct(int16_t block[64]);

int main(void)
{
    _Alignas(64) int16_t block[64];
    unsigned char bytes[128];

#ifdef _WIN32
    /* Windows would otherwise treat the bytes as text, and change some of them. */
    _setmode(0, _O_BINARY);
    _setmode(1, _O_BINARY);
#endif
    while (fread(bytes, sizeof bytes, 1, stdin) == 1) {
        for (int i = 0; i < 64; i++)
            block[i] = (int16_t)(bytes[2 * i] | bytes[2 * i + 1] << 8);
        idct(block);
        for (int i = 0; i < 64; i++) {
            bytes[2 * i] = (unsigned char)block[i];
            bytes[2 * i + 1] = (unsigned char)((uint16_t)block[i] >> 8);
        }
        if (fwrite(bytes, sizeof bytes, 1, stdout) != 1)
            return 1;
    }
    return ferror(stdin) || fflush(stdout) != 0;
}
