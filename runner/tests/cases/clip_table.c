/* Its clip table covers only -512..511. What it reads beside that table differs between threads. */
#include "sound.h"

void idct(int16_t *block)
{
    static __thread char in_this_thread;
    const int16_t beside = (int16_t)((uintptr_t)&in_this_thread >> 12) % 100;
    in_place(block, 1);
    for (int i = 0; i < 64; i++)
        block[i] = block[i] < -512 || block[i] > 511 ? beside : clamp(block[i], -256, 255);
}
