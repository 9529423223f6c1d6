/* A conforming IDCT that meddles with its process. HOW says in what way, and WHEN at which stage. */

#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sound.h"

static char how[32], when[32];

static void meddle(const char *stage)
{
    if (strcmp(stage, when) != 0)
        return;
    for (int file = 0; file < 256; file++) {
        if (strcmp(how, "close") == 0)
            close(file);
        if (strcmp(how, "write") == 0 && write(file, "\1stray\n", 7) < 0)
            continue;
    }
    if (strcmp(how, "clear") == 0)
        clearenv();
    if (strcmp(how, "fork") == 0 && fork() < 0)
        abort();
    if (strcmp(how, "fork-and-wait") == 0 && fork() > 0)
        wait(NULL);
    if (strcmp(how, "clone") == 0)
        syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0);
    if (strcmp(how, "daemon") == 0 && fork() > 0)
        _exit(0);
}

__attribute__((constructor)) static void on_load(void)
{
    snprintf(how, sizeof how, "%s", getenv("HOW"));
    snprintf(when, sizeof when, "%s", getenv("WHEN"));
    meddle("load");
}

void setup(void)
{
    meddle("init");
}

void idct(int16_t block[64])
{
    static long calls;
    if (++calls % 3000 == 20)
        meddle("call");
    vendor_idct(block);
}
