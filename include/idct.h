/*
 * libidct: 8x8 inverse discrete cosine transforms. SPDX-License-Identifier: MIT
 *
 * A block is 64 int16_t, row-major, with no alignment beyond that of int16_t. A stride is the
 * distance from one row to the next, in samples unless a function says bytes; it may be negative.
 * Pointers must be valid for what a function reads and writes, and its output may not overlap
 * another argument.
 *
 * No function needs set-up, allocates, or fails on any coefficient values. All may be called from
 * many threads at once, and each gives the same bits on every CPU.
 */

#ifndef IDCT_H
#define IDCT_H

/* Written by cbindgen from idct-ffi/src. To regenerate it, run `make header`. */

#include <stddef.h>
#include <stdint.h>

/**
 * Success. Errors are negative, and a function that returns one has written nothing.
 */
#define IDCT_OK 0

/**
 * A pointer is null.
 */
#define IDCT_ERROR_NULL_POINTER -1

/**
 * The number is no `IDCT_ALGORITHM_*`.
 */
#define IDCT_ERROR_UNKNOWN_ALGORITHM -2

/**
 * The number is no `IDCT_ISA_*`.
 */
#define IDCT_ERROR_UNKNOWN_ISA -3

/**
 * This CPU lacks the instruction set.
 */
#define IDCT_ERROR_UNSUPPORTED_ISA -4

/**
 * A word length of the matrix multiplier is outside 2..32.
 */
#define IDCT_ERROR_WORD_LENGTH -5

/**
 * The number is no `IDCT_ROUNDING_*`.
 */
#define IDCT_ERROR_UNKNOWN_ROUNDING -6

/**
 * H.263 can signal no IDCT but that of Annex W.
 */
#define IDCT_ERROR_NOT_ANNEX_W -7

/**
 * The PSUPP octets end inside a function.
 */
#define IDCT_ERROR_SIGNAL_TRUNCATED -8

/**
 * The PSUPP octets signal an IDCT with a reserved number or size.
 */
#define IDCT_ERROR_SIGNAL_RESERVED -9

/**
 * The PSUPP octets signal two different IDCTs.
 */
#define IDCT_ERROR_SIGNAL_CONFLICT -10

/**
 * A quantiser is outside 1..8191, or for 12-bit samples is 0.
 */
#define IDCT_ERROR_QUANTISER -11

/**
 * The algorithm of `idct_fast`.
 */
#define IDCT_ALGORITHM_FAST 0

/**
 * The algorithm of `idct_ideal`.
 */
#define IDCT_ALGORITHM_IDEAL 1

/**
 * The algorithm of `idct_annex_w`.
 */
#define IDCT_ALGORITHM_ANNEX_W 2

/**
 * The algorithm of `idct_annex_w_published`.
 */
#define IDCT_ALGORITHM_ANNEX_W_PUBLISHED 3

/**
 * The algorithm of `idct_iso23002_2`.
 */
#define IDCT_ALGORITHM_ISO23002_2 4

/**
 * The algorithm of `idct_tdc1010`.
 */
#define IDCT_ALGORITHM_TDC1010 5

/**
 * The algorithm of `idct_ffmpeg_simple`.
 */
#define IDCT_ALGORITHM_FFMPEG_SIMPLE 16

/**
 * The algorithm of `idct_ffmpeg_simple10`. Its put and add take `uint16_t` pixels.
 */
#define IDCT_ALGORITHM_FFMPEG_SIMPLE10 17

/**
 * The algorithm of `idct_ffmpeg_simple12`. Its put and add take `uint16_t` pixels.
 */
#define IDCT_ALGORITHM_FFMPEG_SIMPLE12 18

/**
 * The transform of `idct_libjpeg_islow_put`, with quantisers of 1 and no level shift. In place it
 * does not clip. `idct_dequantising_kernels_init` gives the whole function.
 */
#define IDCT_ALGORITHM_LIBJPEG_ISLOW 19

/**
 * The fastest instruction set of this CPU, for each entry point. On AMD's Zen 4 that is AVX2 for
 * one block, and AVX-512 for a batch.
 */
#define IDCT_ISA_BEST 0

/**
 * Portable code, for any CPU.
 */
#define IDCT_ISA_SCALAR 1

/**
 * SSE2, on any x86-64 CPU.
 */
#define IDCT_ISA_SSE2 2

/**
 * AVX2 with FMA.
 */
#define IDCT_ISA_AVX2 3

