//! `--run-with`: the command that starts a host elsewhere.

use std::ffi::OsStr;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::sys::os;
use crate::sys::process::{Capture, Ending, Process, with_output};
use crate::sys::terminal::posix_word;

const LONGEST_COPY: Duration = Duration::from_secs(120);

pub struct RunWith {
    command: String,
    /// The folder that we made there, if it does not see our files.
    folder: Option<String>,
}

impl RunWith {
    pub fn new(command: &str) -> Self {
        Self { command: command.into(), folder: None }
    }

    /// The command with one more argument: a program, or for a remote shell a command line.
    pub fn running(&self, argument: impl AsRef<OsStr>) -> Command {
        os::shell(self.command.trim(), Some(argument.as_ref()))
    }

    /// Copies a file through a remote shell into a folder named `name`, and returns its path there.
    pub fn send(&mut self, file: &Path, name: &Path) -> Result<PathBuf> {
        let folder = format!("/tmp/{}.remote", name.display());
        let path = format!("{folder}/{}", file.file_name().unwrap_or_default().display());
        let create = match self.folder {
            Some(_) => String::new(),
            None => format!("mkdir -m 700 {} && ", posix_word(&folder)),
        };
        let mut command =
            self.running(format!("{create}cat >{0} && chmod +x {0}", posix_word(&path)));
        command.stdin(File::open(file)?);
        run(command).context("cannot copy the host through the command of --run-with")?;
        self.folder = Some(folder);
        Ok(path.into())
    }
}

fn run(command: Command) -> Result<()> {
    let mut process = Process::spawn(command, Capture::BothStreams)?;
    let ending = process.wait(LONGEST_COPY).unwrap_or(Ending::Hung(LONGEST_COPY));
    ensure!(ending == Ending::Exited(0), with_output(format!("it {ending}"), &process.output()));
    Ok(())
}

impl Drop for RunWith {
    fn drop(&mut self) {
        if let Some(folder) = &self.folder {
            let mut command = self.running(format!("rm -rf {}", posix_word(folder)));
            command.stdin(Stdio::null());
            // A board that has gone away must not take the verdict with it.
            let _ = run(command);
        }
    }
}
