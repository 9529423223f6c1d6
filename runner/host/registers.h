/* Calls a function that may not keep to the calling convention, and reads the floating-point
   controls. src/subject/host/machine.rs names the bits and the controls.

   The 256 bytes above the callee's part of the stack hold a pattern, which a write to the caller's
   frame changes. */

#ifdef __ELF__
#define START_OF_CALL ".pushsection .text\n.p2align 4\nidct_host_checked_call:\n"
#define END_OF_CALL ".popsection"
#else
#define START_OF_CALL ".text\n.p2align 4\nidct_host_checked_call:\n"
#define END_OF_CALL ""
#endif

/* For x86-64. They use rax and xmm0 to xmm2. The second sets edx to 1 if the pattern has changed. */
#define FRAME_PATTERN \
    "    movabs $0x6b1d47f2c98e35a7, %rax\n" \
    "    movq %rax, %xmm0\n" \
    "    punpcklqdq %xmm0, %xmm0\n"
#define GUARD_FRAME(offset) \
    FRAME_PATTERN \
    "    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n" \
    "    movaps %xmm0, 16 * \\n + " #offset "(%rsp)\n" \
    "    .endr\n"
#define CHECK_FRAME(offset) \
    FRAME_PATTERN \
    "    pcmpeqb %xmm1, %xmm1\n" \
    "    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n" \
    "    movaps 16 * \\n + " #offset "(%rsp), %xmm2\n" \
    "    pcmpeqb %xmm0, %xmm2\n" \
    "    pand %xmm2, %xmm1\n" \
    "    .endr\n" \
    "    pmovmskb %xmm1, %eax\n" \
    "    xor %edx, %edx\n" \
    "    cmp $0xffff, %eax\n" \
    "    setne %dl\n"

#if defined(__x86_64__) && defined(__LP64__)

#define MACHINE X86_64

__asm__(START_OF_CALL
        "    .irp r, rbx, rbp, r12, r13, r14, r15\n"
        "    push %\\r\n"
        "    .endr\n"
        "    sub $264, %rsp\n"
        GUARD_FRAME(0)
        "    movabs $0x5a3c96e17b48d200, %rax\n"
        "    .irp r, rbx, rbp, r12, r13, r14, r15\n"
        "    inc %rax\n"
        "    mov %rax, %\\r\n"
        "    .endr\n"
        "    mov %rsi, %r11\n"
        "    mov 32(%rdi), %r8\n"
        "    mov 24(%rdi), %rcx\n"
        "    mov 16(%rdi), %rdx\n"
        "    mov 8(%rdi), %rsi\n"
        "    mov (%rdi), %rdi\n"
        "    call *%r11\n"
        CHECK_FRAME(0)
        /* The direction flag. */
        "    pushfq\n"
        "    pop %rax\n"
        "    shr $10, %eax\n"
        "    and $1, %eax\n"
        "    jz 1f\n"
        "    cld\n"
        "1:  lea (%rax, %rdx, 2), %eax\n"
        "    movabs $0x5a3c96e17b48d206, %rcx\n"
        "    .irp r, r15, r14, r13, r12, rbp, rbx\n"
        "    xor %rcx, %\\r\n"
        "    neg %\\r\n"
        "    adc %eax, %eax\n"
        "    dec %rcx\n"
        "    .endr\n"
        "    add $264, %rsp\n"
        "    .irp r, r15, r14, r13, r12, rbp, rbx\n"
        "    pop %\\r\n"
        "    .endr\n"
        "    ret\n"
        END_OF_CALL);

#elif defined(__x86_64__) && defined(_WIN64)

#define MACHINE X86_64_WINDOWS

/* The frame holds the callee's 32 bytes, the fifth argument, from byte 48 on the pattern, and from
   byte 304 on xmm6 to xmm15. The .seh lines let Windows unwind through it after a crash. */