/**
 * AVX-512 as in Ice Lake and Zen 4: F, BW, DQ, VL, VBMI and VNNI.
 */
#define IDCT_ISA_AVX512 4

/**
 * NEON, on any AArch64 CPU.
 */
#define IDCT_ISA_NEON 5

/**
 * Between its passes, the matrix multiplier truncates the magnitude.
 */
#define IDCT_ROUNDING_TOWARD_ZERO 0

/**
 * Between its passes, the matrix multiplier truncates a two's complement number.
 */
#define IDCT_ROUNDING_FLOOR 1

/**
 * Between its passes, the matrix multiplier rounds, halves away from zero.
 */
#define IDCT_ROUNDING_NEAREST 2

/**
 * Function pointers for a decoder's DSP table. This layout is final.
 */
typedef struct IdctKernels {
    /**
     * Called like `idct_fast`.
     */
    void (*idct)(int16_t *block);
    /**
     * Called like `idct_fast_put`.
     */
    void (*put)(uint8_t *dest, ptrdiff_t stride, int16_t *block);
    /**
     * Called like `idct_fast_add`.
     */
    void (*add)(uint8_t *dest, ptrdiff_t stride, int16_t *block);
    /**
     * Called like `idct_fast_batch`.
     */
    void (*batch)(int16_t *blocks, size_t count);
} IdctKernels;

/**
 * Function pointers to four of the twins that take quantisers. This layout is final.
 */
typedef struct IdctDequantisingKernels {
    /**
     * Called like `idct_ffmpeg_prores10_put`.
     */
    void (*ffmpeg_prores10_put)(uint16_t *dest,
                                ptrdiff_t stride,
                                int16_t *block,
                                const int16_t *quantisers);
    /**
     * Called like `idct_ffmpeg_prores12_put`.
     */
    void (*ffmpeg_prores12_put)(uint16_t *dest,
                                ptrdiff_t stride,
                                int16_t *block,
                                const int16_t *quantisers);
    /**
     * Called like `idct_libjpeg_islow_put`.
     */
    void (*libjpeg_islow_put)(uint8_t *dest,
                              ptrdiff_t stride,
                              const int16_t *coefficients,
                              const uint16_t *quantisers);
    /**
     * Called like `idct_libjpeg_islow_put_rows`.
     */
    void (*libjpeg_islow_put_rows)(uint8_t *const *rows,
                                   size_t column,
                                   const int16_t *coefficients,
                                   const uint16_t *quantisers);
} IdctDequantisingKernels;

/**
 * A quantisation table that `idct_libjpeg_divisors_init` has prepared. It may be copied and shared
 * between threads. Its size is final, but its contents may change between releases.
 */
typedef struct IdctLibjpegDivisors {
    /**
     * Not for the caller.
     */
    int16_t opaque[256];
} IdctLibjpegDivisors;

/**
 * `IdctLibjpegDivisors` for 12-bit samples, which `idct_libjpeg_divisors12_init` prepares.
 */
typedef struct IdctLibjpegDivisors12 {
    /**
     * Not for the caller.
     */
    float opaque[64];
} IdctLibjpegDivisors12;

/**
 * Function pointers to three of the forward twins. This layout is final.
 */
typedef struct IdctForwardKernels {
    /**
     * Called like `idct_ffmpeg_forward10`.
     */
    void (*ffmpeg_forward10)(int16_t *block);
    /**
     * Called like `idct_libjpeg_islow_forward`.
     */
    void (*libjpeg_islow_forward)(int16_t *coefficients,
                                  const uint8_t *source,
                                  ptrdiff_t stride,
                                  const struct IdctLibjpegDivisors *divisors);
    /**
     * Called like `idct_libjpeg_islow_forward_rows`.
     */
    void (*libjpeg_islow_forward_rows)(int16_t *coefficients,
                                       const uint8_t *const *rows,
                                       size_t column,
                                       size_t count,
                                       const struct IdctLibjpegDivisors *divisors);
} IdctForwardKernels;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Describes `IDCT_OK` or an `IDCT_ERROR_*` in English. The string is static and never null.
 */
const char *idct_strerror(int32_t status);

#if defined(IDCT_PLUGIN)
/**
 * `idct_fast` under the name that `idct-runner check` looks for. Codecs have their own `idct`, so
 * the installed static library leaves it out.
 */
void idct(int16_t block[64]);
#endif

