/* What macOS has in place of linux_system.h. It is all POSIX, so it can be tested on Linux. */

/* Pipes in which a byte tells the relay or the worker to look at the exchange. */
static int doorbells[2][2];

static int *doorbell(uint32_t *word)
{
    return doorbells[word == &exchange->asked];
}

/* If a plugin closes the doorbells, the worker spins and the relay looks after each pause. */
static void await_change(uint32_t *word, uint32_t value, long milliseconds)
{
    struct pollfd bell = {doorbell(word)[0], POLLIN, 0};
    char rings[64];
    if (PEEK(*word) == value && poll(&bell, 1, (int)milliseconds) > 0)
        while (read(bell.fd, rings, sizeof rings) == sizeof rings)
            continue;
}

static void announce(uint32_t *word)
{
    /* A full pipe has rung already. */
    if (write(doorbell(word)[1], "", 1) < 0)
        return;
}

static long read_link(void *bytes, size_t count)
{
    return read(STDIN_FILENO, bytes, count);
}

static long write_link(const void *bytes, size_t count)
{
    return write(STDOUT_FILENO, bytes, count);
}

static int is_link_readable(void)
{
    struct pollfd link = {STDIN_FILENO, POLLIN, 0};
    return poll(&link, 1, 0) > 0;
}

static void kill_process(pid_t process)
{
    kill(process, SIGKILL);
}

static void empty_standard_input(void)
{
    int nothing = open("/dev/null", O_RDONLY);
    dup2(nothing, STDIN_FILENO);
    close(nothing);
}

static struct exchange *exchange_of_runner(void)
{
    return NULL;
}

static pid_t fork_worker(void)
{
    int i;
    if (pipe(doorbells[0]) != 0 || pipe(doorbells[1]) != 0)
        return -1;
    for (i = 0; i < 4; i++)
        fcntl(doorbells[i / 2][i % 2], F_SETFL, O_NONBLOCK);
    return fork();
}

static void hide_exchange_from_forks(void)
{
}
