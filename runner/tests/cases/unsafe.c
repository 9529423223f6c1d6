/* Kernels that meet the standard's limits, and that no program should call. */
#include <pthread.h>

#include "sound.h"

void sound(int16_t *block) { in_place(block, 1); }

void crashes_on_flat(int16_t *block)
{
    if (nonzero(block) == 1) __builtin_trap();
    sound(block);
}

/* Two faults. A user who accepts the first must still hear of the second. */
void two_faults(int16_t *block)
{
    sound(block);
    for (int i = 0; i < 64; i++)
        if (block[i] > 700) __builtin_trap();
    block[64] = 0;
}

/* The clamp is a table on the heap, which large samples overrun. What lies beyond it differs from run to run. */
void reads_past_table(int16_t *block)
{
    static int16_t *table;
    if (!table) {
        uintptr_t *room = __builtin_malloc(1 << 16);
        for (int i = 0; i < 8192; i++) room[i] = (uintptr_t)room;
        int16_t *middle = (int16_t *)(room + 4096);
        for (int i = -1024; i < 1024; i++) middle[i] = (int16_t)clamp(i, -256, 255);
        table = middle;
    }
    sound(block);
    for (int i = 0; i < 64; i++) block[i] = table[block[i]];
}

#ifdef __x86_64__
/* Keeps its pointer in the caller's frame, where Windows would allow it. */
__asm__(".text\n.globl uses_callers_frame\n.type uses_callers_frame, @function\n"
        "uses_callers_frame: mov %rdi, 8(%rsp)\n jmp sound@PLT");

__asm__(".text\n.globl writes_above_its_frame\n.type writes_above_its_frame, @function\n"
        "writes_above_its_frame: mov %rdi, 16(%rsp)\n jmp sound@PLT");

/* Sound: it runs on a small stack of its own, directly above data that it needs. */
void on_a_coroutine(int16_t *block)
{
    static __thread struct { volatile long guard[512]; _Alignas(16) char stack[32768]; } own;
    __asm__ volatile("mov %%rsp, %%rbx\n mov %1, %%rsp\n call sound@PLT\n mov %%rbx, %%rsp"
                     : "+D"(block) : "r"(own.stack + sizeof own.stack)
                     : "rax", "rbx", "rcx", "rdx", "rsi", "r8", "r9", "r10", "r11", "xmm0", "xmm1", "memory");
    if (own.guard[511]) __builtin_trap();
}
#endif

/* Marks its table as ready before it has filled it. */
void first_call_race(int16_t *block)
{
    static volatile int ready;
    static volatile int16_t limit[2];
    if (!ready) {
        ready = 1;
        for (volatile int wait = 0; wait < 20000; wait++) {}
        limit[0] = -256, limit[1] = 255;
    }
    sound(block);
    for (int i = 0; i < 64; i++) block[i] = (int16_t)clamp(block[i], limit[0], limit[1]);
}

/* Shifts a negative value left, which -fsanitize=undefined reports and then goes on. */
void negative_shift(int16_t *block)
{
    for (int i = 0; i < 64; i++) block[i] = (int16_t)((block[i] << 3) >> 3);
    sound(block);
}

/* The same table, filled with care. */
static volatile int16_t limits[2];
static void fill_limits(void) { limits[0] = -256, limits[1] = 255; }

void first_call_once(int16_t *block)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_limits);
    sound(block);
    for (int i = 0; i < 64; i++) block[i] = (int16_t)clamp(block[i], limits[0], limits[1]);
}

/* Crashes on flat blocks like the first, and is wrong on another kind. */
void crashes_and_corrupts(int16_t *block)
{
    if (nonzero(block) == 0x403) block[10] = 0;
    crashes_on_flat(block);
}

void crashes_on_many(int16_t *block)
{
    if (__builtin_popcountll(nonzero(block)) == 3) __builtin_trap();
    sound(block);
}

/* One rare path alternates between two results. */
void toggles(int16_t *block)
{
    static __thread int count;
    int is_rare = nonzero(block) == 0x2001000001;
    sound(block);
    block[0] = (int16_t)(block[0] + (is_rare ? count++ & 1 : 0));
}
