//! The user's compilers. CC, CXX and their flags mean what they mean to Make.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::arguments::{lists_headers, select, starts_with_any};
use super::binary::Language;
use crate::sys::os;
use crate::sys::process::{Ending, Lifetime, Process};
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
    language: &'static str,
    /// With any wrapper before it, and any arguments after it.
    pub program: Vec<String>,
    /// Our defaults, the environment's, and then those after `--`.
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
    /// Its temporary files go into `folder`.
    pub fn find(language: Language, folder: &'a Path, more_flags: &[String]) -> Result<Self> {
        let (language, variable, usual, flags_variable) = match language {
            Language::Cpp => ("c++", "CXX", os::USUAL_COMPILERS[1], "CXXFLAGS"),
            _ => ("c", "CC", os::USUAL_COMPILERS[0], "CFLAGS"),
        };
        let mut program = words_of(variable)?;
        match program.first() {
            None => program.push(usual.into()),
            Some(first) if first.contains('=') => program.insert(0, "env".into()),
            Some(_) => {}
        }
        let name = Path::new(&program[0]).file_stem().unwrap_or_default().to_ascii_lowercase();
        ensure!(
            name != "cl" && name != "clang-cl",
            "{variable} must take GCC's options, as MinGW's gcc does; or build a DLL, and test that"
        );
        let is_given = |rivals| program.iter().any(|word| starts_with_any(word, rivals));
        let defaults = DEFAULTS.iter().filter(|it| !is_given(it.1)).map(|it| it.0.into()).collect();
        let given = [words_of(flags_variable)?, words_of("CPPFLAGS")?].concat();
        let flags = [defaults, select(&given, &|flag| !lists_headers(flag)), more_flags.into()];
        Ok(Self { language, program, flags: flags.concat(), folder })
    }

    pub fn command(&self, flags: &[String]) -> Command {
        let mut command = Command::new(&self.program[0]);
        command.args(&self.program[1..]).args(flags);
        command.env("TMPDIR", self.folder).stdin(Stdio::null());
        command
    }

    /// Those that choose the CPU and the system. They alone apply to our own code, which a user's
    /// macros, language standard or sanitizer could break.
    pub fn machine_flags(&self) -> Vec<String> {
        let cpu = ["-m", "-target", "--target", "-arch", "-EB", "-EL"];
        let tools = ["--sysroot", "-isysroot", "--gcc-", "-B", "-fuse-ld"];
        let chooses = |flag: &str| starts_with_any(flag, &cpu) || starts_with_any(flag, &tools);
        select(&self.flags, &|flag| chooses(flag) && !flag.starts_with("-masm"))
    }

    /// Runs a [`Self::command`], and returns what it printed. `failure` says what went wrong if not.
    pub fn run(&self, command: &mut Command, failure: &str) -> Result<String> {
        let mut process = Process::spawn(command, Lifetime::Finite).with_context(|| {
            format!("cannot run the compiler `{}` (install it, or set CC or CXX)", self.program[0])
        })?;
        let ending = process.wait(Duration::MAX);
        let output = process.output();
        ensure!(ending == Some(Ending::Exited(0)), "{failure}:\n{output}");
        Ok(output)
    }

    /// Its version, and all that it is given besides files.
    pub fn describe(&self) -> Result<String> {
        let version = self.run(self.command(&[]).arg("--version"), "the compiler does not work")?;
        let program = if self.program.len() > 1 { &self.program[..] } else { &[] };
        let words = shell_command(program.iter().chain(&self.flags));
        Ok(format!("{} {words}", version.lines().next().unwrap_or_default()))
    }

    /// Where it finds headers by itself. A folder that the user names is never one of these, even
    /// with `-isystem`.
    pub fn system_folders(&self) -> Vec<PathBuf> {
        let mut command = self.command(&self.machine_flags());
        command.env_remove("CPATH").env_remove("C_INCLUDE_PATH").env_remove("CPLUS_INCLUDE_PATH");
        command.args(["-E", "-Wp,-v", "-x", self.language, "-"]);
        let output = self.run(&mut command, "").unwrap_or_default();
        let is_named = |folder: &&str| self.program.iter().any(|word| word.ends_with(folder));
        let folders = output.lines().filter_map(|line| line.strip_prefix(' '));
        folders.filter(|it| !is_named(it)).filter_map(|it| fs::canonicalize(it).ok()).collect()
    }

    /// Where it finds a library by itself. It gives back the bare name of one that it does not find.
    pub fn system_library(&self, name: &str) -> Option<PathBuf> {
        let question = format!("-print-file-name={name}");
        let answer = self.run(self.command(&self.machine_flags()).arg(question), "").ok()?;
        (answer != name).then(|| answer.into())
    }
}
