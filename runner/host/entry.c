/* The entry point of a host program.
   TARGET and INIT are symbol names as strings, so that mangled C++ names work too. */

#include "host.h"

#ifdef TARGET
extern IdctHostFunction idct_host_target __asm__(TARGET);
#elif defined(WRAPPED)
extern IdctHostFunction *const idct_host_target;
#else
#define idct_host_target 0
#endif

#ifdef INIT
extern IdctHostFunction idct_host_init __asm__(INIT);
#elif defined(WRAPPED_INIT)
extern IdctHostFunction *const idct_host_init;
#else
#define idct_host_init 0
#endif

#ifdef ADAPTED
#define ADAPTER (&idct_host_adapter)
#else
#define ADAPTER 0
#endif

#ifdef __ELF__
/* Runs before any constructor can print, read, or close a descriptor. */
static IdctHostFunction *const connect_first __attribute__((used, section(".preinit_array"))) =
    idct_host_connect;
#endif

/* Linked with --wrap=main, so the target may have a main of its own. */
int __wrap_main(void)
{
    idct_host_serve(idct_host_target, idct_host_init, ADAPTER);
    return 2;
}
