/* Calls the plugin from two threads at once.

   Leaving that to the scheduler would miss a race on a single or a busy CPU. So a timer stops the
   first thread in the middle of a call, and it waits there while the second makes a whole call.
   The second half of a request's calls take the same paths as the first, on other values. */

#ifndef ON_LINUX

static void race(const struct request *request)
{
    call_all(request);
    exchange->reply.status = UNSUPPORTED;
}

#else

enum { MOST_RETURNED_BYTES = 512, TRIES_AN_INTERRUPTION = 32, FREE_CALLS_AN_INTERRUPTION = 4 };
enum { HANDLER_STACK_BYTES = 1 << 18 };

/* A plugin may use alarm() or SIGRTMIN itself. */
#define TIMER_SIGNAL (SIGRTMIN + 9)

/* What the second thread is asked to do. */
enum errand { ALL_CALLS_ALONE, ONE_CALL, FREE_CALLS };

static struct {
    const struct request *request;
    struct lane second_lane;
    pthread_t first_thread;
    size_t sent_bytes, returned_bytes;
    int timer;
    uint32_t least_microseconds;
    uint32_t errand, asked, started, finished, call;
    uint32_t is_disturbed, is_in_call, is_timer_set, interruptions;
} racing;

/* Repeats one of the request's calls. Returns whether it gave what it gave the first time. */
static int repeats(struct lane *lane, uint32_t call)
{
    const struct request *request = racing.request;
    const size_t returned = racing.returned_bytes;
    unsigned char again[MOST_RETURNED_BYTES];
    call %= request->calls;
    /* Only a change matters, so a lost count does not. */
    POST(exchange->current, PEEK(exchange->current) + 1);
    fill_buffers(lane, exchange->sent + call * racing.sent_bytes);
    if (lane == &main_lane)
        POST(racing.is_in_call, 1);
    call_plugin(lane, request);
    if (lane == &main_lane)
        POST(racing.is_in_call, 0);
    read_buffers(lane, again);
    return memcmp(again, exchange->returned + call * returned, returned) == 0;
}

/* The step is a prime that does not divide the number of calls, so it gives another order. */
static int all_repeat(struct lane *lane, uint32_t count, uint32_t step)
{
    uint32_t i;
    int result = 1;
    for (i = 0; i < count; i++)
        result &= repeats(lane, i * step);
    return result;
}

static int run_errand(void)
{
    struct lane *lane = &racing.second_lane;
    if (racing.errand == ONE_CALL)
        return repeats(lane, racing.call + racing.request->calls / 2);
    if (racing.errand == FREE_CALLS)
        return all_repeat(lane, FREE_CALLS_AN_INTERRUPTION * racing.request->count, 29);
    if (all_repeat(lane, racing.request->calls, 1))
        return 1;
    /* Its tables may be thread-local. Initialising twice is not safe enough to do unasked. */
    if (plugin_init)
        plugin_init();
    return all_repeat(lane, racing.request->calls, 1);
}

static void *second_thread(void *unused)
{
    uint32_t number;
    (void)unused;
    for (number = 1;; number++) {
        while (PEEK(racing.asked) != number)
            await_change(&racing.asked, number - 1, FOR_EVER);
        POST(racing.started, number);
        if (!run_errand())
            POST(racing.is_disturbed, 1);
        POST(racing.finished, number);
        announce(&racing.finished);
    }
    return NULL;
}

static void send_errand(enum errand errand)
{
    racing.errand = errand;
    POST(racing.asked, racing.asked + 1);
    announce(&racing.asked);
}

static void await_errand(void)
{
    while (PEEK(racing.finished) != racing.asked)
        await_change(&racing.finished, racing.asked - 1, FOR_EVER);
}

static void let_second_thread_call(void)
{
    int had_started = 0;
    send_errand(ONE_CALL);
    /* A call that does not finish is waiting for a lock that this one holds. */
    while (PEEK(racing.finished) != racing.asked && !had_started) {
        had_started = PEEK(racing.started) == racing.asked;
        await_change(&racing.finished, racing.asked - 1, 1);
    }
}

/* The lowest address of an interrupted stack that the ABI protects. A signal's own frame has gaps,
   which differ between CPUs, so the handler keeps off that stack and overwrites it whole. */
#if defined(__x86_64__)
#define STACK_FLOOR(registers) ((registers).gregs[REG_RSP] - 128)
#elif defined(__aarch64__)
#define STACK_FLOOR(registers) ((registers).sp)
#endif

#ifdef STACK_FLOOR
enum { KNOWS_STACK_FLOOR = 1 };

static void overwrite_free_stack(const ucontext_t *context)
{
    /* A sanitizer's memset would object. */
    volatile uint64_t *word = (volatile uint64_t *)((uintptr_t)STACK_FLOOR(context->uc_mcontext) & ~(uintptr_t)7);
    size_t count;
    for (count = FILLED_STACK_BYTES / sizeof *word; count > 0; count--)
        *--word = 0xa5a5a5a5a5a5a5a5;
}
#else
enum { KNOWS_STACK_FLOOR = 0 };

static void overwrite_free_stack(const ucontext_t *context)
{
    (void)context;
    fill_stack(0xa5);
}
#endif

