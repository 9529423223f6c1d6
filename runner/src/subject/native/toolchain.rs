//! The user's compilers. CC, CXX and their flags mean what they mean to Make.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::arguments::without_dependency_flags;
use super::binary::Language;
use crate::sys::os;
use crate::sys::process::{Capture, Ending, Process};
use crate::sys::terminal::shell_command;

/// Every variable that changes what is built.
pub const VARIABLES: [&str; 5] = ["CC", "CXX", "CPPFLAGS", "CFLAGS", "CXXFLAGS"];

/// Each is left out if the compiler's own words start with one of the prefixes. Sections let the
/// linker drop code that refers to parts of a codec that are not here.
const DEFAULTS: [(&str, &[&str]); 4] = [
    ("-O2", &["-O"]),
    ("-ffunction-sections", &[]),
    ("-fdata-sections", &[]),
    ("-fPIC", &["-fno-pi", "-fno-PI"]),
];

pub struct Compiler<'a> {
    language: Language,
    /// With any wrapper before it, and any arguments after it.
    program: Vec<String>,
    /// Our defaults, and then the environment's.
    pub flags: Vec<String>,
    folder: &'a Path,
}

fn words_of(variable: &str) -> Result<Vec<String>> {
    let Some(value) = std::env::var_os(variable).filter(|value| !value.is_empty()) else {
        return Ok(Vec::new());
    };
    let text = value.to_str().with_context(|| format!("{variable} is not UTF-8"))?;
    os::expand_words(text).with_context(|| format!("the shell cannot read {variable}"))
}

impl<'a> Compiler<'a> {
    /// Everything that it writes goes into `folder`.
    pub fn find(language: Language, folder: &'a Path) -> Result<Self> {
        let (variable, usual, flags_variable) = match language {
            Language::C => ("CC", os::USUAL_COMPILERS[0], "CFLAGS"),
            Language::Cpp => ("CXX", os::USUAL_COMPILERS[1], "CXXFLAGS"),
        };
        let mut program = words_of(variable)?;
        match program.first() {
            None => program.push(usual.into()),
            Some(first) if first.contains('=') => program.insert(0, "env".into()),
            Some(_) => {}
        }
        let name = Path::new(&program[0]).file_stem().unwrap_or_default();
        if name.eq_ignore_ascii_case("cl") || name.eq_ignore_ascii_case("clang-cl") {
            bail!(
                "{variable} must take GCC's options, as MinGW's gcc does; or build a DLL, and test that"
            );
        }
        let is_given = |prefix: &&str| program.iter().any(|word| word.starts_with(prefix));
        let defaults = DEFAULTS.iter().filter(|(_, rivals)| !rivals.iter().any(is_given));
        let mut flags: Vec<_> = defaults.map(|(flag, _)| flag.to_string()).collect();
        flags.extend(without_dependency_flags(
            &[words_of(flags_variable)?, words_of("CPPFLAGS")?].concat(),
        ));
        Ok(Self { language, program, flags, folder })
    }

    /// The same, where `CC` or `CXX` itself holds none of `flags`.
    pub fn without(mut self, flags: &[&str]) -> Self {
        self.program.retain(|word| !flags.contains(&word.as_str()));
        self
    }

    /// The command with none of the flags.
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program[0]);
        command.args(&self.program[1..]).env("TMPDIR", self.folder).stdin(Stdio::null());
        command
    }

    /// Of its flags and `more`, those that choose the CPU and the system. They alone apply to our
    /// own code, which a user's macros, language standard or sanitizer could break.
    pub fn machine_flags<'b>(&'b self, more: &'b [String]) -> Vec<&'b String> {
        const WITH_VALUE: [&str; 6] =
            ["-target", "-arch", "--sysroot", "-isysroot", "-B", "-mllvm"];
        const PREFIXES: [&str; 8] =
            ["-m", "--target", "--sysroot", "--gcc-", "-B", "-EB", "-EL", "-fuse-ld"];
        let (mut chosen, mut flags) = (Vec::new(), self.flags.iter().chain(more));
        while let Some(flag) = flags.next() {
            if WITH_VALUE.contains(&flag.as_str()) {
                chosen.extend([flag].into_iter().chain(flags.next()));
            } else if PREFIXES.iter().any(|prefix| flag.starts_with(prefix))
                && !flag.starts_with("-masm")
            {
                chosen.push(flag);
            }
        }
        chosen
    }

    /// Runs a [`Self::command`], and returns what it printed. `failure` says what went wrong if not.
    pub fn run(&self, command: Command, failure: &str) -> Result<String> {
        let mut process = Process::spawn(command, Capture::BothStreams).with_context(|| {
            format!("cannot run the compiler `{}` (install it, or set CC or CXX)", self.program[0])
        })?;
        let ending = process.wait(Duration::MAX);
        let output = process.output();
        if ending != Some(Ending::Exited(0)) {
            bail!("{failure}:\n{output}");
        }
        Ok(output)
    }

    /// Its version, and all that it is given besides files.
    pub fn describe(&self, more: &[String]) -> Result<String> {
        let mut command = self.command();
        command.arg("--version");
        let version = self.run(command, "the compiler does not work")?;
        let program = if self.program.len() > 1 { &self.program[..] } else { &[] };
        let words = shell_command(program.iter().chain(&self.flags).chain(more));
        Ok(format!("{} {words}", version.lines().next().unwrap_or_default()))
    }

    /// Where it finds headers by itself. A folder that the user names is never one of these, even
    /// with `-isystem`.
    pub fn system_folders(&self, more: &[String]) -> Vec<PathBuf> {
        let mut command = self.command();
        let language = if self.language == Language::Cpp { "c++" } else { "c" };
        command.args(self.machine_flags(more)).args(["-E", "-Wp,-v", "-x", language, "-"]);
        for variable in ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH"] {
            command.env_remove(variable);
        }
        let output = self.run(command, "").unwrap_or_default();
        let folders = output.lines().filter_map(|line| line.strip_prefix(' '));
        let is_named = |folder: &&str| self.program.iter().any(|word| word.ends_with(folder));
        folders.filter(|folder| !is_named(folder)).flat_map(std::fs::canonicalize).collect()
    }
}
