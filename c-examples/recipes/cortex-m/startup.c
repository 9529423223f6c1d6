/* All that a Cortex-M needs to reach newlib's start-up code under qemu. */

#include <stdint.h>

void _start(void);

static void reset(void)
{
#ifdef __ARM_FP
    /* The floating-point unit is off after a reset. */
    *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20;
    __asm__ volatile("dsb; isb");
#endif
    _start();
}

/* The first stack pointer, at the end of the board's RAM, and the first instruction. */
__attribute__((section(".vectors"), used))
static const struct {
    uintptr_t stack;
    void (*reset)(void);
} vectors = {0x20400000, reset};
