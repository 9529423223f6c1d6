"""The blocks that each kernel is traced on."""

import math
import random

BASIS = [
    [math.cos((2 * n + 1) * k * math.pi / 16) / math.sqrt(4 if k else 8) for n in range(8)]
    for k in range(8)
]


def weight(frequency: int, position: int) -> float:
    return BASIS[frequency // 8][position // 8] * BASIS[frequency % 8][position % 8]


def samples_of(coefficients: list[int]) -> list[int]:
    return [round(sum(c * weight(k, n) for k, c in enumerate(coefficients))) for n in range(64)]


def transformed_noise() -> list[int]:
    generator = random.Random(1)
    noise = [int(generator.random() * 512) - 256 for _ in range(64)]
    return [round(sum(s * weight(k, n) for n, s in enumerate(noise))) for k in range(64)]


def only(coefficients: dict[int, int]) -> list[int]:
    return [coefficients.get(index, 0) for index in range(64)]


SIX_LOW_FREQUENCIES = {0: 520, 1: -90, 2: 36, 8: 72, 9: -24, 16: 18}

BLOCKS = {
    "dense": transformed_noise(),
    "sparse": only(SIX_LOW_FREQUENCIES),
    # MPEG-2's mismatch control sets the last coefficient of most blocks.
    "mismatch": only(SIX_LOW_FREQUENCIES | {63: 1}),
    "dc-only": only({0: 520}),
}
