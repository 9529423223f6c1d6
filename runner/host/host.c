/* The process that calls a plugin. It is one translation unit with two global names, so that a
   target may use any other. It is C so that a cross compiler is all that another CPU needs. */

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include <stddef.h>
#include <stdio.h>
#include <string.h>

/* Microsoft's compiler lacks GNU C. The host then works, but cannot look at registers. */
#ifndef __GNUC__
#define __attribute__(list)
#endif

#include "host.h"
#include "protocol.h"

static struct exchange *exchange;
static IdctHostFunction *plugin;
static IdctHostFunction *plugin_init;
static IdctHostAdapter *plugin_adapter;
static IdctHostLoader *plugin_loader;
static void *library;
static int is_serving;

/* Set in the copy that a plugin's fork makes, which must not serve too. */
static volatile int is_forked_copy;

#ifdef __GNUC__
#define PEEK(word) __atomic_load_n(&(word), __ATOMIC_ACQUIRE)
#define POST(word, value) __atomic_store_n(&(word), value, __ATOMIC_RELEASE)
#else
#define PEEK(word) ((uint32_t)ReadAcquire((LONG *)&(word)))
#define POST(word, value) WriteRelease((LONG *)&(word), (LONG)(value))
#endif

#define allocate_pages(bytes) allocate_pages_at(NULL, bytes)

static void relay(void);
static void give_up(const char *reason);

#ifdef _WIN32
#include "windows_system.h"
#else
#include "unix_system.h"
#endif

#include "registers.h"

#include "calls.h"

#include "interrupts.h"
#include "relay.h"
#include "timing.h"

static void refuse(uint32_t status, const char *text)
{
    exchange->reply.status = status;
    exchange->reply.returned_bytes = (uint32_t)strlen(text);
    memcpy(exchange->returned, text, exchange->reply.returned_bytes);
}

/* Ends the host for a lack of resources, in a way that cannot be taken for the plugin's exit. */
static void give_up(const char *reason)
{
    if (is_serving) {
        refuse(REFUSED, reason);
        POST(exchange->answered, PEEK(exchange->asked));
        announce(&exchange->answered);
    } else {
        fputs(reason, stderr);
    }
    _exit(2);
}

static IdctHostFunction *find_in_library(const char *name)
{
    return library ? find_function(library, name) : NULL;
}

/* For a host that is a program of its own. The runner brings its own loader. */
static const char *find_functions(const char *const names[3], IdctHostFunction *found[2])
{
    library = open_library(names[0]);
    leave_if_forked_copy();
    if (!library || !(found[0] = find_function(library, names[1])) ||
        (*names[2] && !(found[1] = find_function(library, names[2]))))
        return loader_error();
    return NULL;
}

static void load_library(void)
{
    IdctHostFunction *found[2] = {NULL, NULL};
    const char *names[3], *error;
    names[0] = (const char *)exchange->sent;
    names[1] = names[0] + strlen(names[0]) + 1;
    names[2] = names[1] + strlen(names[1]) + 1;
    error = plugin_loader(names, found);
    leave_if_forked_copy();
    plugin = found[0];
    plugin_init = found[1];
    if (error)
        refuse(UNLOADABLE, error);
    else if (other_provider(plugin, names[0]))
        refuse(FOREIGN_SYMBOL, other_provider(plugin, names[0]));
}

static void answer(const struct request *request)
{
    static const uintptr_t no_arguments[IDCT_HOST_ARGUMENTS];
    const char *refusal =
        request->adaptation ? plugin_adapter->prepare(find_in_library, request->adaptation) : NULL;
    memset(&exchange->reply, 0, sizeof exchange->reply);
    exchange->reply.guards.machine = MACHINE;
    exchange->reply.has_avx = (uint32_t)has_upper_halves();
    exchange->reply.has_shadow_memory = has_shadow_memory();
    if (refusal) {
        refuse(REFUSED, refusal);
        return;
    }
    switch (request->operation) {
    case LOAD:
        if (request->sent_bytes)
            load_library();
        break;
    case INITIALISE:
        if (plugin_init)
            idct_host_checked_call(no_arguments, plugin_init);
        break;
    case CALL:
        call_all(request);
        break;
    case INSPECT:
        inspect_all(request);
        break;
    case TWO_THREADS:
    case INTERRUPT:
    case INTERRUPT_ON_STACK:
        repeat_with_interruptions(request);
        break;
    case FIRST_CALL:
        interrupt_first_call(request);
        break;
    case TIME:
        time_calls(request);
        break;
    case END:
        exit(0);
    }
}

/* Always on the thread that loads the plugin. */
static void serve(void)
{
    uint32_t served;
    is_serving = 1;
    for (served = 0;; served++) {
        struct request request;
        leave_if_forked_copy();
        while (PEEK(exchange->asked) == served)
            await_change(&exchange->asked, served, FOR_EVER);
        request = exchange->request;
        answer(&request);
        leave_if_forked_copy();
        /* Passes on what the plugin has printed. */
        fflush(NULL);
        POST(exchange->answered, served + 1);
        announce(&exchange->answered);
    }
}

void idct_host_connect(void)
{
    if (!exchange)
        connect_to_runner();
}

void idct_host_serve(IdctHostFunction *function, IdctHostFunction *init, IdctHostAdapter *adapter,
                     IdctHostLoader *loader)
{
    idct_host_connect();
    plugin = function;
    plugin_init = init;
    plugin_adapter = adapter;
    plugin_loader = loader ? loader : find_functions;
    serve();
}
