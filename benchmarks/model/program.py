"""Links libidct and its peers into one static program."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from blocks import BLOCKS, samples_of
from kernels import Call

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
PEER_PACKAGES = ["libavcodec-dev", "libjpeg62-turbo-dev"]


@dataclass(frozen=True)
class Architecture:
    name: str
    debian_name: str
    emulator: tuple[str, ...]
    # As llvm-mca names them.
    cores: tuple[str, ...]

    def tool(self, name: str) -> str:
        return f"{self.name}-linux-gnu-{name}"

    def is_native(self) -> bool:
        return self.name == os.uname().machine


ARCHITECTURES = [
    Architecture(
        "aarch64", "arm64", ("qemu-aarch64",), ("neoverse-n1", "neoverse-v2", "cortex-a55")
    ),
    # qemu has no AVX-512, so the library chooses its AVX2 paths.
    Architecture("x86_64", "amd64", ("qemu-x86_64", "-cpu", "max"), ("skylake", "icelake-client")),
]


def run(*command: str | Path, cwd: Path | None = None) -> bytes:
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE).stdout


def made_library(architecture: Architecture) -> Path:
    """The archive that `make install` would install."""
    if architecture.is_native():
        run("make", "--silent", "lib", cwd=ROOT)
        return TARGET / "dist/libidct.a"
    triple = f"{architecture.name}-unknown-linux-gnu"
    tools = {"CC": "gcc", "AR": "ar", "OBJCOPY": "objcopy"}
    settings = [f"{variable}={architecture.tool(tool)}" for variable, tool in tools.items()]
    run("make", "--silent", "lib", f"CARGO_BUILD_TARGET={triple}", *settings, cwd=ROOT)
    return TARGET / triple / "dist/libidct.a"


def fetched_peers(architecture: Architecture) -> list[Path]:
    """Debian's static archives. If they are not installed, apt fetches them into target/."""
    folder = ROOT / "target/model-peers" / architecture.debian_name
    for root in Path("/"), folder:
        libraries = root / f"usr/lib/{architecture.name}-linux-gnu"
        archives = [libraries / "libavcodec.a", libraries / "libjpeg.a"]
        if all(archive.exists() for archive in archives):
            return archives
    (folder / "lists/partial").mkdir(parents=True, exist_ok=True)
    settings = {
        "APT::Architecture": architecture.debian_name,
        "APT::Architectures": architecture.debian_name,
        "Dir::State::Lists": folder / "lists",
        "Dir::State::Status": os.devnull,
        "Dir::Cache": folder,
    }
    apt = ["apt-get", "-qq", *(f"-o{name}={value}" for name, value in settings.items())]
    run(*apt, "update")
    run(*apt, "download", *PEER_PACKAGES, cwd=folder)
    for package in folder.glob("*.deb"):
        run("dpkg-deb", "--extract", package, folder)
    return archives


def cases(calls: list[Call]) -> str:
    """The text of cases.h."""
    peers = {name for call in calls for name in re.findall(r"\b(?:ff|jsimd)_\w+", call.code)}
    lines = [f"void {name}();" for name in sorted(peers)]
    for n, call in enumerate(calls):
        lines += [
            f"static void fill{n}(int i) {{ {call.fill}; }}",
            f"static void run{n}(void) {{ {call.code}; }}",
            f"static int result{n}(int i) {{ return {call.result}; }}",
        ]
    lines += ["static const struct call calls[] = {"]
    lines += [f"{{fill{n}, run{n}, result{n}}}," for n in range(len(calls))]
    lines += ["};", "static const struct input inputs[] = {"]
    for block in BLOCKS.values():
        lines += [str([block, samples_of(block)]).replace("[", "{").replace("]", "}") + ","]
    return "\n".join([*lines, "};", ""])


def link(architecture: Architecture, calls: list[Call], library: Path, folder: Path) -> Path:
    (folder / "cases.h").write_text(cases(calls))
    program = folder / "harness"
    flags = ["-std=gnu11", "-O2", "-Wall", "-Wextra", "-Werror", "-static", "-fno-pie"]
    flags += [f"-I{folder}", f"-I{ROOT / 'include'}", f"-o{program}"]
    run(architecture.tool("gcc"), *flags, HERE / "harness.c", library, *fetched_peers(architecture))
    return program
