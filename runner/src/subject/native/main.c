/* The entry point of a host that is linked from a target's objects.
   TARGET and INIT are symbol names as strings, so that mangled C++ names work too. */

typedef void Function(void);

void idct_host_serve(Function *function, Function *init);

extern Function idct_host_target __asm__(TARGET);
#ifdef INIT
extern Function idct_host_init __asm__(INIT);
#else
#define idct_host_init 0
#endif

/* Linked with --wrap=main, so the target may have a main of its own. */
int __wrap_main(void)
{
    idct_host_serve(idct_host_target, idct_host_init);
    return 2;
}
