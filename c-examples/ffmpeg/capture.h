/*
 * Writes the blocks of a decode to the file that LIBIDCT_CAPTURE names. Only the program has this:
 * a capture ends the process when it cannot write, and a library may not do that.
 */
#ifndef LIBIDCT_CAPTURE_H
#define LIBIDCT_CAPTURE_H

#include <stdint.h>

#if LIBIDCT_IN_LIBRARY
#define libidct_is_capturing() 0
#define libidct_is_probing() 0
#define libidct_abandon_capture() ((void)0)
#define libidct_capture(block, quantisers, permutation) ((void)0)
#else
int libidct_is_capturing(void);
/* Whether this thread is only decoding to learn a stream's format. */
int libidct_is_probing(void);
/* Ends the program if it is capturing. Call it when blocks would be missed. */
void libidct_abandon_capture(void);
/* `quantisers` is NULL if the block is dequantised already. */
void libidct_capture(const int16_t *block, const int16_t *quantisers, const uint8_t *permutation);
#endif

#endif
