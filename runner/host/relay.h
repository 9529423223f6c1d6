/* Stands between a stream and the exchange, where the runner cannot share memory with the host. */

enum { LONGEST_SILENCE_MS = 32 };

static void receive(void *bytes, size_t count)
{
    while (count > 0) {
        long done = read_link(bytes, count);
        if (done <= 0)
            end_host();
        bytes = (char *)bytes + done;
        count -= (size_t)done;
    }
}

static void transmit(const void *bytes, size_t count)
{
    while (count > 0) {
        long done = write_link(bytes, count);
        if (done <= 0)
            end_host();
        bytes = (const char *)bytes + done;
        count -= (size_t)done;
    }
}

static void report_until_answered(uint32_t asked)
{
    long pause_ms = 1;
    struct news news = {WORKING, 0, 0, 0};
    while (news.event == WORKING) {
        await_change(&exchange->answered, asked - 1, pause_ms);
        if (PEEK(exchange->answered) != asked && !has_worker_ended(&news) && has_runner_left())
            end_host();
        /* A worker that gives up answers first, and then ends. */
        if (PEEK(exchange->answered) == asked)
            news.event = ANSWERED;
        news.current = PEEK(exchange->current);
        news.forked_in = PEEK(exchange->forked_in);
        transmit(&news, sizeof news);
        if (pause_ms < LONGEST_SILENCE_MS)
            pause_ms *= 2;
    }
    if (news.event != ANSWERED)
        end_host();
}

static void relay(void)
{
    const uint32_t greeting = GREETING;
    uint32_t asked;
    transmit(&greeting, sizeof greeting);
    for (asked = 1;; asked++) {
        receive(&exchange->request, sizeof exchange->request);
        if (exchange->request.sent_bytes > AREA_BYTES)
            end_host();
        receive(exchange->sent, exchange->request.sent_bytes);
        /* A constructor's fork belongs to the first request. */
        if (asked > 1)
            exchange->current = exchange->forked_in = 0;
        POST(exchange->asked, asked);
        announce(&exchange->asked);
        report_until_answered(asked);
        transmit(&exchange->reply, sizeof exchange->reply);
        transmit(exchange->returned, exchange->reply.returned_bytes);
    }
}