/**
 * The IDCT for decoders: in place, with samples clipped to -256..255. It conforms to ISO/IEC
 * 23002-1, and is within 1 of the ideal on every block of coefficients in -2048..2047.
 */
void idct_fast(int16_t block[64]);

/**
 * `idct_fast`, then stores the samples in 8 rows of 8 pixels, clamped to 0..255. The block is
 * left unchanged; it is not const only so that the type is that of FFmpeg's `idct_put`.
 */
void idct_fast_put(uint8_t *dest, ptrdiff_t stride, int16_t *block);

/**
 * `idct_fast`, then adds the samples to 8 rows of 8 pixels, clamped to 0..255. The block is left
 * unchanged; it is not const only so that the type is that of FFmpeg's `idct_add`.
 *
 * With a stride whose magnitude is below 8, the rows overlap. A pixel that several rows share then
 * gets an unspecified value, which may differ between CPUs. A pixel of one row alone is right, and
 * nothing outside the rows is touched. The same holds for every put and add in this header.
 */
void idct_fast_add(uint8_t *dest, ptrdiff_t stride, int16_t *block);

/**
 * What `idct_fast_put` gives for a block with only this DC, in a fraction of the time.
 */
void idct_fast_put_dc(uint8_t *dest, ptrdiff_t stride, int16_t dc);

/**
 * What `idct_fast_add` gives for a block with only this DC, in a fraction of the time.
 */
void idct_fast_add_dc(uint8_t *dest, ptrdiff_t stride, int16_t dc);

/**
 * Stores the samples of `idct_fast` plus 128 in 8 rows of 8 pixels, clamped to 0..255. It is for a
 * JPEG decoder that has already multiplied the coefficients by their quantisers.
 */
void idct_fast_put_shifted(uint8_t *dest, ptrdiff_t stride, const int16_t block[64]);

/**
 * `idct_fast` on `count` consecutive blocks. With a count of 0, `blocks` may be null.
 */
void idct_fast_batch(int16_t *blocks, size_t count);

/**
 * The ideal IDCT, in place: the exact value of the formula, rounded to nearest with ties away
 * from zero, and clipped to -256..255.
 */
void idct_ideal(int16_t block[64]);

/**
 * The ideal forward DCT, in place: rounded like `idct_ideal`, and saturated to `int16_t`.
 */
void idct_ideal_forward(int16_t block[64]);

/**
 * The fixed-point IDCT of H.263 Annex W as drafted, in place, with samples in -256..255. Like the
 * listing in the annex, it wraps on some large coefficients.
 */
void idct_annex_w(int16_t block[64]);

/**
 * `idct_annex_w` as published: a rotation adds its rounding term to a product of zero too.
 */
void idct_annex_w_published(int16_t block[64]);

/**
 * The fixed-point IDCT of ISO/IEC 23002-2, in place, with samples clipped to -256..255.
 */
void idct_iso23002_2(int16_t block[64]);

/**
 * The IDCT of a matrix multiplier with 16-bit elements and 16 bits between its passes, in place,
 * with samples clipped to -256..255.
 */
void idct_tdc1010(int16_t block[64]);

/**
 * Bit-exact with FFmpeg's default IDCT, `simple`, in place. Like FFmpeg's, it does not clip.
 *
 * This and the other `idct_ffmpeg_*` and `idct_libjpeg_*` functions are twins: each has the type
 * and the output of its peer, but takes its coefficients in natural order.
 *
 * An FFmpeg twin is bit-exact while the dequantised coefficients and the values between the two
 * passes fit 16 bits, and the sums fit 32. Beyond that, which takes a damaged stream, it may differ
 * from FFmpeg, even where FFmpeg's C and assembly agree with each other. On Arm it matches FFmpeg's
 * C, from which FFmpeg's own 8-bit NEON sometimes differs by 1.
 */
void idct_ffmpeg_simple(int16_t block[64]);

/**
 * `idct_fast_put`, but bit-exact with `idct_ffmpeg_simple`.
 */
void idct_ffmpeg_simple_put(uint8_t *dest, ptrdiff_t stride, int16_t *block);

/**
 * `idct_fast_add`, but bit-exact with `idct_ffmpeg_simple`.
 */
void idct_ffmpeg_simple_add(uint8_t *dest, ptrdiff_t stride, int16_t *block);

/**
 * Bit-exact with FFmpeg's 10-bit IDCT, in place and not clipped.
 */
void idct_ffmpeg_simple10(int16_t block[64]);

