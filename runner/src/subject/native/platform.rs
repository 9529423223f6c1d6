//! The CPU and the system that machine code is for, and how to run it here.

use std::fmt;

use anyhow::{Context, Result, bail, ensure};
use object::read::macho::{FatArch, MachOFatFile32};
use object::{Architecture, BinaryFormat, Object, ObjectSection};

use super::HOST_OBJECT;
use crate::sys::terminal::own_command_with;

/// Arm's build attribute `Tag_CPU_arch_profile`, with the value for a microcontroller.
const CORTEX_M: [u8; 2] = [7, b'M'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Platform {
    architecture: Architecture,
    is_little_endian: bool,
    pub system: System,
}

/// The system that a file is for, which need not be the runner's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    Linux,
    Windows,
    Mac,
}

impl Platform {
    pub fn of(file: &object::File) -> Result<Self> {
        let system = match file.format() {
            BinaryFormat::Elf => System::Linux,
            BinaryFormat::Pe | BinaryFormat::Coff => System::Windows,
            BinaryFormat::MachO => System::Mac,
            format => bail!(
                "it is for another operating system ({format:?}); run it there as a filter, with exec:COMMAND"
            ),
        };
        let attributes = file.section_by_name(".ARM.attributes").and_then(|it| it.data().ok());
        ensure!(
            !attributes.unwrap_or_default().windows(2).any(|pair| pair == CORTEX_M),
            "it is for a Cortex-M, which has no operating system for --run-with; link it into a filter and run that under qemu with exec:COMMAND, as docs/recipes.md shows"
        );
        let (architecture, is_little_endian) = (file.architecture(), file.is_little_endian());
        Ok(Self { architecture, is_little_endian, system })
    }

    fn ours() -> Result<Self> {
        Self::of(&object::File::parse(HOST_OBJECT).context("cannot read our own host")?)
    }

    /// The type behind `ptrdiff_t`.
    pub fn offset_type(self) -> &'static str {
        match self.architecture.address_size().map(|size| size.bytes()) {
            Some(4) => "int",
            _ if self.system == System::Windows => "long long",
            _ => "long",
        }
    }

    /// Debian's name for its cross compiler's target, and what runs its code.
    fn tools(self) -> (&'static str, String) {
        use {Architecture::*, System::*};
        let (triple, cpu) = match (self.system, self.architecture, self.is_little_endian) {
            (Windows, I386, _) => return ("i686-w64-mingw32", "wine".into()),
            (Windows, ..) => return ("x86_64-w64-mingw32", "wine".into()),
            (Linux, Aarch64, true) => ("aarch64-linux-gnu", "aarch64"),
            (Linux, Arm, true) => ("arm-linux-gnueabihf", "arm"),
            (Linux, I386, _) => ("i686-linux-gnu", "i386"),
            (Linux, X86_64, _) => ("x86_64-linux-gnu", "x86_64"),
            (Linux, S390x, _) => ("s390x-linux-gnu", "s390x"),
            (Linux, Riscv64, _) => ("riscv64-linux-gnu", "riscv64"),
            (Linux, PowerPc64, true) => ("powerpc64le-linux-gnu", "ppc64le"),
            (Linux, PowerPc64, false) => ("powerpc64-linux-gnu", "ppc64"),
            (Linux, PowerPc, false) => ("powerpc-linux-gnu", "ppc"),
            (Linux, Mips, true) => ("mipsel-linux-gnu", "mipsel"),
            (Linux, Mips, false) => ("mips-linux-gnu", "mips"),
            _ => ("TRIPLE", "CPU"),
        };
        (triple, format!("qemu-{cpu} -L /usr/{triple}"))
    }

    /// The error shows the command to type.
    pub fn check_is_ours(self) -> Result<()> {
        let ours = Self::ours()?;
        if self == ours {
            return Ok(());
        }
        let what = if self.system == ours.system { "architecture" } else { "operating system" };
        let message = format!(
            "it is for another {what} ({self}, and this machine is {ours}); give --run-with an emulator or a remote shell, or use a filter with exec:COMMAND"
        );
        ensure!(ours.system == System::Linux && self.system != System::Mac, message);
        let (triple, runner) = self.tools();
        let command = own_command_with(Some("idct-runner"), ["--run-with", &runner]);
        bail!("{message}. For example:\nCC={triple}-gcc CXX={triple}-g++ {command}")
    }

    pub fn check_compiler(self, builds_for: Self) -> Result<()> {
        ensure!(
            self == builds_for,
            "it is for {self}, but the C compiler builds for {builds_for}; set CC and CXX for one CPU, as in CC={0}-gcc CXX={0}-g++",
            self.tools().0
        );
        Ok(())
    }
}

/// Of a universal file from macOS, the part for this CPU, or else the first.
pub fn part_for_this_cpu(bytes: &[u8]) -> Option<&[u8]> {
    let parts = MachOFatFile32::parse(bytes).ok()?.arches();
    let ours = Platform::ours().ok()?.architecture;
    parts.iter().find(|part| part.architecture() == ours).or(parts.first())?.data(bytes).ok()
}

impl fmt::Display for Platform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let system = ["", " Windows", " macOS"][self.system as usize];
        write!(f, "{}{system}", format!("{:?}", self.architecture).to_lowercase())
    }
}
