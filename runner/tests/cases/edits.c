/* One conforming IDCT, and what later commits might make of it. */
#include "sound.h"

static int any(const int16_t *block, int from)
{
    while (from < 64 && !block[from]) from++;
    return from < 64;
}

void original(int16_t *block) { in_place(block, 1); }

/* As accurate as the original, but negative halves are rounded the other way. */
void dc_shortcut(int16_t *block)
{
    int dc = block[0];
    if (any(block, 1)) return original(block);
    for (int i = 0; i < 64; i++) block[i] = dc < 0 ? -((4 - dc) >> 3) : (dc + 4) >> 3;
}

/* The path for an empty lower half forgets row 3. */
void drops_a_row(int16_t *block)
{
    if (!any(block, 32)) memset(block + 24, 0, 16);
    original(block);
}

/* Samples beyond 511 now wrap. */
void less_headroom(int16_t *block)
{
    original(block);
    for (int i = 0; i < 64; i++) block[i] = (int16_t)(block[i] * 64) / 64;
}

void halved(int16_t *block)
{
    for (int i = 0; i < 64; i++) block[i] /= 2;
    original(block);
}

void crashes_on_a_flat_block(int16_t *block)
{
    if (block[0] == 333 && !any(block, 1)) __builtin_trap();
    original(block);
}

/* Every 1000th DC-only block is off by one. */
void counts_flat_blocks(int16_t *block)
{
    static __thread unsigned count;
    int is_off = block[0] && !any(block, 1) && ++count % 1000 == 0;
    original(block);
    block[0] += is_off;
}

void transposed(int16_t *block)
{
    int16_t copy[64];
    for (int i = 0; i < 64; i++) copy[i] = block[i % 8 * 8 + i / 8];
    memcpy(block, copy, sizeof copy);
    original(block);
}

/* Its path for a top left corner cannot bear large samples. */
void crashes_on_a_large_corner(int16_t *block)
{
    int is_corner = !any(block, 32) && block[1] && block[8] && block[9] && !block[7] && !block[15];
    original(block);
    for (int i = 0; i < 64; i++)
        if (is_corner && block[i] > 1024) __builtin_trap();
}
