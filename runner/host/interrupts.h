/* Interrupts calls, and calls the plugin from two threads at once.

   Leaving that to the scheduler would miss a race on a single or a busy CPU. So a signal stops the
   first thread in the middle of a call, and it waits there while the second makes a whole call.
   The second half of a request's calls take the same paths as the first, on other values. */

#ifndef ON_LINUX

static void repeat_with_interruptions(const struct request *request)
{
    call_all(request);
    exchange->reply.status = UNSUPPORTED;
}

#define interrupt_first_call(request) repeat_with_interruptions(request)
#define has_shadow_memory() 0

#else

enum { MOST_RETURNED_BYTES = 512, TRIES_AN_INTERRUPTION = 32, FREE_CALLS_AN_INTERRUPTION = 4 };
enum { HANDLER_STACK_BYTES = 1 << 18 };
/* About what a signal takes of the stack. More would overrun the small stack of a coroutine. */
enum { SIGNAL_FRAME_BYTES = 1 << 12 };

/* A plugin may use alarm() or SIGRTMIN itself. */
#define TIMER_SIGNAL (SIGRTMIN + 9)

/* Each is null unless its sanitizer is in this process. */
__attribute__((weak)) extern IdctHostFunction __asan_init, __msan_init, __tsan_init;
#define has_shadow_memory() (__asan_init || __msan_init || __tsan_init)

/* What the second thread is asked to do. */
enum task { ALL_CALLS_ALONE, ONE_CALL, FREE_CALLS, ITS_FIRST_CALL };

static struct {
    const struct request *request;
    struct lane second_lane;
    pthread_t first_thread;
    size_t sent_bytes, returned_bytes;
    int timer;
    uint32_t least_microseconds;
    uint32_t task, asked, started, finished, call;
    uint32_t is_disturbed, is_in_call, is_timer_set, interruptions;
    unsigned char second_result[MOST_RETURNED_BYTES];
} threads;

static void make_call(struct lane *lane, uint32_t call, unsigned char *result)
{
    /* Only a change matters, so a lost count does not. */
    POST(exchange->current, PEEK(exchange->current) + 1);
    fill_buffers(lane, exchange->sent + call * threads.sent_bytes);
    if (lane == &main_lane)
        POST(threads.is_in_call, 1);
    call_plugin(lane, threads.request);
    if (lane == &main_lane)
        POST(threads.is_in_call, 0);
    read_buffers(lane, result);
}

static int is_as_returned(uint32_t call, const unsigned char *result)
{
    return memcmp(result, exchange->returned + call * threads.returned_bytes, threads.returned_bytes) == 0;
}