/**
 * `idct_ffmpeg_simple10`, then stores the samples in 8 rows of 8 `uint16_t`, clamped to
 * 0..1023. The stride counts bytes. The block is left unchanged.
 */
void idct_ffmpeg_simple10_put(uint8_t *dest, ptrdiff_t stride, int16_t *block);

/**
 * `idct_ffmpeg_simple10`, then adds the samples to 8 rows of 8 `uint16_t`, clamped to
 * 0..1023. The stride counts bytes. The block is left unchanged.
 */
void idct_ffmpeg_simple10_add(uint8_t *dest, ptrdiff_t stride, int16_t *block);

/**
 * Bit-exact with FFmpeg's 12-bit IDCT in C, in place and not clipped. FFmpeg's x86 assembly gives
 * other bits; `-idct simple` chooses the C.
 */
void idct_ffmpeg_simple12(int16_t block[64]);

/**
 * `idct_ffmpeg_simple12`, then stores the samples in 8 rows of 8 `uint16_t`, clamped to
 * 0..4095. The stride counts bytes. The block is left unchanged.
 */
void idct_ffmpeg_simple12_put(uint8_t *dest, ptrdiff_t stride, int16_t *block);

/**
 * `idct_ffmpeg_simple12`, then adds the samples to 8 rows of 8 `uint16_t`, clamped to
 * 0..4095. The stride counts bytes. The block is left unchanged.
 */
void idct_ffmpeg_simple12_add(uint8_t *dest, ptrdiff_t stride, int16_t *block);

/**
 * A block of FFmpeg's ProRes decoder at 10 bits: multiplies the 64 coefficients by the 64
 * quantisers, transforms, shifts the level, and stores 8 rows of 8 pixels, clamped to 4..1019.
 * The stride counts bytes. The block is left unchanged.
 */
void idct_ffmpeg_prores10_put(uint16_t *dest,
                              ptrdiff_t stride,
                              int16_t *block,
                              const int16_t *quantisers);

/**
 * A block of FFmpeg's ProRes decoder at 12 bits: multiplies the 64 coefficients by the 64
 * quantisers, transforms, shifts the level, and stores 8 rows of 8 pixels, clamped to 4..4091.
 * The stride counts bytes. The block is left unchanged.
 */
void idct_ffmpeg_prores12_put(uint16_t *dest,
                              ptrdiff_t stride,
                              int16_t *block,
                              const int16_t *quantisers);

/**
 * `idct_jpeg_put`, but bit-exact with libjpeg-turbo's default IDCT, `islow`.
 *
 * It is bit-exact within the limits given at `idct_ffmpeg_simple`, unless libjpeg-turbo's own code
 * overflows. Its C wraps once a sample leaves -512..511 before the level shift, and its x86 SIMD
 * can fail once a value between the passes reaches 16384 in magnitude. Its own encoder can make
 * such blocks, with quantisers of 200 or more.
 */
void idct_libjpeg_islow_put(uint8_t *dest,
                            ptrdiff_t stride,
                            const int16_t *coefficients,
                            const uint16_t *quantisers);

/**
 * `idct_libjpeg_islow_put` where row y starts at `rows[y] + column`, as in libjpeg.
 */
void idct_libjpeg_islow_put_rows(uint8_t *const rows[8],
                                 size_t column,
                                 const int16_t *coefficients,
                                 const uint16_t *quantisers);

/**
 * `idct_jpeg_put12`, but bit-exact with libjpeg-turbo 3's default 12-bit IDCT, on any block. Like
 * that, it wraps a sample that leaves -8192..8191 before the level shift. The stride counts samples.
 */
void idct_libjpeg_islow_put12(uint16_t *dest,
                              ptrdiff_t stride,
                              const int16_t coefficients[64],
                              const uint16_t quantisers[64]);

/**
 * `idct_libjpeg_islow_put12` where row y starts at `rows[y] + column`, as in libjpeg.
 */
void idct_libjpeg_islow_put12_rows(uint16_t *const rows[8],
                                   size_t column,
                                   const int16_t coefficients[64],
                                   const uint16_t quantisers[64]);

/**
 * Fills `kernels` with the entry points of an `IDCT_ALGORITHM_*` on an `IDCT_ISA_*`. They are the
 * kernels themselves, with no dispatch in front. An algorithm with no path for the instruction
 * set uses its next lower one. Those of a twin behave like its own functions.
 *
 * Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER`, `IDCT_ERROR_UNKNOWN_ALGORITHM`,
 * `IDCT_ERROR_UNKNOWN_ISA` or `IDCT_ERROR_UNSUPPORTED_ISA`.
 */