__asm__(START_OF_CALL
        "    .seh_proc idct_host_checked_call\n"
        "    .irp r, rbx, rbp, rdi, rsi, r12, r13, r14, r15\n"
        "    push %\\r\n"
        "    .seh_pushreg %\\r\n"
        "    .endr\n"
        "    sub $472, %rsp\n"
        "    .seh_stackalloc 472\n"
        "    .irp n, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
        "    movaps %xmm\\n, 16 * \\n + 208(%rsp)\n"
        "    .seh_savexmm %xmm\\n, 16 * \\n + 208\n"
        "    .endr\n"
        "    .seh_endprologue\n"
        GUARD_FRAME(48)
        "    movabs $0x5a3c96e17b48d200, %rax\n"
        "    .irp r, rbx, rbp, rdi, rsi, r12, r13, r14, r15\n"
        "    inc %rax\n"
        "    mov %rax, %\\r\n"
        "    .endr\n"
        "    .irp n, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
        "    inc %rax\n"
        "    movq %rax, %xmm\\n\n"
        "    punpcklqdq %xmm\\n, %xmm\\n\n"
        "    .endr\n"
        "    mov %rdx, %r11\n"
        "    mov 32(%rcx), %rax\n"
        "    mov %rax, 32(%rsp)\n"
        "    mov 24(%rcx), %r9\n"
        "    mov 16(%rcx), %r8\n"
        "    mov 8(%rcx), %rdx\n"
        "    mov (%rcx), %rcx\n"
        "    call *%r11\n"
        CHECK_FRAME(48)
        /* The direction flag. */
        "    pushfq\n"
        "    pop %rax\n"
        "    shr $10, %eax\n"
        "    and $1, %eax\n"
        "    cld\n"
        "    lea (%rax, %rdx, 2), %eax\n"
        "    movabs $0x5a3c96e17b48d212, %rcx\n"
        "    .irp n, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6\n"
        "    movq %rcx, %xmm0\n"
        "    punpcklqdq %xmm0, %xmm0\n"
        "    pcmpeqb %xmm\\n, %xmm0\n"
        "    pmovmskb %xmm0, %edx\n"
        "    cmp $0xffff, %edx\n"
        "    adc %eax, %eax\n"
        "    dec %rcx\n"
        "    movaps 16 * \\n + 208(%rsp), %xmm\\n\n"
        "    .endr\n"
        "    .irp r, r15, r14, r13, r12, rsi, rdi, rbp, rbx\n"
        "    xor %rcx, %\\r\n"
        "    neg %\\r\n"
        "    adc %eax, %eax\n"
        "    dec %rcx\n"
        "    .endr\n"
        "    add $472, %rsp\n"
        "    .irp r, r15, r14, r13, r12, rsi, rdi, rbp, rbx\n"
        "    pop %\\r\n"
        "    .endr\n"
        "    ret\n"
        "    .seh_endproc\n"
        END_OF_CALL);

#elif defined(__aarch64__) && defined(__LP64__)

#define MACHINE AARCH64

__asm__(START_OF_CALL
        "    str x30, [sp, #-16]!\n"
        "    mov x9, #0x5a3c000000000000\n"
        "    .irp r, x19, x20, x21, x22, x23, x24, x25, x26, x27, x28, x29\n"
        "    str \\r, [sp, #-16]!\n"
        "    add x9, x9, #1\n"
        "    mov \\r, x9\n"
        "    .endr\n"
        "    .irp r, d8, d9, d10, d11, d12, d13, d14, d15\n"
        "    str \\r, [sp, #-16]!\n"
        "    add x9, x9, #1\n"
        "    fmov \\r, x9\n"
        "    .endr\n"
        "    mov x9, #0x3c3c3c3c3c3c3c3c\n"
        "    .rept 16\n"
        "    stp x9, x9, [sp, #-16]!\n"
        "    .endr\n"
        "    mov x9, x1\n"
        "    ldr x4, [x0, #32]\n"
        "    ldp x2, x3, [x0, #16]\n"
        "    ldp x0, x1, [x0]\n"
        "    blr x9\n"
        "    mov x9, #0x3c3c3c3c3c3c3c3c\n"
        "    cmp x9, x9\n"
        "    .rept 16\n"
        "    ldp x10, x11, [sp], #16\n"
        "    ccmp x10, x9, #0, eq\n"
        "    ccmp x11, x9, #0, eq\n"
        "    .endr\n"
        "    cset x0, ne\n"
        "    mov x9, #0x5a3c000000000000\n"
        "    add x9, x9, #19\n"
        "    .irp r, d15, d14, d13, d12, d11, d10, d9, d8\n"
        "    fmov x10, \\r\n"
        "    cmp x10, x9\n"
        "    lsl x0, x0, #1\n"
        "    cinc x0, x0, ne\n"
        "    sub x9, x9, #1\n"
        "    ldr \\r, [sp], #16\n"
        "    .endr\n"
        "    .irp r, x29, x28, x27, x26, x25, x24, x23, x22, x21, x20, x19\n"
        "    cmp \\r, x9\n"
        "    lsl x0, x0, #1\n"
        "    cinc x0, x0, ne\n"
        "    sub x9, x9, #1\n"
        "    ldr \\r, [sp], #16\n"
        "    .endr\n"
        "    ldr x30, [sp], #16\n"
        "    ret\n"
        END_OF_CALL);

