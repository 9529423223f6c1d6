/* One conforming IDCT, and what later commits might make of it. */
#include "sound.h"

#define AT(row, column) (1ull << (8 * (row) + (column)))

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

/* A shortcut for DC and one other coefficient has a gap in its table. */
void forgets_one(int16_t *block)
{
    if (nonzero(block) == (AT(0, 0) | AT(1, 2))) block[10] = 0;
    original(block);
}

/* A shortcut for slopes with mismatch control loses the second slope. */
void flattens_slopes(int16_t *block)
{
    if (nonzero(block) == (AT(0, 0) | AT(0, 1) | AT(2, 0) | AT(7, 7))) block[16] = 0;
    original(block);
}

#ifdef __x86_64__
/* The path for a lone first column does not restore r12. */
void column_clobbers(int16_t *block)
{
    int lone = (nonzero(block) & ~0x0101010101010101ull) == 0 && block[56] && block[8];
    original(block);
    if (lone) __asm__ volatile("not %%r12" ::: "memory");
}

/* The same output, but the block must now be aligned. */
void needs_alignment(int16_t *block)
{
    __asm__ volatile("movaps (%0), %%xmm0" ::"r"(block) : "xmm0");
    original(block);
}

/* The path for one rare pattern reads past the block. */
void pattern_reads_on(int16_t *block)
{
    if (nonzero(block) == (AT(0, 0) | AT(0, 2) | AT(1, 1) | AT(3, 0))) (void)((volatile int16_t *)block)[64];
    original(block);
}

/* The path for another needs an aligned block. */
void pattern_needs_alignment(int16_t *block)
{
    if (nonzero(block) == (AT(0, 0) | AT(5, 6) | AT(6, 1))) return needs_alignment(block);
    original(block);
}
#endif

/* Wrong on a block that no family has. */
void misses_one_value(int16_t *block)
{
    int is_it = block[0] == 123 && block[1] == -45 && block[62] == 67;
    original(block);
    block[0] += is_it;
}

/* It crashes on one flat block, and also once it has had many others. Its samples never vary. */
void wears_out(int16_t *block)
{
    static int flat_blocks;
    if (nonzero(block) == AT(0, 0) && (block[0] == 8 || ++flat_blocks == 6000)) __builtin_trap();
    original(block);
}

/* Coefficients arrive with four bits of fraction, as they do in some decoders. */
void fractions(int16_t *block)
{
    int32_t samples[64];
    transform(samples, block, 0);
    for (int i = 0; i < 64; i++) block[i] = (int16_t)((samples[i] + 8) >> 4);
}

void drops_fractions(int16_t *block)
{
    for (int i = 0; i < 64; i++) block[i] &= ~15;
    fractions(block);
}

/* A decoder that has always truncated, so it does not conform; and a change to it. */
void rough(int16_t *block) { in_place(block, 0); }

void rougher(int16_t *block)
{
    if (nonzero(block) == AT(0, 0)) block[0] &= ~63;
    rough(block);
}
