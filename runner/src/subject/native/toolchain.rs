//! The system's compilers, found through `cc`, so that CC, CXX and CFLAGS work as usual.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail};

use super::binary::Language;
use crate::sys::process::{Capture, Ending, Process};
use crate::sys::terminal::shell_command;

const TARGET: &str = env!("IDCT_RUNNER_TARGET");

pub struct Compiler<'a> {
    tool: cc::Tool,
    folder: &'a Path,
}

impl<'a> Compiler<'a> {
    /// Everything that it writes goes into `folder`.
    pub fn find(language: Language, folder: &'a Path) -> Result<Self> {
        let tool = cc::Build::new()
            .cpp(language == Language::Cpp)
            .target(TARGET)
            .host(TARGET)
            .opt_level(2)
            .debug(false)
            .warnings(false)
            .out_dir(folder)
            .inherit_rustflags(false)
            .cargo_metadata(false)
            .cargo_warnings(false)
            .cargo_output(false)
            .emit_rerun_if_env_changed(false)
            .try_get_compiler()
            .context("cannot find a compiler; install one, or set CC or CXX")?;
        Ok(Self { tool, folder })
    }

    /// Without the `-w` that `cc` adds, which would defeat a user's `-Werror`.
    fn flags(&self) -> impl Iterator<Item = &OsString> {
        self.tool.args().iter().filter(|flag| *flag != "-w")
    }

    /// The command with its default flags.
    pub fn command(&self) -> Command {
        let mut command = Command::new(self.tool.path());
        command.args(self.flags());
        command.env("TMPDIR", self.folder).stdin(Stdio::null());
        command
    }

    /// Runs a [`Self::command`], and returns what it printed. `failure` says what went wrong if not.
    pub fn run(&self, command: Command, failure: &str) -> Result<String> {
        let spawned = Process::spawn(command, Capture::BothStreams);
        let mut process = spawned.with_context(|| {
            format!(
                "cannot run the compiler `{}` (install it, or set CC or CXX)",
                self.tool.path().display()
            )
        })?;
        let ending = process.wait(Duration::MAX);
        let output = process.output();
        if ending != Some(Ending::Exited(0)) {
            bail!("{failure}:\n{output}");
        }
        Ok(output)
    }

    /// Its version, and the flags that it compiles with.
    pub fn describe(&self, flags: &[String]) -> Result<String> {
        let mut command = self.command();
        command.arg("--version");
        let version = self.run(command, "the compiler does not work")?;
        let defaults = self.flags().map(|flag| flag.to_string_lossy().into_owned());
        let flags: Vec<_> = defaults.chain(flags.iter().cloned()).collect();
        Ok(format!("{} {}", version.lines().next().unwrap_or_default(), shell_command(&flags)))
    }
}
