/* The host as its entry point and an adapter see it. */

#ifndef IDCT_HOST_H
#define IDCT_HOST_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { IDCT_HOST_ARGUMENTS = 5, IDCT_HOST_SCRATCH_BYTES = 4096 };

typedef void IdctHostFunction(void);

/* Gives a function of the loaded library, or null. */
typedef IdctHostFunction *IdctHostFinder(const char *name);

/* Lets the host call a function of another type. */
typedef const struct {
    /* Comes before each request. Returns why no call can be made, or null. */
    const char *(*prepare)(IdctHostFinder *find, uint32_t adaptation);
    /* Turns the arguments of a call into those of that type, for which it has its own memory. */
    void (*adapt)(uintptr_t *arguments, void *scratch, uint32_t adaptation);
} IdctHostAdapter;
extern IdctHostAdapter idct_host_adapter;

/* Given a library's path, a function's name, and an init function's name that may be empty, it finds
   the two functions. Returns why it cannot, or null. */
typedef const char *IdctHostLoader(const char *const names[3], IdctHostFunction *found[2]);

/* Takes standard input and output away from the plugin. Only the first call does anything. */
void idct_host_connect(void);

/* Never returns. The function may be null if the runner names a library. Without a loader, the
   host loads that itself. */
void idct_host_serve(IdctHostFunction *function, IdctHostFunction *init, IdctHostAdapter *adapter,
                     IdctHostLoader *loader);

#ifdef __cplusplus
}
#endif

#endif
