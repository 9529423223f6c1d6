/* What the runner and a host share; src/subject/host/protocol.rs is the other side.

   The host knows no signature. A request describes the buffers and the arguments of a call, and
   carries the buffers' bytes for each of many calls. Every field is 32 bits in the host's order. */

#ifndef IDCT_HOST_PROTOCOL_H
#define IDCT_HOST_PROTOCOL_H

#include <stdint.h>

enum { BUFFERS = 3, PARAMETERS = 4, CONTROLS = 3, AREA_BYTES = 1 << 21 };

enum operation {
    /* The bytes name a library, its function and perhaps its init function, or nothing. */
    LOAD,
    INITIALISE,
    CALL,
    /* Also looks for what else each call changed. */
    INSPECT,
    /* Repeats the calls from two threads, and interrupts `count` of them. */
    RACE,
    /* Times `count` calls. After the calls' bytes comes one byte each, which picks its block. */
    TIME,
    /* RACE with no second thread, which shows what the interruptions alone do. */
    INTERRUPT,
    /* INTERRUPT with the signal's handler on the stack of the call, as most programs have it. */
    INTERRUPT_ON_STACK
};

enum placement { AMID, AFTER_FENCE, BEFORE_FENCE };
enum buffer_index { BLOCK, OUTPUT, TABLE };
enum buffer_flag { IS_RETURNED = 1, IS_READ_ONLY = 2 };

/* A parameter is the index of a buffer, or one of these. */
enum { STRIDE = BUFFERS, UNUSED };

struct buffer {
    uint32_t rows;
    uint32_t row_bytes;
    int32_t stride;
    /* Bytes past a multiple of 64. */
    uint32_t shift;
    uint32_t flags;
};

struct request {
    uint32_t operation;
    uint32_t calls;
    uint32_t count;
    uint32_t sent_bytes;
    uint32_t placement;
    /* 0, or what the adapter is asked for. */
    uint32_t adaptation;
    /* 0, or a number whose low byte is written all over the free stack before each call. */
    uint32_t stack_filling;
    uint32_t parameters[PARAMETERS];
    /* What the function gets for STRIDE, in units of this many bytes. */
    uint32_t stride_unit;
    struct buffer buffers[BUFFERS];
};

/* With REFUSED, the returned bytes give a reason that is no fault of the plugin's function. */
enum status { DONE, UNLOADABLE, FOREIGN_SYMBOL, UNSUPPORTED, UNREPEATABLE, DISTURBED, REFUSED };
enum machine { OTHER_MACHINE, X86_64, AARCH64, X86_64_WINDOWS };

struct reply {
    uint32_t status;
    uint32_t returned_bytes;
    uint32_t machine;
    /* A bit for each callee-saved register that a call did not restore. */
    uint32_t clobbered;
    /* Whether a call returned with the upper halves of the AVX registers in use. */
    uint32_t lacks_vzeroupper;
    uint32_t controls_before[CONTROLS];
    /* After the first call that changed each. */
    uint32_t controls_after[CONTROLS];
    /* For each buffer, the offset of the first byte written outside it, or 0 for none. */
    int32_t stray_writes[BUFFERS];
    uint32_t seconds;
    uint32_t nanoseconds;
};

/* Shared memory, so that the plugin's process holds no descriptor that it could disturb. */
struct exchange {
    /* Counts of requests. */
    uint32_t asked;
    uint32_t answered;
    /* The call in hand. */
    uint32_t current;
    /* One more than the call, of this request, in which the plugin last forked. */
    uint32_t forked_in;
    /* The runner's process number. */
    uint32_t runner;
    struct request request;
    struct reply reply;
    unsigned char sent[AREA_BYTES] __attribute__((aligned(64)));
    unsigned char returned[AREA_BYTES];
};

/* Without shared memory, a relay greets the runner, reads each request and its bytes, and writes
   news until it is ANSWERED, which the reply and its bytes follow. */
#define GREETING 0x1dc7a801u
enum event { WORKING, ANSWERED, EXITED, KILLED };

struct news {
    uint32_t event;
    /* The exit status, or the signal as x86 numbers it. */
    uint32_t code;
    uint32_t current;
    uint32_t forked_in;
};

#endif
