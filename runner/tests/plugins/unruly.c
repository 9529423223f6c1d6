/* Plugins that crash, hang, exit, print or read. The environment says what they do, and when. */

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "sound.h"

static int is(const char *variable, const char *value)
{
    return getenv(variable) && strcmp(getenv(variable), value) == 0;
}

static int recurse(volatile int depth)
{
    return depth < 0 ? 0 : recurse(depth + 1) + depth;
}

/* Shows that it lives by making a file grow. */
static void tick(void)
{
    FILE *file = fopen("ticks", "a");
    fputc('.', file);
    fclose(file);
}

static void misbehave(void)
{
    if (is("HOW", "crash"))
        *(volatile int *)(uintptr_t)is("HOW", "") = 0;
    if (is("HOW", "abort"))
        abort();
    if (is("HOW", "illegal"))
        raise(SIGILL);
    if (is("HOW", "exit"))
        exit(0);
    if (is("HOW", "overflow the stack"))
        exit(recurse(0));
#ifndef _WIN32
    if (is("HOW", "fork and loop") && fork() > 0)
        fclose(fopen("started", "w"));
#endif
    for (;; usleep(50000))
        if (is("HOW", "tick"))
            tick();
}

__attribute__((constructor)) static void on_load(void)
{
    if (is("WHEN", "load"))
        misbehave();
}

void setup(void)
{
    if (is("WHEN", "init"))
        misbehave();
}

void idct(int16_t block[64])
{
    static long calls, fatal = -1;
    if (calls == 0 && getenv("WHEN"))
        fatal = atol(getenv("WHEN"));
    if (calls++ == fatal)
        misbehave();
    vendor_idct(block);
}

void dislikes_large_dc(int16_t block[64])
{
    if (block[0] > 300)
        abort();
    vendor_idct(block);
}

/* It prints more than a pipe holds. */
void chatty(int16_t block[64])
{
    static long calls;
    if (calls++ < 1000)
        printf("block %d\n%80s\n", block[0], "...");
    if (getchar() != EOF)
        abort();
    vendor_idct(block);
}

void slow(int16_t block[64])
{
    usleep(30000);
    vendor_idct(block);
}

void slow_when_empty(int16_t block[64])
{
    if (count_from(block, 0) == 0)
        usleep(80000);
    vendor_idct(block);
}
