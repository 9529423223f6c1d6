/* The loop around a timed call, for plugins and built-ins alike. */

enum { BLOCKS_ACROSS = 32 };

/* The pixels walk along a picture, as a decoder's do. */
static void prepare_arguments(const struct request *request,
                              uintptr_t arguments[BLOCKS_ACROSS][IDCT_HOST_ARGUMENTS])
{
    static unsigned char *scratch;
    const struct buffer *output = &request->buffers[OUTPUT];
    size_t place;
    int i;
    if (!scratch)
        scratch = allocate_pages(BLOCKS_ACROSS * IDCT_HOST_SCRATCH_BYTES);
    for (place = 0; place < BLOCKS_ACROSS; place++) {
        memcpy(arguments[place], main_lane.arguments, sizeof main_lane.arguments);
        for (i = 0; i < PARAMETERS; i++)
            if (request->parameters[i] == OUTPUT && output->rows > 1)
                arguments[place][i] += place * output->row_bytes;
        if (request->adaptation)
            plugin_adapter->adapt(arguments[place], scratch + place * IDCT_HOST_SCRATCH_BYTES,
                                  request->adaptation);
    }
}

/* Refills `block` from the records of `pool` in the given order, which has `count` + 1 entries.
 * A `batch`, which is a power of two, is refilled whole before its one call. Returns nanoseconds. */
static uint64_t time_loop(IdctHostFunction *function,
                          uintptr_t arguments[BLOCKS_ACROSS][IDCT_HOST_ARGUMENTS],
                          struct buffer input, unsigned char *block, uint32_t batch,
                          const unsigned char *pool, size_t record, const unsigned char *order,
                          uint32_t count)
{
    const unsigned char *next = pool + order[0] * record;
    const uint64_t start = nanoseconds_now();
    uint32_t call, row;
    for (call = 0; call < count; call++) {
        const uint32_t slot = call & (batch - 1);
        if (input.rows == 1)
            memcpy(block + slot * 128, next, 128);
        else
            for (row = 0; row < 8; row++)
                copy_row(block + row * input.stride, next + row * input.row_bytes, input.row_bytes);
        if (input.row_bytes > 128)
            memcpy(block + 128, next + 128, 128);
        /* Looking the block up a call ahead keeps that wait out of the time. */
        next = pool + order[call + 1] * record;
        if (slot == batch - 1)
            plain_call(arguments[call % BLOCKS_ACROSS], function);
    }
    return nanoseconds_now() - start;
}

/* The runner calls this in its own process. The first argument moves on by `pixel_step` a call. */
uint64_t idct_host_time_builtin(IdctHostFunction *function, const uintptr_t given[3],
                                size_t pixel_step, unsigned char *blocks, uint32_t batch,
                                const unsigned char *pool, const unsigned char *order, uint32_t count)
{
    uintptr_t arguments[BLOCKS_ACROSS][IDCT_HOST_ARGUMENTS] = {{0}};
    const struct buffer input = {.rows = 1, .row_bytes = 128};
    size_t place;
    for (place = 0; place < BLOCKS_ACROSS; place++) {
        memcpy(arguments[place], given, 3 * sizeof *given);
        arguments[place][0] += place * pixel_step;
    }
    return time_loop(function, arguments, input, blocks, batch, pool, 128, order, count);
}

static void time_calls(const struct request *request)
{
    const size_t sent = bytes_of_call(request, 0);
    const unsigned char *pool = exchange->sent, *order = pool + request->calls * sent;
    uintptr_t arguments[BLOCKS_ACROSS][IDCT_HOST_ARGUMENTS];
    uint64_t elapsed;
    place_buffers(&main_lane, request);
    fill_buffers(&main_lane, pool);
    prepare_arguments(request, arguments);
    elapsed = time_loop(plugin, arguments, request->buffers[BLOCK], main_lane.buffers[BLOCK], 1, pool,
                        sent, order, request->count);
    leave_if_forked_copy();
    exchange->reply.seconds = (uint32_t)(elapsed / 1000000000);
    exchange->reply.nanoseconds = (uint32_t)(elapsed % 1000000000);
}
