/* The loop around a timed call. It does what src/tools/bench/timing.rs does for a built-in. */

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

static void time_calls(const struct request *request)
{
    const size_t sent = bytes_of_call(request, 0);
    const unsigned char *pool = exchange->sent, *order = pool + request->calls * sent;
    const unsigned char *next = pool + order[0] * sent;
    const struct buffer input = request->buffers[BLOCK];
    const int is_wide = input.row_bytes > 128;
    uintptr_t arguments[BLOCKS_ACROSS][IDCT_HOST_ARGUMENTS];
    IdctHostFunction *const function = plugin;
    unsigned char *block;
    uint64_t elapsed;
    uint32_t call, row;
    place_buffers(&main_lane, request);
    fill_buffers(&main_lane, pool);
    prepare_arguments(request, arguments);
    block = main_lane.buffers[BLOCK];
    elapsed = nanoseconds_now();
    for (call = 0; call < request->count; call++) {
        if (input.rows == 1)
            memcpy(block, next, 128);
        else
            for (row = 0; row < 8; row++)
                copy_row(block + row * input.stride, next + row * input.row_bytes, input.row_bytes);
        if (is_wide)
            memcpy(block + 128, next + 128, 128);
        /* Looking the block up a call ahead keeps that wait out of the time. */
        next = pool + order[call + 1] * sent;
        plain_call(arguments[call % BLOCKS_ACROSS], function);
    }
    elapsed = nanoseconds_now() - elapsed;
    leave_if_forked_copy();
    exchange->reply.seconds = (uint32_t)(elapsed / 1000000000);
    exchange->reply.nanoseconds = (uint32_t)(elapsed % 1000000000);
}
