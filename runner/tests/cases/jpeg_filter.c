/* A filter that gives pixels, as the model of a JPEG decoder does. */
#include <stdio.h>

#include "sound.h"

int main(void)
{
    int16_t block[64];
    while (fread(block, sizeof block, 1, stdin) == 1) {
        in_place(block, 1);
        for (int i = 0; i < 64; i++) block[i] = clamp(block[i] + 128, 0, 255);
        fwrite(block, sizeof block, 1, stdout);
    }
    return 0;
}
