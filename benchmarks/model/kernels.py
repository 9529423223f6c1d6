"""The kernels that the model compares. A new kernel is one more row of KERNELS.

The strings are C, and harness.c declares the names that they use.
"""

from dataclasses import dataclass

BYTES = "pixels[i / 8 * STRIDE + i % 8]"
WORDS = "((uint16_t *)(pixels + i / 8 * STRIDE))[i % 8]"

TRANSPOSED = "block[i % 8 * 8 + i / 8] = coefficients[i]"
QUARTERS_TRANSPOSED = "block[(i & 0x24) | i % 4 * 8 | i / 8 % 4] = coefficients[i]"


@dataclass(frozen=True)
class Call:
    """One way to transform a block. Only `code` is modelled."""

    code: str
    # Stores element i of the input.
    fill: str = "block[i] = coefficients[i]"
    # Element i of the output, which must be within 1 of the peer's.
    result: str = BYTES


@dataclass(frozen=True)
class Kernel:
    name: str
    ours: Call
    # The peer on each architecture.
    aarch64: Call
    x86_64: Call


def store(function: str, fill: str = Call.fill, result: str = BYTES) -> Call:
    return Call(f"{function}(pixels, STRIDE, block)", fill, result)


def prores(function: str, fill: str = Call.fill) -> Call:
    return Call(f"{function}((uint16_t *)pixels, STRIDE, block, (int16_t *)ones)", fill, WORDS)


def prores_in_c(bits: int) -> Call:
    """FFmpeg's store is private to its decoder, so this peer is spared it."""
    return Call(f"ff_prores_idct_{bits}(block, ones)", result="block[i]")


def simple(ours: str, operation: str) -> tuple[Call, Call, Call]:
    return (
        store(f"{ours}_{operation}"),
        store(f"ff_simple_idct_{operation}_neon", QUARTERS_TRANSPOSED),
        store(f"ff_simple_idct8_{operation}_avx", TRANSPOSED),
    )


def deep_simple(bits: int) -> tuple[Call, Call, Call]:
    in_c = store(f"ff_simple_idct_put_int16_{bits}bit", result=WORDS)
    assembly = store(f"ff_simple_idct{bits}_put_avx", TRANSPOSED, WORDS)
    return store(f"idct_ffmpeg_simple{bits}_put", result=WORDS), in_c, assembly


def encode(code: str) -> Call:
    return Call(code, f"{BYTES} = samples[i] / 4 + 128", "block[i]")


def turbo_encode(suffix: str) -> Call:
    return encode(
        f"jsimd_convsamp_{suffix}(rows, column, workspace); jsimd_fdct_islow_{suffix}(workspace); "
        f"jsimd_quantize_{suffix}(block, turbo_divisors, workspace)"
    )


def forward(function: str, divisor: int = 1) -> Call:
    return Call(f"{function}(block)", "block[i] = samples[i]", f"block[i] / {divisor}")


def against_stand_in(name: str, ours: Call, stand_in: Call) -> Kernel:
    """For a twin whose peer is not in Debian's archives. The stand-in has no quantiser."""
    return Kernel(name, ours, stand_in, stand_in)


ISLOW = (
    Call("jsimd_idct_islow_neon(ones, block, rows, column)"),
    Call("jsimd_idct_islow_avx2(ones, block, rows, column)"),
)

KERNELS = [
    Kernel("ffmpeg-simple put", *simple("idct_ffmpeg_simple", "put")),
    Kernel("ffmpeg-simple add", *simple("idct_ffmpeg_simple", "add")),
    Kernel("fast put", *simple("idct_fast", "put")),
    Kernel("fast add", *simple("idct_fast", "add")),
    Kernel("libjpeg-islow", Call("idct_libjpeg_islow_put_rows(rows, column, block, ones)"), *ISLOW),
    Kernel("jpeg put", Call("idct_jpeg_put(pixels, STRIDE, block, ones)"), *ISLOW),
    Kernel("fast put shifted", store("idct_fast_put_shifted"), *ISLOW),
    Kernel("ffmpeg-simple10 put", *deep_simple(10)),
    Kernel("ffmpeg-simple12 put", *deep_simple(12)),
    Kernel(
        "ffmpeg-prores10",
        prores("idct_ffmpeg_prores10_put"),
        prores_in_c(10),
        prores("ff_prores_idct_put_10_avx", TRANSPOSED),
    ),
    Kernel("ffmpeg-prores12", prores("idct_ffmpeg_prores12_put"), prores_in_c(12), prores_in_c(12)),
    Kernel(
        "libjpeg-forward",
        encode("idct_libjpeg_islow_forward_rows(block, (void *)rows, column, 1, &divisors)"),
        turbo_encode("neon"),
        turbo_encode("avx2"),
    ),
    Kernel(
        "ffmpeg-forward10",
        forward("idct_ffmpeg_forward10"),
        forward("ff_jpeg_fdct_islow_10"),
        forward("ff_jpeg_fdct_islow_10"),
    ),
    against_stand_in(
        "dnxhr-quantiser",
        Call(
            "idct_ffmpeg_forward10_quantise(block, quarters, 0, 16)",
            "block[i] = samples[i]",
            "block[i]",
        ),
        forward("ff_jpeg_fdct_islow_10", 4),
    ),
    against_stand_in(
        "libjpeg-forward12",
        Call(
            "idct_libjpeg_islow_forward12(block, (uint16_t *)pixels, STRIDE / 2, &divisors12)",
            f"{WORDS} = samples[i] + 2048",
            "block[i]",
        ),
        forward("ff_jpeg_fdct_islow_10", 32),
    ),
    against_stand_in(
        "libjpeg-islow12",
        Call("idct_libjpeg_islow_put12_rows((void *)rows, column / 2, block, ones)", result=WORDS),
        store("ff_simple_idct_put_int16_12bit", f"{Call.fill} + (i ? 0 : 8 * 2048)", WORDS),
    ),
]
