#!/usr/bin/env python3
"""Prints the modelled speed of our kernels over their peers, on CPUs that this machine need not be.

It needs Debian's llvm-19, qemu-user and gcc-aarch64-linux-gnu, and Rust's standard library for
AArch64. docs/performance.md describes the method.
"""

import argparse
import json
import subprocess
import tempfile
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from statistics import geometric_mean

import pipeline
from blocks import BLOCKS
from kernels import KERNELS, Kernel
from program import ARCHITECTURES, HERE, Architecture, link, made_library, run

COUNTS = HERE / "neon-instructions.json"
TIMING_ROUNDS = 500


def pairs(kernels: list[Kernel]) -> dict[str, tuple[int, int]]:
    """For each kernel on each block, the harness's number for our case and for the peer's."""
    return {
        f"{kernel.name}, {block}": (2 * k * len(BLOCKS) + b, (2 * k + 1) * len(BLOCKS) + b)
        for (k, kernel), (b, block) in product(enumerate(kernels), enumerate(BLOCKS))
    }


def print_row(name: str, cells: Sequence[str]) -> None:
    print(f"{name:30}" + "".join(f"{cell:>18}" for cell in cells))


def compare(architecture: Architecture, kernels: list[Kernel], library: Path) -> dict[str, int]:
    """Prints the table, and returns our count of instructions in each of its rows."""
    calls = [call for row in kernels for call in (row.ours, getattr(row, architecture.name))]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        program = link(architecture, calls, library, folder)
        paths, results = pipeline.trace(architecture, program)
        cores = [pipeline.cycles(architecture, core, paths, folder) for core in architecture.cores]
        timed = run(program, str(TIMING_ROUNDS)) if architecture.is_native() else b""
    times = [record[0] / 1000 for record in pipeline.records(timed)]

    print("Modelled cycles, ours/the peer's, and our speed over the peer's. Timings are in ns.")
    headings = ["instructions", *architecture.cores, "geometric mean"]
    print_row(architecture.name, headings + ["timed here"] * bool(times))
    for name, (ours, peer) in pairs(kernels).items():
        if any(abs(a - b) > 1 for a, b in zip(results[ours], results[peer], strict=True)):
            raise SystemExit(f"error: {name}: our output is not the peer's")
        cells = [
            f"{c[ours]:.0f}/{c[peer]:.0f} {c[peer] / c[ours]:.2f}x" for c in [*cores, times] if c
        ]
        cells.insert(len(cores), f"{geometric_mean(c[peer] / c[ours] for c in cores):.2f}x")
        print_row(name, [f"{len(paths[ours])}/{len(paths[peer])}", *cells])
    return {name: len(paths[ours]) for name, (ours, _) in pairs(kernels).items()}


def check(counts: dict[str, int]) -> None:
    stored: dict[str, int] = json.loads(COUNTS.read_text())
    faults = [
        f"error: {name}: {count} NEON instructions, and {COUNTS.name} has {stored.get(name, 'none')}"
        for name, count in counts.items()
        if 5 * count >= 6 * stored.get(name, 0)
    ]
    if faults:
        raise SystemExit("\n".join([*faults, "If that is intended, run this with --counts save."]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only the kernels with one of these in their name")
    parser.add_argument("--arch", choices=[each.name for each in ARCHITECTURES])
    parser.add_argument("--library", type=Path, help="a libidct.a for --arch, in place of make's")
    parser.add_argument(
        "--counts",
        choices=["check", "save"],
        help=f"fail if a count of NEON instructions is a fifth above {COUNTS.name}, or store them",
    )
    options = parser.parse_args()
    kernels = [row for row in KERNELS if any(word in row.name for word in options.words or [""])]
    if not kernels:
        parser.error(f"the kernels are: {', '.join(row.name for row in KERNELS)}")
    if options.library and not options.arch:
        parser.error("--library needs --arch")
    if options.counts and (options.words or options.arch != "aarch64"):
        parser.error("--counts needs --arch aarch64, and every kernel")

    for architecture in ARCHITECTURES:
        if options.arch in (None, architecture.name):
            counts = compare(architecture, kernels, options.library or made_library(architecture))
    if options.counts == "check":
        check(counts)
    elif options.counts == "save":
        COUNTS.write_text(json.dumps(counts, indent=2) + "\n")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"error: {error}") from None
