"""Traces each call under qemu, and gives its instructions to llvm-mca's model of a core."""

import re
import struct
from itertools import groupby
from pathlib import Path

from program import Architecture, run

# The model runs each call this often in a row, so that calls overlap as they do in a decoder.
REPEATS = 30

# llvm-mca would charge 100 cycles for a call, since it cannot see what is called.
CALL_OR_RETURN = re.compile(r"(b|bl|br|blr|ret|retq|callq|jmpq?)(\s|$)")


def records(output: bytes) -> list[tuple[int, ...]]:
    """For each case of the harness, its picoseconds and then its 64 results."""
    return list(struct.iter_unpack("<65i", output))


def disassemble(program: Path, addresses: set[int]) -> dict[int, str]:
    span = [f"--start-address={min(addresses)}", f"--stop-address={max(addresses) + 16}"]
    listing = run("llvm-objdump-19", "--disassemble", "--no-show-raw-insn", *span, program).decode()
    instructions = {}
    for address, text in re.findall(r"^ *([0-9a-f]+): *\t(.*)", listing, re.MULTILINE):
        if int(address, 16) in addresses:
            text = re.sub(r"0x[0-9a-f]+ <.*", "target", re.split(r"\s# |//", text)[0]).strip()
            instructions[int(address, 16)] = "nop" if CALL_OR_RETURN.match(text) else text
    return instructions


def trace(architecture: Architecture, program: Path) -> tuple[list[list[str]], list[list[int]]]:
    """The instructions that each case executes, and its results."""
    log = program.with_suffix(".log")
    output = run(*architecture.emulator, "-singlestep", "-d", "exec,nochain", "-D", log, program)
    steps = re.findall(r"^Trace .*?\[\w+/(\w+)/.*\] ?(.*)", log.read_text(), re.MULTILINE)
    stretches = groupby(steps, lambda step: step[1] == "traced")
    # The stretches go round in fours: main, the first half of `traced`, the call, the second half.
    paths = [[int(step[0], 16) for step in stretch] for _, stretch in stretches][2::4]
    instructions = disassemble(program, {address for path in paths for address in path})
    results = [list(record[1:]) for record in records(output)]
    if len(paths) != len(results):
        raise SystemExit(f"error: qemu's log has {len(paths)} calls, not {len(results)}")
    return [[instructions[address] for address in path] for path in paths], results


def cycles(
    architecture: Architecture, core: str, paths: list[list[str]], folder: Path
) -> list[float]:
    """The modelled cycles of each path."""
    distinct = list(dict.fromkeys("\n".join(path) for path in paths))
    source = folder / "paths.s"
    source.write_text("".join(f"# LLVM-MCA-BEGIN\n{text}\n# LLVM-MCA-END\n" for text in distinct))
    options = [f"-mtriple={architecture.name}", f"-mcpu={core}", f"-iterations={REPEATS}"]
    report = run("llvm-mca-19", *options, "-all-views=false", "-summary-view", source).decode()
    totals = dict(zip(distinct, re.findall(r"Total Cycles: +(\d+)", report), strict=True))
    return [int(totals["\n".join(path)]) / REPEATS for path in paths]
