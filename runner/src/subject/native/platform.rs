//! The CPU and the system that machine code is for, and how to run it here.

use std::fmt;
use std::fs::File;

use anyhow::{Context, Result, bail, ensure};
use object::{Architecture, BinaryFormat, Object};

use crate::sys::os;
use crate::sys::terminal::shell_command;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Platform {
    architecture: Architecture,
    is_little_endian: bool,
    pub is_windows: bool,
}

impl Platform {
    pub fn of<'a>(file: &impl Object<'a>, format: BinaryFormat) -> Result<Self> {
        let is_windows = matches!(format, BinaryFormat::Pe | BinaryFormat::Coff);
        ensure!(
            is_windows || format == BinaryFormat::Elf,
            "it is for another operating system ({format:?}); run it there as a filter, with exec:COMMAND"
        );
        Ok(Self {
            architecture: file.architecture(),
            is_little_endian: file.is_little_endian(),
            is_windows,
        })
    }

    /// The type behind `ptrdiff_t`.
    pub fn offset_type(self) -> &'static str {
        match self.architecture.address_size().map(|size| size.bytes()) {
            Some(4) => "int",
            _ if self.is_windows => "long long",
            _ => "long",
        }
    }

    /// Debian's name for its cross compiler's target, and what runs its code.
    fn tools(self) -> (&'static str, String) {
        let (triple, emulator) = match (self.architecture, self.is_little_endian) {
            (Architecture::I386, _) if self.is_windows => {
                return ("i686-w64-mingw32", "wine".into());
            }
            _ if self.is_windows => return ("x86_64-w64-mingw32", "wine".into()),
            (Architecture::Aarch64, true) => ("aarch64-linux-gnu", "aarch64"),
            (Architecture::Arm, true) => ("arm-linux-gnueabihf", "arm"),
            (Architecture::I386, _) => ("i686-linux-gnu", "i386"),
            (Architecture::X86_64, _) => ("x86_64-linux-gnu", "x86_64"),
            (Architecture::S390x, _) => ("s390x-linux-gnu", "s390x"),
            (Architecture::Riscv64, _) => ("riscv64-linux-gnu", "riscv64"),
            (Architecture::PowerPc64, true) => ("powerpc64le-linux-gnu", "ppc64le"),
            (Architecture::PowerPc64, false) => ("powerpc64-linux-gnu", "ppc64"),
            (Architecture::PowerPc, false) => ("powerpc-linux-gnu", "ppc"),
            (Architecture::Mips, true) => ("mipsel-linux-gnu", "mipsel"),
            (Architecture::Mips, false) => ("mips-linux-gnu", "mips"),
            _ => ("TRIPLE", "CPU"),
        };
        (triple, format!("qemu-{emulator} -L /usr/{triple}"))
    }

    /// The error shows the command to type.
    pub fn check_is_ours(self) -> Result<()> {
        let program = os::own_program().and_then(File::open);
        let program = object::ReadCache::new(program.context("cannot read our own program")?);
        let program = object::File::parse(&program)?;
        let ours = Self::of(&program, program.format())?;
        if self == ours {
            return Ok(());
        }
        let (triple, runner) = self.tools();
        let mut words: Vec<_> =
            std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
        words[0] = "idct-runner".into();
        let end = words.iter().position(|word| word == "--").unwrap_or(words.len());
        words.splice(end..end, ["--run-with".into(), runner]);
        let what = if self.is_windows { "operating system" } else { "architecture" };
        bail!(
            "it is for another {what} ({self}, and this machine is {ours}); give --run-with an emulator or a remote shell, or use a filter with exec:COMMAND. For example:\nCC={triple}-gcc CXX={triple}-g++ {}",
            shell_command(&words)
        )
    }

    /// Only `CXX` can have compiled a source for another CPU than `CC` builds for.
    pub fn check_compiler(self, builds_for: Self, is_source: bool) -> Result<()> {
        ensure!(
            self == builds_for || !is_source,
            "CXX builds for {self}, but CC for {builds_for}; set both for one CPU, as in CC={0}-gcc CXX={0}-g++",
            if self.check_is_ours().is_ok() { builds_for } else { self }.tools().0
        );
        ensure!(
            self == builds_for,
            "it is for {self}, but the C compiler builds for {builds_for}; name another, as in CC={}-gcc",
            self.tools().0
        );
        Ok(())
    }
}

impl fmt::Display for Platform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let system = if self.is_windows { " Windows" } else { "" };
        write!(f, "{}{system}", format!("{:?}", self.architecture).to_lowercase())
    }
}
