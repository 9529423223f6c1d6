/* Places a call's buffers, fills them, calls the plugin, and looks at what it did. */

enum {
    /* A multiple of every page size. */
    FENCE_BYTES = 1 << 16,
    /* Holds 8 rows on either side of its middle, at the widest stride that is tried. */
    REGION_BYTES = 1 << 22,
    /* How far from a buffer a stray write is looked for. */
    WATCHED_BYTES = 1 << 15,
    /* How much of the free stack can be overwritten to see whether a call depends on it. */
    FILLED_STACK_BYTES = 1 << 15
};

/* The rows of a call's buffers, in the order in which they travel. */
struct rows {
    int count;
    struct { unsigned char *start; size_t bytes; } each[8 * BUFFERS];
};

/* The memory of one thread's calls, away from everything else that the host holds. */
struct lane {
    /* Each lies between two fences, which cannot be touched. */
    unsigned char *regions[BUFFERS];
    unsigned char *buffers[BUFFERS];
    struct rows sent, returned;
    uintptr_t arguments[IDCT_HOST_ARGUMENTS];
    unsigned char *scratch;
    /* If set, it runs directly before each call. */
    void (*before_call)(void);
};

static struct lane main_lane;

static unsigned char *fenced_region(uintptr_t wanted_address)
{
    unsigned char *start = allocate_pages_at((void *)wanted_address, REGION_BYTES + 2 * FENCE_BYTES);
    protect_pages(start, FENCE_BYTES, NO_ACCESS);
    protect_pages(start + FENCE_BYTES + REGION_BYTES, FENCE_BYTES, NO_ACCESS);
    return start + FENCE_BYTES;
}

static void list_rows(struct rows *rows, const struct buffer *buffer, unsigned char *start)
{
    uint32_t row;
    for (row = 0; row < buffer->rows; row++, rows->count++) {
        rows->each[rows->count].start = start + (ptrdiff_t)row * buffer->stride;
        rows->each[rows->count].bytes = buffer->row_bytes;
    }
}

static void place_buffers(struct lane *lane, const struct request *request)
{
    int i;
    if (!lane->scratch)
        lane->scratch = allocate_pages(IDCT_HOST_SCRATCH_BYTES);
    lane->sent.count = lane->returned.count = 0;
    for (i = 0; i < BUFFERS; i++) {
        const struct buffer *buffer = &request->buffers[i];
        size_t offset = REGION_BYTES / 2 + buffer->shift;
        if (buffer->rows == 0)
            continue;
        if (request->placement == AFTER_FENCE)
            offset = 0;
        if (request->placement == BEFORE_FENCE)
            offset = REGION_BYTES - (buffer->rows - 1) * (size_t)buffer->stride - buffer->row_bytes;
        if (!lane->regions[i])
            lane->regions[i] = fenced_region(request->placement == LOW ? (uintptr_t)(i + 3) << 28 : 0);
        lane->buffers[i] = lane->regions[i] + offset;
        list_rows(&lane->sent, buffer, lane->buffers[i]);
        if (buffer->flags & IS_RETURNED)
            list_rows(&lane->returned, buffer, lane->buffers[i]);
    }
    for (i = 0; i < PARAMETERS; i++) {
        uint32_t parameter = request->parameters[i];
        /* Only the one buffer that holds pixels has a stride. */
        int32_t bytes = request->buffers[BLOCK].stride + request->buffers[OUTPUT].stride;
        intptr_t stride = bytes / (int32_t)request->stride_unit;
        lane->arguments[i] = parameter < BUFFERS   ? (uintptr_t)lane->buffers[parameter]
                             : parameter == STRIDE ? (uintptr_t)stride
                                                   : 0;
    }
    lane->arguments[PARAMETERS] = (uintptr_t)request->zigzag_indices;
}

/* The bytes that one call sends, or with IS_RETURNED those that it returns. */
static size_t bytes_of_call(const struct request *request, uint32_t flags)
{
    size_t bytes = 0;
    int i;
    for (i = 0; i < BUFFERS; i++)
        if ((request->buffers[i].flags & flags) == flags)
            bytes += request->buffers[i].rows * request->buffers[i].row_bytes;
    return bytes;
}

/* Rows of pixels are too short to be worth a library call. */
static inline void copy_row(unsigned char *to, const unsigned char *from, size_t bytes)
{
    if (bytes == 8)
        memcpy(to, from, 8);
    else if (bytes == 16)
        memcpy(to, from, 16);
    else
        memcpy(to, from, bytes);
}

static inline void fill_buffers(const struct lane *lane, const unsigned char *from)
{
    int i;
    for (i = 0; i < lane->sent.count; from += lane->sent.each[i++].bytes)
        copy_row(lane->sent.each[i].start, from, lane->sent.each[i].bytes);
}

static inline void read_buffers(const struct lane *lane, unsigned char *to)
{
    int i;
    for (i = 0; i < lane->returned.count; to += lane->returned.each[i++].bytes)
        copy_row(to, lane->returned.each[i].start, lane->returned.each[i].bytes);
}

