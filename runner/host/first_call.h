/* Interrupts a process's very first call, in which a kernel may fill its tables.

   There is only one such call, so x86-64 steps through its start and stops at an exact instruction.
   Other CPUs do not let a program do that. They use the timer, as does a stop after MOST_STEPS. */

#ifdef __x86_64__

enum { TRAP_FLAG = 0x100 };

static uint32_t steps;
static uint64_t path;

static void step(int number, siginfo_t *details, void *context)
{
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    steps += steps > 0 || registers[REG_RIP] == (greg_t)plugin;
    path = steps ? path * 31 + (uint64_t)registers[REG_RIP] : 0;
    registers[REG_EFL] |= TRAP_FLAG;
    if (steps == threads.request->count || (steps > 0 && !PEEK(threads.is_in_call))) {
        registers[REG_EFL] &= ~TRAP_FLAG;
        if (threads.asked == 0)
            interrupt_call(number, details, context);
    }
}

static void start_stepping(void)
{
    __asm__ volatile("int3" : : : "memory");
}

/* Returns a hash of the addresses of the instructions up to the interruption. */
static uint64_t make_stepped_call(unsigned char *result)
{
    steps = 0;
    handle_signal(SIGTRAP, step);
    main_lane.before_call = start_stepping;
    make_call(&main_lane, 0, result);
    main_lane.before_call = NULL;
    __asm__ volatile("" : : : "memory");
    return path;
}

#define can_step() (threads.request->count <= MOST_STEPS)

#else

#define can_step() 0
#define make_stepped_call(result) ((void)(result), 0)

#endif

static void make_timed_call(unsigned char *result)
{
    if (create_timer())
        set_timer(5 + threads.request->count / 256);
    make_call(&main_lane, 0, result);
    mask_signal(SIG_BLOCK, TIMER_SIGNAL);
}

/* With a count of 0, the two threads make their first calls one after the other. */
static void interrupt_first_call(const struct request *request)
{
    unsigned char first[MOST_RETURNED_BYTES], again[MOST_RETURNED_BYTES];
    uint64_t first_path = 0;
    take_request(request);
    place_buffers(&main_lane, request);
    start_second_thread();
    if (request->count == 0 || __tsan_init)
        make_call(&main_lane, 0, first);
    else if (can_step())
        first_path = make_stepped_call(first);
    else
        make_timed_call(first);
    if (threads.asked == 0)
        send_task(ITS_FIRST_CALL);
    await_task();
    exchange->reply.is_first_call_usual =
        __tsan_init || (first_path && request->count == MOST_STEPS && first_path == make_stepped_call(again));
    call_all(request);
    /* ThreadSanitizer would report our own look at the second thread's result. */
    if (__tsan_init)
        return;
    if (!is_as_returned(0, first) || !is_as_returned(request->calls / 2, threads.second_result))
        exchange->reply.status = DISTURBED;
}
