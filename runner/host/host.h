/* The host as its entry point and an adapter see it. */

#ifndef IDCT_HOST_H
#define IDCT_HOST_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { IDCT_HOST_ARGUMENTS = 5, IDCT_HOST_SCRATCH_BYTES = 4096 };

typedef void IdctHostFunction(void);

/* Turns the arguments of a call into those of another type, for which it has its own memory. */
typedef void IdctHostAdapter(uintptr_t *arguments, void *scratch, uint32_t adaptation);
IdctHostAdapter idct_host_adapt;

/* Takes standard input and output away from the plugin. Only the first call does anything. */
void idct_host_connect(void);

/* Never returns. The function may be null if the runner names a library. */
void idct_host_serve(IdctHostFunction *function, IdctHostFunction *init, IdctHostAdapter *adapter);

#ifdef __cplusplus
}
#endif

#endif
