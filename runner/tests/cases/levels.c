/* Kernels that choose their code by the CPU. */
#include "sound.h"

void same_everywhere(int16_t *block) { in_place(block, 1); }

/* The path for CPUs without AVX2 does not round. */
void bad_fallback(int16_t *block) { in_place(block, __builtin_cpu_supports("avx2") != 0); }

/* The path for CPUs without SSE 4.2 conforms too, but rounds negative flat blocks the other way. */
void oldest(int16_t *block)
{
    int dc = block[0], is_flat = nonzero(block) == 1;
    in_place(block, 1);
    for (int i = 0; i < 64 && is_flat; i++) block[i] = dc < 0 ? -((4 - dc) >> 3) : (dc + 4) >> 3;
}

void two_paths(int16_t *block) { (__builtin_cpu_supports("sse4.2") ? same_everywhere : oldest)(block); }

/* The fallback truncates, and its path for flat blocks needs AVX. */
void bad_and_too_new(int16_t *block)
{
    if (nonzero(block) == 1) __asm__ volatile("vzeroupper");
    bad_fallback(block);
}

void crashing_fallback(int16_t *block) { in_place(__builtin_cpu_supports("avx2") ? block : block + (1 << 30), 1); }

void needs_avx(int16_t *block)
{
    __asm__ volatile("vzeroupper");
    in_place(block, 1);
}
