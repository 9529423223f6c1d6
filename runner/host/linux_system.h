/* What the host needs of Linux. Calls with everyday names, such as `read`, are made by number,
   since a target that is linked in may have its own variable or function of that name. */

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { FOR_EVER = -1, FUTEX_AWAIT = 0, FUTEX_ANNOUNCE = 1 };

/* The system calls' own type, whatever the width of time_t. */
struct span {
    long seconds, nanoseconds;
};

static pid_t worker;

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

static uint64_t nanoseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

enum access { NO_ACCESS = PROT_NONE, READING = PROT_READ, WRITING = PROT_READ | PROT_WRITE };

static unsigned char *reserve(size_t bytes, int sharing)
{
    void *memory = mmap(NULL, bytes, WRITING, sharing | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        give_up("the host cannot get memory");
    return memory;
}

static unsigned char *allocate_pages(size_t bytes)
{
    return reserve(bytes, MAP_PRIVATE);
}

static void protect_pages(unsigned char *start, size_t bytes, enum access access)
{
    mprotect(start, bytes, access);
}

static void *open_library(const char *path)
{
    int flags = RTLD_NOW | RTLD_LOCAL;
#ifdef RTLD_DEEPBIND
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
    Dl_info found;
    int is_other = dladdr((void *)function, &found) && strcmp(found.dli_fname, path) != 0;
    return is_other ? found.dli_fname : NULL;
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

static long read_link(void *bytes, size_t count)
{
    return syscall(SYS_read, STDIN_FILENO, bytes, count);
}

static long write_link(const void *bytes, size_t count)
{
    return syscall(SYS_write, STDOUT_FILENO, bytes, count);
}

/* The runner sends nothing while it waits, so anything to read is the end of the input. */
static int has_runner_left(void)
{
    struct pollfd link = {STDIN_FILENO, POLLIN, 0};
    struct span no_time = {0, 0};
    return syscall(SYS_ppoll, &link, 1, &no_time, NULL, 0) > 0;
}

static void end_host(void)
{
    if (worker)
        syscall(SYS_kill, worker, SIGKILL);
    _exit(0);
}

static int has_worker_ended(struct news *news)
{
    int status;
    if (waitpid(worker, &status, WNOHANG) != worker)
        return 0;
    worker = 0;
    news->event = WIFEXITED(status) ? EXITED : KILLED;
    news->code = WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status);
    if (news->event == KILLED && news->code == SIGBUS)
        news->code = 7;
    return 1;
}

/* Standard input is the exchange itself, or else a stream that a relay must stand in front of. */
static void connect_to_runner(void)
{
    struct sigaction ignored;
    long nothing;
    memset(&ignored, 0, sizeof ignored);
    ignored.sa_handler = SIG_IGN;
    exchange = mmap(NULL, sizeof *exchange, WRITING, MAP_SHARED, STDIN_FILENO, 0);
    if (exchange == MAP_FAILED) {
        exchange = (struct exchange *)reserve(sizeof *exchange, MAP_SHARED);
        worker = fork();
        if (worker < 0)
            _exit(2);
        if (worker > 0)
            relay();
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        dup2(STDERR_FILENO, STDOUT_FILENO);
    }
    nothing = syscall(SYS_openat, AT_FDCWD, "/dev/null", O_RDONLY);
    dup2((int)nothing, STDIN_FILENO);
    syscall(SYS_close, nothing);
    /* As at a terminal, so that a crash loses no line. */
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    /* A plugin's write to a pipe that nobody reads is not a crash of its IDCT. */
    sigaction(SIGPIPE, &ignored, NULL);
    pthread_atfork(note_fork, NULL, become_forked_copy);
    /* A fork that bypasses the C library cannot reach the exchange either. */
    madvise(exchange, sizeof *exchange, MADV_DONTFORK);
}

static void start_serving(void)
{
    serve();
}