/* Overwrites what the caller's next call will use as its stack. */
__attribute__((noinline)) static void fill_stack(uint32_t byte, size_t count)
{
    unsigned char bytes[FILLED_STACK_BYTES];
    memset(bytes + sizeof bytes - count, (int)byte, count);
#ifdef __GNUC__
    __asm__ volatile("" : : "r"(bytes) : "memory");
#endif
}

/* Returns the bits of `clobbered`. */
static inline uint32_t call_plugin(struct lane *lane, const struct request *request)
{
    uintptr_t adapted[IDCT_HOST_ARGUMENTS];
    const uintptr_t *arguments = lane->arguments;
    uint32_t clobbered;
    if (request->adaptation) {
        arguments = memcpy(adapted, arguments, sizeof adapted);
        plugin_adapter->adapt(adapted, lane->scratch, request->adaptation);
    }
    if (request->filled_bytes)
        fill_stack(request->stack_filling, request->filled_bytes);
    if (lane->before_call)
        lane->before_call();
    if (request->operation == INSPECT && has_upper_halves()) {
        clear_upper_halves();
        clobbered = idct_host_checked_call(arguments, plugin);
        exchange->reply.guards.lacks_vzeroupper |= are_upper_halves_in_use();
    } else {
        clobbered = idct_host_checked_call(arguments, plugin);
    }
    leave_if_forked_copy();
    return clobbered;
}

static void call_all(const struct request *request)
{
    const size_t sent = bytes_of_call(request, 0), returned = bytes_of_call(request, IS_RETURNED);
    uint32_t call;
    place_buffers(&main_lane, request);
    for (call = 0; call < request->calls; call++) {
        POST(exchange->current, call);
        fill_buffers(&main_lane, exchange->sent + call * sent);
        /* What the host left there differs between its builds, and must not decide a verdict. */
        if (call == 0)
            fill_stack(0, FILLED_STACK_BYTES);
        call_plugin(&main_lane, request);
        read_buffers(&main_lane, exchange->returned + call * returned);
    }
    exchange->reply.returned_bytes = (uint32_t)(request->calls * returned);
}

static unsigned char *watched_start(int buffer)
{
    return main_lane.regions[buffer] + REGION_BYTES / 2 - WATCHED_BYTES;
}

static void protect_inputs(const struct request *request, enum access access)
{
    int i;
    for (i = 0; i < BUFFERS; i++)
        if (request->buffers[i].flags & IS_READ_ONLY)
            protect_pages(main_lane.regions[i], REGION_BYTES, access);
}

/* The offset from the buffer of the first byte outside it that has lost the canary, or 0. */
static int32_t find_stray_write(const struct buffer *buffer, int index, unsigned char canary)
{
    const unsigned char *byte = watched_start(index);
    int row;
    for (row = 0; row < (int)buffer->rows; row++)
        memset(main_lane.buffers[index] + row * buffer->stride, canary, buffer->row_bytes);
    if (*byte == canary && memcmp(byte, byte + 1, 2 * WATCHED_BYTES - 1) == 0)
        return 0;
    while (*byte == canary)
        byte++;
    return (int32_t)(byte - main_lane.buffers[index]);
}

static void inspect_all(const struct request *request)
{
    const size_t sent = bytes_of_call(request, 0), returned = bytes_of_call(request, IS_RETURNED);
    struct guards *guards = &exchange->reply.guards;
    uint32_t call, clobbered, controls[CONTROLS];
    unsigned char canary = 0xa5;
    int i, is_canary_stale = 1;
    place_buffers(&main_lane, request);
    read_controls(guards->controls_before);
    read_controls(guards->controls_after);
    for (call = 0; call < request->calls; call++) {
        POST(exchange->current, call);
        canary = (unsigned char)(canary + is_canary_stale);
        for (i = 0; i < BUFFERS && is_canary_stale; i++)
            if (request->buffers[i].rows)
                memset(watched_start(i), canary, 2 * WATCHED_BYTES);
        fill_buffers(&main_lane, exchange->sent + call * sent);
        protect_inputs(request, READING);
        clobbered = call_plugin(&main_lane, request);
        read_controls(controls);
        protect_inputs(request, WRITING);
        read_buffers(&main_lane, exchange->returned + call * returned);
        if (clobbered && !guards->clobbered)
            guards->clobbering_call = call;
        guards->clobbered |= clobbered;
        for (i = 0; i < CONTROLS; i++)
            if (guards->controls_after[i] == guards->controls_before[i])
                guards->controls_after[i] = controls[i];
        /* A stray write stays until the canary is renewed, so the long search for one can be rare. */
        is_canary_stale = (call & (call + 1)) == 0 || call + 1 == request->calls;
        for (i = 0; i < BUFFERS && is_canary_stale; i++)
            if (request->buffers[i].rows && !guards->stray_writes[i])
                guards->stray_writes[i] = find_stray_write(&request->buffers[i], i, canary);
    }
    exchange->reply.returned_bytes = (uint32_t)(request->calls * returned);
}
