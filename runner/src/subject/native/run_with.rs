//! `--run-with`: the command that starts a host elsewhere.

use std::ffi::OsStr;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::sys::os;
use crate::sys::process::{Ending, Lifetime, Process, with_output};
use crate::sys::terminal::posix_word;

const LONGEST_COPY: Duration = Duration::from_secs(120);

/// The command with one more argument: a program, or for a remote shell a command line.
pub fn command(run_with: &str, argument: impl AsRef<OsStr>) -> Command {
    os::shell(run_with.trim(), Some(argument.as_ref()))
}

/// A folder behind a remote shell that does not see our files. It is removed when dropped.
pub struct RemoteFolder {
    shell: String,
    path: String,
}

impl RemoteFolder {
    /// It is named after a folder of ours.
    pub fn create(shell: &str, local: &Path) -> Result<Self> {
        let path = format!("/tmp/{}.remote", local.file_name().unwrap_or_default().display());
        run(shell, format!("mkdir -m 700 {}", posix_word(&path)), Stdio::null())?;
        Ok(Self { shell: shell.into(), path })
    }

    /// Copies a file into it, and returns its path there.
    pub fn send(&self, file: &Path) -> Result<PathBuf> {
        let path = format!("{}/{}", self.path, file.file_name().unwrap_or_default().display());
        let copy = format!("cat >{0} && chmod +x {0}", posix_word(&path));
        run(&self.shell, copy, File::open(file)?.into())
            .context("cannot copy the host through the command of --run-with")?;
        Ok(path.into())
    }
}

impl Drop for RemoteFolder {
    fn drop(&mut self) {
        // A board that has gone away must not take the verdict with it.
        let _ = run(&self.shell, format!("rm -rf {}", posix_word(&self.path)), Stdio::null());
    }
}

fn run(shell: &str, line: String, input: Stdio) -> Result<()> {
    let mut process = Process::spawn(command(shell, line).stdin(input), Lifetime::Finite)?;
    let ending = process.wait(LONGEST_COPY).unwrap_or(Ending::Hung(LONGEST_COPY));
    ensure!(ending == Ending::Exited(0), with_output(format!("it {ending}"), &process.output()));
    Ok(())
}