int32_t idct_kernels_init(struct IdctKernels *kernels, uint32_t algorithm, uint32_t isa);

/**
 * Fills `kernels` with the entry points for an `IDCT_ISA_*`, with no dispatch in front.
 *
 * Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER`, `IDCT_ERROR_UNKNOWN_ISA` or
 * `IDCT_ERROR_UNSUPPORTED_ISA`.
 */
int32_t idct_dequantising_kernels_init(struct IdctDequantisingKernels *kernels, uint32_t isa);

/**
 * The forward DCT of FFmpeg's ProRes and 10-bit DNxHR encoders, `ff_jpeg_fdct_islow_10`, in place.
 * The coefficients are 4 times those of the DCT. They are FFmpeg's for samples in -1024..1023.
 */
void idct_ffmpeg_forward10(int16_t block[64]);

/**
 * A block of FFmpeg's 10-bit DNxHR encoder, in place: `idct_ffmpeg_forward10`, and then its
 * quantiser. Returns the zigzag index of the last coefficient that is not 0, or 0 if there is none.
 *
 * The DC G becomes `(G + 2) >> 2`. Any other G becomes `sign(G) * max((|G| * m + bias) >> shift, 0)`,
 * where m is its multiplier, in natural order. The sum wraps at 32 bits, the magnitude saturates at
 * 32767, and a shift above 31 counts as 31. For the profiles HQX and 444, pass 256 times the
 * encoder's `intra_quant_bias` and a shift of 16; FFmpeg departs from this formula once that bias
 * reaches 256. For 10-bit DNxHD, pass 0 and 18.
 */
int32_t idct_ffmpeg_forward10_quantise(int16_t block[64],
                                       const int32_t multipliers[64],
                                       int32_t bias,
                                       uint32_t shift);

/**
 * Prepares 64 quantisers, in natural order, for `idct_libjpeg_islow_forward`.
 *
 * Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER` or `IDCT_ERROR_QUANTISER`.
 */
int32_t idct_libjpeg_divisors_init(struct IdctLibjpegDivisors *divisors,
                                   const uint16_t quantisers[64]);

/**
 * A block of libjpeg-turbo's default encoder: subtracts 128 from 8 rows of 8 samples, transforms
 * and quantises. The coefficients are in natural order, and are libjpeg-turbo's for any samples.
 */
void idct_libjpeg_islow_forward(int16_t coefficients[64],
                                const uint8_t *source,
                                ptrdiff_t stride,
                                const struct IdctLibjpegDivisors *divisors);

/**
 * `idct_libjpeg_islow_forward` for `count` blocks side by side, as in libjpeg. Row y of the first
 * block starts at `rows[y] + column`. It writes `64 * count` coefficients.
 */
void idct_libjpeg_islow_forward_rows(int16_t *coefficients,
                                     const uint8_t *const rows[8],
                                     size_t column,
                                     size_t count,
                                     const struct IdctLibjpegDivisors *divisors);

/**
 * Prepares 64 quantisers, in natural order, for `idct_libjpeg_islow_forward12`. None may be 0.
 *
 * Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER` or `IDCT_ERROR_QUANTISER`.
 */
int32_t idct_libjpeg_divisors12_init(struct IdctLibjpegDivisors12 *divisors,
                                     const uint16_t quantisers[64]);

/**
 * `idct_libjpeg_islow_forward` for libjpeg-turbo 3's 12-bit encoder: subtracts 2048. A sample above
 * 4095 counts as 4095. The stride counts samples.
 */
void idct_libjpeg_islow_forward12(int16_t coefficients[64],
                                  const uint16_t *source,
                                  ptrdiff_t stride,
                                  const struct IdctLibjpegDivisors12 *divisors);

/**
 * `idct_libjpeg_islow_forward12` for `count` blocks side by side, as in libjpeg. Row y of the first
 * block starts at `rows[y] + column`. It writes `64 * count` coefficients.
 */
void idct_libjpeg_islow_forward12_rows(int16_t *coefficients,
                                       const uint16_t *const rows[8],
                                       size_t column,
                                       size_t count,
                                       const struct IdctLibjpegDivisors12 *divisors);

/**
 * Fills `kernels` with the entry points for an `IDCT_ISA_*`, with no dispatch in front.
 *
 * Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER`, `IDCT_ERROR_UNKNOWN_ISA` or
 * `IDCT_ERROR_UNSUPPORTED_ISA`.
 */
