/* What only Linux offers the host. Calls with everyday names, such as `read`, are made by number,
   since a target that is linked in may have its own variable or function of that name. */

#include <sys/prctl.h>
#include <sys/syscall.h>

enum { FUTEX_AWAIT = 0, FUTEX_ANNOUNCE = 1 };

/* The system calls' own type, whatever the width of time_t. */
struct span {
    long seconds, nanoseconds;
};

/* May return early. */
static void await_change(uint32_t *word, uint32_t value, long milliseconds)
{
    struct span limit = {0, milliseconds * 1000000};
    syscall(SYS_futex, word, FUTEX_AWAIT, value, milliseconds == FOR_EVER ? NULL : &limit);
}

static void announce(uint32_t *word)
{
    syscall(SYS_futex, word, FUTEX_ANNOUNCE, 1);
}

static long read_link(void *bytes, size_t count)
{
    return syscall(SYS_read, STDIN_FILENO, bytes, count);
}

static long write_link(const void *bytes, size_t count)
{
    return syscall(SYS_write, STDOUT_FILENO, bytes, count);
}

static int is_link_readable(void)
{
    struct pollfd link = {STDIN_FILENO, POLLIN, 0};
    struct span no_time = {0, 0};
    return syscall(SYS_ppoll, &link, 1, &no_time, NULL, 0) > 0;
}

static void kill_process(pid_t process)
{
    syscall(SYS_kill, process, SIGKILL);
}

static void empty_standard_input(void)
{
    long nothing = syscall(SYS_openat, AT_FDCWD, "/dev/null", O_RDONLY);
    dup2((int)nothing, STDIN_FILENO);
    syscall(SYS_close, nothing);
}

/* Null if standard input is a stream, and not the exchange itself. */
static struct exchange *exchange_of_runner(void)
{
    struct exchange *shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, STDIN_FILENO, 0);
    if (shared == MAP_FAILED)
        return NULL;
    /* Memory does not end as a stream does. The runner may also have been killed already. */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (syscall(SYS_getppid) != (long)shared->runner)
        _exit(2);
    return shared;
}

static pid_t fork_worker(void)
{
    pid_t process = fork();
    if (process == 0)
        prctl(PR_SET_PDEATHSIG, SIGKILL);
    return process;
}

/* A fork that bypasses the C library cannot reach it either. */
static void hide_exchange_from_forks(void)
{
    madvise(exchange, sizeof *exchange, MADV_DONTFORK);
}
