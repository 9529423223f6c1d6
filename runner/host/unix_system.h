/* What the host needs of Linux and of macOS alike. */

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { FOR_EVER = -1 };

#if defined(__linux__) && !defined(IDCT_HOST_POSIX_ONLY)
#define ON_LINUX
#include "linux_system.h"
#else
#include "posix_system.h"
#endif

static pid_t worker;

static uint64_t nanoseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

enum access { NO_ACCESS = PROT_NONE, READING = PROT_READ, WRITING = PROT_READ | PROT_WRITE };

static unsigned char *reserve(void *wanted_address, size_t bytes, int sharing)
{
    void *memory = mmap(wanted_address, bytes, WRITING, sharing | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        give_up("the host cannot get memory");
    return memory;
}

static unsigned char *allocate_pages_at(void *wanted_address, size_t bytes)
{
    return reserve(wanted_address, bytes, MAP_PRIVATE);
}

static void protect_pages(unsigned char *start, size_t bytes, enum access access)
{
    mprotect(start, bytes, access);
}

static void *open_library(const char *path)
{
    int flags = RTLD_NOW | RTLD_LOCAL;
#if defined(ON_LINUX) && defined(RTLD_DEEPBIND)
    /* The library's own symbols must win over the C library's. A sanitizer refuses that. */
    if (!dlsym(RTLD_DEFAULT, "__sanitizer_print_stack_trace"))
        flags |= RTLD_DEEPBIND;
#endif
    return dlopen(path, flags);
}

static IdctHostFunction *find_function(void *library, const char *name)
{
    return (IdctHostFunction *)dlsym(library, name);
}

static const char *loader_error(void)
{
    const char *text = dlerror();
    return text ? text : "its function has no address";
}

/* The loader also searches a library's dependencies. */
static const char *other_provider(IdctHostFunction *function, const char *path)
{
    static char real[2][PATH_MAX];
    Dl_info found;
    if (!dladdr((void *)function, &found) || strcmp(found.dli_fname, path) == 0)
        return NULL;
    /* It may know the library by another of its names. */
    if (realpath(path, real[0]) && realpath(found.dli_fname, real[1]) && !strcmp(real[0], real[1]))
        return NULL;
    return found.dli_fname;
}

static void leave_if_forked_copy(void)
{
    if (is_forked_copy)
        _exit(0);
}

static void note_fork(void)
{
    if (!is_forked_copy)
        POST(exchange->forked_in, PEEK(exchange->current) + 1);
}

static void become_forked_copy(void)
{
    is_forked_copy = 1;
}

/* The runner sends nothing while it waits, so anything to read is the end of the input. */
static int has_runner_left(void)
{
    return is_link_readable();
}

static void end_host(void)
{
    if (worker)
        kill_process(worker);
    _exit(0);
}

static int has_worker_ended(struct news *news)
{
    int status;
    if (!worker || waitpid(worker, &status, WNOHANG) != worker)
        return 0;
    worker = 0;
    news->event = WIFEXITED(status) ? EXITED : KILLED;
    news->code = WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status);
    if (news->event == KILLED && news->code == SIGBUS)
        news->code = 7;
    return 1;
}

/* Where the runner shares no memory, this process becomes the relay, and a new one the worker. */
static void connect_to_runner(void)
{
    struct sigaction ignored;
    memset(&ignored, 0, sizeof ignored);
    ignored.sa_handler = SIG_IGN;
    /* A write to a pipe that nobody reads is no crash of the IDCT, and the relay must outlive one
       to end the worker. */
    sigaction(SIGPIPE, &ignored, NULL);
    exchange = exchange_of_runner();
    if (!exchange) {
        exchange = (struct exchange *)reserve(NULL, sizeof *exchange, MAP_SHARED);
        worker = fork_worker();
        if (worker < 0)
            _exit(2);
        if (worker > 0)
            relay();
        dup2(STDERR_FILENO, STDOUT_FILENO);
    }
    empty_standard_input();
    /* As at a terminal, so that a crash loses no line. */
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    pthread_atfork(note_fork, NULL, become_forked_copy);
    hide_exchange_from_forks();
}
