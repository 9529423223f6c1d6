"""A bit-true model of a hardware IDCT, as a filter. It needs NumPy.

    idct-runner check 'exec:python3 model.py'
    idct-runner check 'exec:python3 model.py --guard-bits 2'    # too few: fails

Blocks come and go as 64 little-endian int16, row by row. Put your own design in `idct`.
"""

import argparse
import sys

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

WEIGHT_BITS = 14
WORD = np.dtype("<i2")
CHUNK_BYTES = 1024 * 64 * WORD.itemsize


def weights() -> Integers:
    """The multiplier's ROM: a row for each frequency, a column for each position."""
    frequency, position = np.ogrid[:8, :8]
    basis = np.cos((2 * position + 1) * frequency * np.pi / 16) / 2
    basis[0] /= np.sqrt(2)
    return np.asarray(np.rint(basis * 2**WEIGHT_BITS), dtype=np.int64)


WEIGHTS = weights()


def drop_bits(values: Integers, bits: int) -> Integers:
    """Rounds to nearest, halves upwards."""
    return (values + (1 << bits - 1)) >> bits


def idct(blocks: Integers, guard_bits: int) -> Integers:
    """Transforms an array of shape (n, 8, 8): the rows, and then the columns."""
    rows = drop_bits(blocks @ WEIGHTS, WEIGHT_BITS - guard_bits)
    return drop_bits(WEIGHTS.T @ rows, WEIGHT_BITS + guard_bits).clip(-256, 255)


def main() -> None:
    parser = argparse.ArgumentParser(description="Filters blocks through a fixed-point IDCT.")
    parser.add_argument(
        "--guard-bits",
        type=int,
        choices=range(WEIGHT_BITS),
        default=5,
        help="fraction bits that are kept between the two passes (default: %(default)s)",
    )
    guard_bits: int = parser.parse_args().guard_bits
    while chunk := sys.stdin.buffer.read(CHUNK_BYTES):
        blocks = np.frombuffer(chunk, WORD).astype(np.int64).reshape(-1, 8, 8)
        sys.stdout.buffer.write(idct(blocks, guard_bits).astype(WORD).tobytes())


if __name__ == "__main__":
    main()
