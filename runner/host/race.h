/* Calls the plugin from two threads at once.

   Leaving that to the scheduler would miss a race on a single or a busy CPU. So a timer stops the
   first thread in the middle of a call, and it waits there while the second makes a whole call. */

#ifdef _WIN32

static void race(const struct request *request)
{
    call_all(request);
    exchange->reply.status = UNSUPPORTED;
}

#else

enum { MOST_RETURNED_BYTES = 512, TRIES_AN_INTERRUPTION = 32, FREE_CALLS_AN_INTERRUPTION = 4 };

/* What the second thread is asked to do. */
enum errand { ALL_CALLS_ALONE, ONE_CALL, FREE_CALLS };

static struct {
    const struct request *request;
    struct lane second_lane;
    pthread_t first_thread;
    uint32_t errand, asked, started, finished;
    uint32_t is_disturbed, is_in_call, is_timer_set, interruptions;
} racing;

/* Repeats one of the request's calls. Returns whether it gave what it gave the first time. */
static int repeats(struct lane *lane, uint32_t call)
{
    const struct request *request = racing.request;
    const size_t returned = bytes_of_call(request, IS_RETURNED);
    unsigned char again[MOST_RETURNED_BYTES];
    call %= request->calls;
    __atomic_fetch_add(&exchange->current, 1, __ATOMIC_RELAXED);
    fill_buffers(lane, exchange->sent + call * bytes_of_call(request, 0));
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

static int run_errand(uint32_t number)
{
    struct lane *lane = &racing.second_lane;
    if (racing.errand == ONE_CALL)
        return repeats(lane, 29 * number);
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
        if (!run_errand(number))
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

static void interrupt_call(int number)
{
    int had_started = 0;
    (void)number;
    if (pthread_equal(pthread_self(), racing.first_thread) && PEEK(racing.is_in_call)) {
        POST(racing.interruptions, racing.interruptions + 1);
        send_errand(ONE_CALL);
        /* A call that does not finish is waiting for a lock that this one holds. */
        while (PEEK(racing.finished) != racing.asked && !had_started) {
            had_started = PEEK(racing.started) == racing.asked;
            await_change(&racing.finished, racing.asked - 1, 1);
        }
    }
    POST(racing.is_timer_set, 0);
}

static void mask_alarm(int how)
{
    sigset_t only_alarm;
    sigemptyset(&only_alarm);
    sigaddset(&only_alarm, SIGALRM);
    pthread_sigmask(how, &only_alarm, NULL);
}

static void set_timer(uint64_t microseconds)
{
    struct itimerval timer;
    memset(&timer, 0, sizeof timer);
    timer.it_value.tv_sec = (time_t)(microseconds / 1000000);
    timer.it_value.tv_usec = (suseconds_t)(microseconds % 1000000);
    POST(racing.is_timer_set, 1);
    setitimer(ITIMER_REAL, &timer, NULL);
}

static void interrupt_calls(uint64_t microseconds_a_call)
{
    const uint32_t wanted = racing.request->count;
    uint32_t tries, call = 0;
    struct sigaction action;
    memset(&action, 0, sizeof action);
    action.sa_handler = interrupt_call;
    action.sa_flags = SA_RESTART;
    sigaction(SIGALRM, &action, NULL);
    mask_alarm(SIG_UNBLOCK);
    for (tries = 0; tries < TRIES_AN_INTERRUPTION * wanted; tries++) {
        if (PEEK(racing.interruptions) == wanted || PEEK(racing.is_disturbed))
            break;
        /* Spread over a whole call, however long that is. */
        set_timer(5 + (16 + microseconds_a_call) * (tries * 157 % 256) / 256);
        while (PEEK(racing.is_timer_set))
            if (!repeats(&main_lane, call++))
                POST(racing.is_disturbed, 1);
        await_errand();
    }
}

static void race(const struct request *request)
{
    pthread_t second;
    uint64_t start = nanoseconds_now(), microseconds_a_call;
    call_all(request);
    microseconds_a_call = (nanoseconds_now() - start) / 1000 / request->calls;
    racing.request = request;
    racing.first_thread = pthread_self();
    if (!all_repeat(&main_lane, request->calls, 11) || !all_repeat(&main_lane, request->calls, 29)) {
        exchange->reply.status = UNREPEATABLE;
        return;
    }
    place_buffers(&racing.second_lane, request);
    mask_alarm(SIG_BLOCK);
    if (pthread_create(&second, NULL, second_thread, NULL) != 0) {
        exchange->reply.status = UNSUPPORTED;
        return;
    }
    send_errand(ALL_CALLS_ALONE);
    await_errand();
    interrupt_calls(microseconds_a_call);
    send_errand(FREE_CALLS);
    if (!all_repeat(&main_lane, FREE_CALLS_AN_INTERRUPTION * request->count, 11))
        POST(racing.is_disturbed, 1);
    await_errand();
    if (PEEK(racing.is_disturbed))
        exchange->reply.status = DISTURBED;
    else if (racing.interruptions == 0)
        exchange->reply.status = UNSUPPORTED;
}

#endif