#else

#define MACHINE OTHER_MACHINE
#define idct_host_checked_call(arguments, function) plain_call(arguments, function)

#endif

/* Returns the bits of `clobbered`, and restores the registers. */
#ifndef idct_host_checked_call
#ifndef _WIN32
__attribute__((visibility("hidden")))
#endif
uint32_t idct_host_checked_call(const uintptr_t *arguments, IdctHostFunction *function)
    __asm__("idct_host_checked_call");
#endif

#if defined(__x86_64__)

static void read_controls(uint32_t controls[CONTROLS])
{
    uint32_t mxcsr, x87[7];
    /* fnstenv masks the traps, so fldcw restores them. */
    __asm__ volatile("stmxcsr %0\n fnstenv %1\n fldcw %1" : "=m"(mxcsr), "=m"(x87));
    /* The low six bits of MXCSR are status flags, which any arithmetic may set. */
    controls[0] = mxcsr & ~0x3fu;
    controls[1] = x87[0] & 0xffff;
    controls[2] = x87[2] & 0xffff;
}

#elif defined(__aarch64__)

static void read_controls(uint32_t controls[CONTROLS])
{
    uint64_t fpcr;
    __asm__ volatile("mrs %0, fpcr" : "=r"(fpcr));
    controls[0] = (uint32_t)fpcr;
    controls[1] = controls[2] = 0;
}

#else

static void read_controls(uint32_t controls[CONTROLS])
{
    memset(controls, 0, CONTROLS * sizeof *controls);
}

#endif

#if defined(__x86_64__)

#include <cpuid.h>

/* Whether the CPU has AVX, and the system lets us use it. */
static int has_upper_halves(void)
{
    static int answer = -1;
    unsigned a, b, c, d;
    /* In a virtual machine, asking takes far longer than an IDCT. */
    if (answer < 0) {
        answer = __get_cpuid(1, &a, &b, &c, &d) && c & bit_OSXSAVE && c & bit_AVX;
        if (answer) {
            __asm__("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
            answer = (a & 6) == 6;
        }
    }
    return answer;
}

static inline void clear_upper_halves(void)
{
    __asm__ volatile("vzeroupper");
}

/* It reads their values, since only some CPUs tell whether they are in use. */
static inline uint32_t are_upper_halves_in_use(void)
{
    uint64_t halves[32], bits = 0;
    int i;
    __asm__ volatile(".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
                     "vextractf128 $1, %%ymm\\n, 16 * \\n(%1)\n"
                     ".endr\n"
                     "vzeroupper"
                     : "=m"(halves)
                     : "r"(halves));
    for (i = 0; i < 32; i++)
        bits |= halves[i];
    return bits != 0;
}

#else

#define has_upper_halves() 0
#define clear_upper_halves() ((void)0)
#define are_upper_halves_in_use() 0

#endif

/* Arguments that the function does not take are ignored. */
static inline uint32_t plain_call(const uintptr_t *arguments, IdctHostFunction *function)
{
    typedef void Widest(uintptr_t, uintptr_t, uintptr_t, uintptr_t, uintptr_t);
    ((Widest *)function)(arguments[0], arguments[1], arguments[2], arguments[3], arguments[4]);
    return 0;
}