int32_t idct_forward_kernels_init(struct IdctForwardKernels *kernels, uint32_t isa);

/**
 * Decodes a block of an 8-bit JPEG: multiplies the 64 coefficients by the 64 quantisers,
 * transforms, adds 128, and stores 8 rows of 8 samples, clamped to 0..255. Coefficients and
 * quantisers are row-major, not in zigzag order.
 */
void idct_jpeg_put(uint8_t *dest,
                   ptrdiff_t stride,
                   const int16_t *coefficients,
                   const uint16_t *quantisers);

/**
 * `idct_jpeg_put` for a 12-bit JPEG: adds 2048, and clamps to 0..4095. The stride counts samples,
 * not bytes.
 */
void idct_jpeg_put12(uint16_t *dest,
                     ptrdiff_t stride,
                     const int16_t *coefficients,
                     const uint16_t *quantisers);

/**
 * Encodes a block of an 8-bit JPEG: subtracts 128 from 8 rows of 8 samples, applies the forward
 * DCT, divides by the 64 quantisers, and stores 64 coefficients, rounded to nearest. A quantiser
 * of 0 counts as 1.
 */
void idct_jpeg_forward(int16_t *coefficients,
                       const uint8_t *source,
                       ptrdiff_t stride,
                       const uint16_t *quantisers);

/**
 * `idct_jpeg_forward` for a 12-bit JPEG: subtracts 2048. A sample above 4095 counts as 4095. The
 * stride counts samples, not bytes.
 */
void idct_jpeg_forward12(int16_t *coefficients,
                         const uint16_t *source,
                         ptrdiff_t stride,
                         const uint16_t *quantisers);

/**
 * The IDCT as a matrix multiplier computes it, in place, with samples clipped to -256..255. A
 * matrix element has `c` bits. The rows come first, and an `IDCT_ROUNDING_*` cuts their results
 * to `b` bits, 11 of which are the sign and the integer part. `c` and `b` lie in 2..32.
 *
 * Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER`, `IDCT_ERROR_WORD_LENGTH` or
 * `IDCT_ERROR_UNKNOWN_ROUNDING`.
 */
int32_t idct_matrix(int16_t block[64], uint32_t c, uint32_t b, uint32_t rounding);

/**
 * The forward DCT of the same multiplier as in `idct_matrix`, in place, with coefficients clipped
 * to -2048..2047. It returns the same statuses.
 */
int32_t idct_matrix_forward(int16_t block[64], uint32_t c, uint32_t b, uint32_t rounding);

/**
 * Writes the PSUPP octets, without their PEI bits, with which an H.263 picture signals
 * `IDCT_ALGORITHM_ANNEX_W` or `IDCT_ALGORITHM_ANNEX_W_PUBLISHED` (W.2).
 *
 * If the published edition's octets come last, Annex L wants the do-nothing function, 0x10,
 * after them. That is left to the encoder.
 *
 * Returns the number of octets, which is 1 or 2, or else `IDCT_ERROR_NULL_POINTER` or
 * `IDCT_ERROR_NOT_ANNEX_W`.
 */
int32_t idct_h263_write_signal(uint8_t psupp[2], uint32_t algorithm);

/**
 * Chooses a decoder's IDCT from the `size` PSUPP octets of an H.263 picture (W.4), skipping other
 * functions. Set `*algorithm` to the decoder's usual `IDCT_ALGORITHM_*` first: only a signal
 * replaces it. With a size of 0, `psupp` may be null.
 *
 * Returns 1 if an IDCT is signalled and 0 if not, or else `IDCT_ERROR_NULL_POINTER` or an
 * `IDCT_ERROR_SIGNAL_*`.
 */
int32_t idct_h263_parse_signal(uint32_t *algorithm, const uint8_t *psupp, size_t size);

/**
 * Forced updating in an H.263 encoder (W.3): returns 1 if a macroblock must be INTRA the next time
 * it carries coefficients, and 0 if not. That is once in 132 times, or never if `signalled` is
 * not 0. Keep a `count` for each macroblock: start at 0, and update it by `idct_h263_count_coding`.
 */
int idct_h263_intra_is_due(uint8_t count, int signalled);

/**
 * Returns a macroblock's `count` after a coding that carries coefficients. `intra` is 0 unless
 * that coding is INTRA.
 */
uint8_t idct_h263_count_coding(uint8_t count, int intra);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* IDCT_H */