static void interrupt_call(int number, siginfo_t *details, void *context)
{
    const int error = errno;
    (void)number;
    (void)details;
    if (pthread_equal(pthread_self(), racing.first_thread) && PEEK(racing.is_in_call)) {
        POST(racing.interruptions, racing.interruptions + 1);
        if (racing.request->operation == RACE)
            let_second_thread_call();
        if (racing.request->operation == INTERRUPT_ON_STACK)
            overwrite_free_stack(context);
    }
    POST(racing.is_timer_set, 0);
    errno = error;
}

static void mask_timer(int how)
{
    sigset_t only_timer;
    sigemptyset(&only_timer);
    sigaddset(&only_timer, TIMER_SIGNAL);
    pthread_sigmask(how, &only_timer, NULL);
}

static int create_timer(void)
{
    struct sigaction action;
    struct sigevent event;
    stack_t own_stack;
    memset(&action, 0, sizeof action);
    action.sa_sigaction = interrupt_call;
    action.sa_flags = SA_RESTART | SA_SIGINFO;
    if (KNOWS_STACK_FLOOR || racing.request->operation != INTERRUPT_ON_STACK) {
        memset(&own_stack, 0, sizeof own_stack);
        own_stack.ss_sp = allocate_pages(HANDLER_STACK_BYTES);
        own_stack.ss_size = HANDLER_STACK_BYTES;
        sigaltstack(&own_stack, NULL);
        action.sa_flags |= SA_ONSTACK;
    }
    sigaction(TIMER_SIGNAL, &action, NULL);
    mask_timer(SIG_UNBLOCK);
    memset(&event, 0, sizeof event);
    event.sigev_notify = SIGEV_SIGNAL;
    event.sigev_signo = TIMER_SIGNAL;
    if (syscall(SYS_timer_create, CLOCK_MONOTONIC, &event, &racing.timer) == 0)
        return 1;
    if (errno == EAGAIN || errno == ENOMEM)
        give_up("the host cannot get a timer");
    return 0;
}

/* Repeats one call until the timer has fired. Returns 0 if the plugin keeps that from happening. */
static int repeat_for(uint64_t microseconds)
{
    const struct span once[2] = {{0, 0}, {(long)(microseconds / 1000000), (long)(microseconds % 1000000 * 1000)}};
    uint64_t overdue;
    uint32_t count;
    POST(racing.is_timer_set, 1);
    syscall(SYS_timer_settime, racing.timer, 0, once, NULL);
    overdue = nanoseconds_now() + 1000 * microseconds + 2000000000;
    for (count = 1; PEEK(racing.is_timer_set); count++) {
        if (!repeats(&main_lane, racing.call))
            POST(racing.is_disturbed, 1);
        if (count % 64 == 0 && nanoseconds_now() > overdue && PEEK(racing.is_timer_set))
            return 0;
    }
    /* In a virtual machine, setting the timer can take longer than its delay. */
    if (count == 1 && racing.least_microseconds < 100)
        racing.least_microseconds++;
    return 1;
}

/* Each call gets as many interruptions as any other, however short its path is. */
static void interrupt_calls(uint64_t microseconds_a_call)
{
    const uint32_t wanted = racing.request->count;
    uint32_t tries;
    int works = create_timer();
    racing.least_microseconds = 5;
    for (tries = 0; works && tries < TRIES_AN_INTERRUPTION * wanted; tries++) {
        if (PEEK(racing.interruptions) == wanted || PEEK(racing.is_disturbed))
            break;
        /* A call that is never caught must not keep the others waiting. */
        racing.call = 29 * (PEEK(racing.interruptions) + tries / TRIES_AN_INTERRUPTION);
        /* Spread over a whole call, however long that is. */
        works = repeat_for(racing.least_microseconds + (2 + microseconds_a_call) * (tries * 157 % 256) / 256);
        await_errand();
    }
}

static void race_freely(void)
{
    send_errand(FREE_CALLS);
    if (!all_repeat(&main_lane, FREE_CALLS_AN_INTERRUPTION * racing.request->count, 11))
        POST(racing.is_disturbed, 1);
    await_errand();
}

static void start_second_thread(void)
{
    pthread_t second;
    place_buffers(&racing.second_lane, racing.request);
    mask_timer(SIG_BLOCK);
    if (pthread_create(&second, NULL, second_thread, NULL) != 0)
        give_up("the host cannot start a thread");
    send_errand(ALL_CALLS_ALONE);
    await_errand();
}

static void race(const struct request *request)
{
    const int has_rival = request->operation == RACE;
    uint64_t start = nanoseconds_now(), microseconds_a_call;
    call_all(request);
    microseconds_a_call = (nanoseconds_now() - start) / 1000 / request->calls;
    racing.request = request;
    racing.sent_bytes = bytes_of_call(request, 0);
    racing.returned_bytes = bytes_of_call(request, IS_RETURNED);
    racing.first_thread = pthread_self();
    if (!all_repeat(&main_lane, request->calls, 11) || !all_repeat(&main_lane, request->calls, 29)) {
        exchange->reply.status = UNREPEATABLE;
        return;
    }
    if (has_rival)
        start_second_thread();
    interrupt_calls(microseconds_a_call);
    if (has_rival)
        race_freely();
    if (PEEK(racing.is_disturbed))
        exchange->reply.status = DISTURBED;
    else if (racing.interruptions == 0)
        exchange->reply.status = UNSUPPORTED;
}

#endif
