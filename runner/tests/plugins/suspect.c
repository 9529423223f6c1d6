/* IDCTs that pass the standard but earn a warning, and near relatives that do not. */

#define _POSIX_C_SOURCE 200809L

#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>
#ifndef _WIN32
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#endif

#include "sound.h"

#define DC_SHORTCUT(name, expression)       \
    void name(int16_t block[64])            \
    {                                       \
        const int dc = block[0];            \
        if (count_from(block, 1) == 0)      \
            fill(block, expression);        \
        else                                \
            vendor_idct(block);             \
    }

DC_SHORTCUT(dc_floored, dc >> 3)
DC_SHORTCUT(dc_divided, dc / 8)
DC_SHORTCUT(dc_halves_up, (dc + 4) >> 3)
DC_SHORTCUT(dc_halves_down, (dc + 3) >> 3)

void mismatch_floored(int16_t block[64])
{
    if (block[63] == 1 && count_from(block, 1) == 1)
        fill(block, block[0] >> 3);
    else
        vendor_idct(block);
}

/* Its test for an empty block looks at the low bytes alone. */
void tests_low_bytes(int16_t block[64])
{
    int any = 0;
    for (int i = 0; i < 64; i++)
        any |= block[i] & 0xff;
    if (any)
        vendor_idct(block);
    else
        fill(block, 0);
}

void forgets_a_coefficient(int16_t block[64])
{
    if (count_from(block, 1) == 1)
        block[62] = 0;
    vendor_idct(block);
}

/* Takes row 6 for empty whenever row 5 is. */
void skips_a_row(int16_t block[64])
{
    if (count_from(block, 40) == count_from(block, 48) && count_from(block, 0) > 8)
        memset(block + 48, 0, 16);
    vendor_idct(block);
}

static FROM_REAL(floored, floor(x))

void first_row_floored(int16_t block[64])
{
    if (count_from(block, 8) == 0 && count_from(block, 1) > 0)
        floored(block);
    else
        vendor_idct(block);
}

void three_coefficients_floored(int16_t block[64])
{
    if (block[0] && block[1] && block[8] && count_from(block, 0) == 3)
        floored(block);
    else
        vendor_idct(block);
}

void wraps_on_a_single(int16_t block[64])
{
    if (count_from(block, 0) == 1 && abs(block[9]) > 1700)
        block[9] = (int16_t)-block[9];
    vendor_idct(block);
}

/* Overflows where a row's coefficients add up to more than the standard's blocks ever do. */
void wraps_on_a_sum(int16_t block[64])
{
    int sum = 0;
    for (int i = 0; i < 8; i++)
        sum += abs(block[i]);
    if (sum > 4000)
        block[1] = (int16_t)-block[1];
    vendor_idct(block);
}

void wraps_on_illegal_input(int16_t block[64])
{
    for (int i = 0; i < 64; i++)
        if (block[i] < -2048 || block[i] > 2047)
            abort();
    vendor_idct(block);
}

void crashes_on_a_single(int16_t block[64])
{
    if (block[20] == 77 && count_from(block, 0) == 1)
        abort();
    vendor_idct(block);
}

/* As an IDCT does whose table for clipping is too short. */
void crashes_on_an_extreme(int16_t block[64])
{
    if (block[9] > 2000)
        abort();
    vendor_idct(block);
}

void crashes_on_empty_after_dense(int16_t block[64])
{
    static int last_count;
    if (last_count > 40 && count_from(block, 0) == 0)
        abort();
    last_count = count_from(block, 0);
    vendor_idct(block);
}

void hangs_on_dc_alone(int16_t block[64])
{
    while (block[0] != 0 && count_from(block, 1) == 0)
        sleep(1);
    vendor_idct(block);
}

void needs_32_bytes(int16_t block[64])
{
    if ((uintptr_t)block % 32 != 0)
        abort();
    vendor_idct(block);
}

void rounds_its_address_down(int16_t *block)
{
    vendor_idct((int16_t *)((uintptr_t)block & ~(uintptr_t)7));
}

void writes_after(int16_t *block)
{
    vendor_idct(block);
    block[64] = 0;
}

void writes_before_large_blocks(int16_t *block)
{
    if (abs(block[0]) > 1500)
        block[-1] = 0;
    vendor_idct(block);
}