/* Repeats one of the request's calls. Returns whether it gave what it gave the first time. */
static int repeats(struct lane *lane, uint32_t call)
{
    unsigned char again[MOST_RETURNED_BYTES];
    make_call(lane, call % threads.request->calls, again);
    return is_as_returned(call % threads.request->calls, again);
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

static int run_task(void)
{
    struct lane *lane = &threads.second_lane;
    const uint32_t calls = threads.request->calls;
    if (threads.task == ITS_FIRST_CALL) {
        make_call(lane, calls / 2, threads.second_result);
        return 1;
    }
    if (threads.task == ONE_CALL)
        return repeats(lane, threads.call + calls / 2);
    if (threads.task == FREE_CALLS)
        return all_repeat(lane, FREE_CALLS_AN_INTERRUPTION * threads.request->count, 29);
    if (all_repeat(lane, calls, 1))
        return 1;
    /* Its tables may be thread-local. Initialising twice is not safe enough to do unasked. */
    if (plugin_init)
        plugin_init();
    return all_repeat(lane, calls, 1);
}

static void *second_thread(void *unused)
{
    uint32_t number;
    (void)unused;
    for (number = 1;; number++) {
        while (PEEK(threads.asked) != number)
            await_change(&threads.asked, number - 1, FOR_EVER);
        POST(threads.started, number);
        if (!run_task())
            POST(threads.is_disturbed, 1);
        POST(threads.finished, number);
        announce(&threads.finished);
    }
    return NULL;
}

static void send_task(enum task task)
{
    threads.task = task;
    POST(threads.asked, threads.asked + 1);
    announce(&threads.asked);
}

static void await_task(void)
{
    while (PEEK(threads.finished) != threads.asked)
        await_change(&threads.finished, threads.asked - 1, FOR_EVER);
}

static void let_second_thread_call(enum task task)
{
    int had_started = 0;
    send_task(task);
    /* A call that does not finish is waiting for a lock that this one holds. */
    while (PEEK(threads.finished) != threads.asked && !had_started) {
        had_started = PEEK(threads.started) == threads.asked;
        await_change(&threads.finished, threads.asked - 1, 1);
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
    for (count = SIGNAL_FRAME_BYTES / sizeof *word; count > 0; count--)
        *--word = 0xa5a5a5a5a5a5a5a5;
}
#else
enum { KNOWS_STACK_FLOOR = 0 };

/* The handler runs on that stack itself. */
static void overwrite_free_stack(const ucontext_t *context)
{
    (void)context;
}
#endif

static void interrupt_call(int number, siginfo_t *details, void *context)
{
    const int error = errno;
    const uint32_t operation = threads.request->operation;
    (void)number;
    (void)details;
    if (pthread_equal(pthread_self(), threads.first_thread) && PEEK(threads.is_in_call)) {
        POST(threads.interruptions, threads.interruptions + 1);
        if (operation == TWO_THREADS || operation == FIRST_CALL)
            let_second_thread_call(operation == FIRST_CALL ? ITS_FIRST_CALL : ONE_CALL);
        if (operation == INTERRUPT_ON_STACK)
            overwrite_free_stack(context);
    }
    POST(threads.is_timer_set, 0);
    errno = error;
}

static void mask_signal(int how, int number)
{
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    pthread_sigmask(how, &only, NULL);
}

static void handle_signal(int number, void (*handler)(int, siginfo_t *, void *))
{
    struct sigaction action;
    stack_t own_stack;
    memset(&action, 0, sizeof action);
    action.sa_sigaction = handler;
    action.sa_flags = SA_RESTART | SA_SIGINFO;
    if (KNOWS_STACK_FLOOR || threads.request->operation != INTERRUPT_ON_STACK) {
        memset(&own_stack, 0, sizeof own_stack);
        own_stack.ss_sp = allocate_pages(HANDLER_STACK_BYTES);
        own_stack.ss_size = HANDLER_STACK_BYTES;
        sigaltstack(&own_stack, NULL);
        action.sa_flags |= SA_ONSTACK;
    }
    sigaction(number, &action, NULL);
    mask_signal(SIG_UNBLOCK, number);
}

static int create_timer(void)
{
    struct sigevent event;
    handle_signal(TIMER_SIGNAL, interrupt_call);
    memset(&event, 0, sizeof event);
    event.sigev_notify = SIGEV_SIGNAL;
    event.sigev_signo = TIMER_SIGNAL;
    if (syscall(SYS_timer_create, CLOCK_MONOTONIC, &event, &threads.timer) == 0)
        return 1;
    if (errno == EAGAIN || errno == ENOMEM)
        give_up("the host cannot get a timer");
    return 0;
}

static void set_timer(uint64_t microseconds)
{
    const struct span once[2] = {{0, 0}, {(long)(microseconds / 1000000), (long)(microseconds % 1000000 * 1000)}};
    POST(threads.is_timer_set, 1);
    syscall(SYS_timer_settime, threads.timer, 0, once, NULL);
}

/* Repeats one call until the timer has fired. Returns 0 if the plugin keeps that from happening. */
static int repeat_for(uint64_t microseconds)
{
    uint64_t overdue;
    uint32_t count;
    set_timer(microseconds);
    overdue = nanoseconds_now() + 1000 * microseconds + 2000000000;
    for (count = 1; PEEK(threads.is_timer_set); count++) {
        if (!repeats(&main_lane, threads.call))
            POST(threads.is_disturbed, 1);
        if (count % 64 == 0 && nanoseconds_now() > overdue && PEEK(threads.is_timer_set))
            return 0;
    }
    /* In a virtual machine, setting the timer can take longer than its delay. */
    if (count == 1 && threads.least_microseconds < 100)
        threads.least_microseconds++;
    return 1;
}

/* Each call gets as many interruptions as any other, however short its path is. A quick call is
   mostly caught before or after its work, so it gets more than were asked for: they cost little. */
static void interrupt_calls(uint64_t microseconds_a_call)
{
    const uint32_t wanted = threads.request->count;
    const clock_t earliest_end = clock() + CLOCKS_PER_SEC / 100;
    uint32_t tries;
    int works = create_timer();
    threads.least_microseconds = 5;
    for (tries = 0; works && tries < TRIES_AN_INTERRUPTION * wanted; tries++) {
        if ((PEEK(threads.interruptions) >= wanted && clock() >= earliest_end) || PEEK(threads.is_disturbed))
            break;
        /* A call that is never caught must not keep the others waiting. */
        threads.call = 29 * (PEEK(threads.interruptions) + tries / TRIES_AN_INTERRUPTION);
        /* Spread over a whole call, however long that is. */
        works = repeat_for(threads.least_microseconds + (2 + microseconds_a_call) * (tries * 157 % 256) / 256);
        await_task();
    }
}

static void call_side_by_side(void)
{
    send_task(FREE_CALLS);
    if (!all_repeat(&main_lane, FREE_CALLS_AN_INTERRUPTION * threads.request->count, 11))
        POST(threads.is_disturbed, 1);
    await_task();
}

static void take_request(const struct request *request)
{
    threads.request = request;
    threads.sent_bytes = bytes_of_call(request, 0);
    threads.returned_bytes = bytes_of_call(request, IS_RETURNED);
    threads.first_thread = pthread_self();
}

static void start_second_thread(void)
{
    pthread_t second;
    place_buffers(&threads.second_lane, threads.request);
    mask_signal(SIG_BLOCK, TIMER_SIGNAL);
    if (pthread_create(&second, NULL, second_thread, NULL) != 0)
        give_up("the host cannot start a thread");
}

static void repeat_with_interruptions(const struct request *request)
{
    const int has_rival = request->operation == TWO_THREADS;
    uint64_t start = nanoseconds_now(), microseconds_a_call;
    call_all(request);
    microseconds_a_call = (nanoseconds_now() - start) / 1000 / request->calls;
    take_request(request);
    if (!all_repeat(&main_lane, request->calls, 11) || !all_repeat(&main_lane, request->calls, 29)) {
        exchange->reply.status = UNREPEATABLE;
        return;
    }
    if (has_rival) {
        start_second_thread();
        send_task(ALL_CALLS_ALONE);
        await_task();
    }
    /* ThreadSanitizer holds signals back. It needs none: it cannot see how our threads take turns,
       so it reports whatever memory they share. */
    if (!__tsan_init)
        interrupt_calls(microseconds_a_call);
    if (has_rival)
        call_side_by_side();
    if (PEEK(threads.is_disturbed))
        exchange->reply.status = DISTURBED;
    else if (__tsan_init)
        exchange->reply.status = has_rival ? DONE : UNSUPPORTED;
    else if (threads.interruptions == 0)
        exchange->reply.status = UNINTERRUPTED;
}

#include "first_call.h"

#endif
