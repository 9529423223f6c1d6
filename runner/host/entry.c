/* The entry point of a host program.
   TARGET and INIT are symbol names as strings, so that mangled C++ names work too. */

#include "host.h"

#ifdef __APPLE__
#define PREFIX "_"
#else
#define PREFIX
#endif

#ifdef TARGET
extern IdctHostFunction idct_host_target __asm__(PREFIX TARGET);
#elif defined(WRAPPED)
extern IdctHostFunction *const idct_host_target __asm__("idct_host_target");
#else
#define idct_host_target 0
#endif

#ifdef INIT
extern IdctHostFunction idct_host_init __asm__(PREFIX INIT);
#elif defined(WRAPPED_INIT)
extern IdctHostFunction *const idct_host_init __asm__("idct_host_init");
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
#else
/* Runs before the target's constructors, though not before those of its shared libraries. */
__attribute__((constructor(101))) static void connect_first(void)
{
    idct_host_connect();
}
#endif

/* The linker makes this the main function, so the target may have a main of its own. */
int __wrap_main(void)
{
    idct_host_serve(idct_host_target, idct_host_init, ADAPTER, 0);
    return 2;
}