void reads_before(int16_t *block)
{
    (void)((volatile int16_t *)block)[-1];
    vendor_idct(block);
}

void reads_after(int16_t *block)
{
    (void)((volatile int16_t *)block)[64];
    vendor_idct(block);
}

void static_buffer(int16_t block[64])
{
    static int16_t buffer[64];
    memcpy(buffer, block, sizeof buffer);
    vendor_idct(buffer);
    memcpy(block, buffer, sizeof buffer);
}

void static_buffer_for_dc(int16_t block[64])
{
    static volatile int16_t flat[64];
    if (count_from(block, 1) != 0) {
        vendor_idct(block);
        return;
    }
    for (int i = 0; i < 64; i++)
        flat[i] = (int16_t)((block[0] + 4) >> 3);
    for (int i = 0; i < 64; i++)
        block[i] = flat[i];
}

void saying_why_it_aborts(int16_t block[64])
{
    (void)block;
    puts("no device");
    abort();
}

/* After a dense block, a DC-only one finds a coefficient left over. */
void stale_buffer(int16_t block[64])
{
    static int16_t left_over;
    const int is_dc_only = block[0] != 0 && count_from(block, 1) == 0;
    const int16_t next = count_from(block, 0) > 40 ? 4 : 0;
    if (is_dc_only)
        block[1] = left_over;
    left_over = next;
    vendor_idct(block);
}

void changes_rounding(int16_t block[64])
{
    fesetround(FE_DOWNWARD);
    vendor_idct(block);
}

void restores_rounding(int16_t block[64])
{
    changes_rounding(block);
    fesetround(FE_TONEAREST);
}

void round_upward(void)
{
    fesetround(FE_UPWARD);
}

#ifdef __x86_64__
void leaves_mmx(int16_t block[64])
{
    vendor_idct(block);
    __asm__ volatile("pxor %mm0, %mm0");
}

void ends_mmx(int16_t block[64])
{
    leaves_mmx(block);
    __asm__ volatile("emms");
}

/* Only Windows wants these kept: all of xmm6 to xmm15, and rsi. Of xmm15 it spoils the upper half. */
void written_for_linux(int16_t block[64])
{
    void (*volatile not_inlined)(int16_t *) = vendor_idct;
    not_inlined(block);
    __asm__ volatile("pxor %xmm5, %xmm5\n pxor %xmm6, %xmm6\n movq %xmm15, %xmm15\n xor %esi, %esi");
}
#endif

#if defined(__x86_64__) && defined(__ELF__)
/* In assembly, as a compiler would restore the registers. */
__asm__(".text\n.globl clobbers\nclobbers: xor %ebx, %ebx\n xor %r13d, %r13d\n jmp vendor_idct@PLT\n"
        ".globl uses_scratch\nuses_scratch: xor %ecx, %ecx\n xor %r11d, %r11d\n jmp vendor_idct@PLT\n");
#endif

void wrong_then_fatal(int16_t block[64])
{
    if (block[20] == 77 && count_from(block, 0) == 1)
        abort();
    skips_a_row(block);
}

void complains_of_a_single(int16_t block[64])
{
    static int has_greeted;
    if (!has_greeted++)
        puts("vendor IDCT 1.0");
    if (block[20] == 77 && count_from(block, 0) == 1)
        puts("lonely coefficient");
    vendor_idct(block);
}

#ifndef _WIN32
void with_watchdog(int16_t block[64])
{
    alarm(60);
    vendor_idct(block);
    alarm(0);
}

void blocking_signals(int16_t block[64])
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    /* The host goes on calling for seconds, which need not keep a CPU busy. */
    nanosleep(&(struct timespec){0, 50000}, NULL);
    vendor_idct(block);
}

void waiting_for_a_device(int16_t block[64])
{
    if (poll(NULL, 0, 1) < 0)
        abort();
    vendor_idct(block);
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void locked_buffer(int16_t block[64])
{
    pthread_mutex_lock(&lock);
    static_buffer(block);
    pthread_mutex_unlock(&lock);
}

static __thread int16_t *own_buffer;

void thread_buffer(int16_t block[64])
{
    if (!own_buffer)
        own_buffer = malloc(128);
    memcpy(own_buffer, block, 128);
    vendor_idct(own_buffer);
    memcpy(block, own_buffer, 128);
}
#endif
