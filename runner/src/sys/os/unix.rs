//! What Linux and macOS have in common: POSIX.

use std::ffi::OsStr;
use std::fs::{File, Metadata};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};

use anyhow::{Context, Result, ensure};
use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
use rustix::process::{Pid, Resource, Rlimit, Signal, kill_process_group, setrlimit};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

use crate::sys::parallel;
/// A word as the shell must be given it.
pub use crate::sys::terminal::posix_word as quote;

/// Where the loader looks for a library's dependencies.
pub const LIBRARY_PATH: &str =
    if cfg!(target_os = "macos") { "DYLD_LIBRARY_PATH" } else { "LD_LIBRARY_PATH" };

/// The C and the C++ compiler, unless `CC` and `CXX` name others.
pub const USUAL_COMPILERS: [&str; 2] = ["cc", "c++"];

/// A child and its descendants, except those that have left its process group.
pub struct Group(Pid);

impl Group {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        // The child inherits this, so that a crash leaves no core file.
        setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) })?;
        let child = command.process_group(0).spawn()?;
        let group = Self(Pid::from_child(&child));
        Ok((child, group))
    }

    pub fn kill(&self) {
        let _ = kill_process_group(self.0, Signal::KILL);
    }

    /// Lets what is left of it outlive the runner, as a process group does anyway.
    pub fn release(&self) {}
}

/// The signal that ended a process, by the number that a host's relay would give.
pub fn crash_signal(status: ExitStatus) -> Option<i32> {
    status.signal().map(|signal| if signal == libc::SIGBUS { 7 } else { signal })
}

pub fn signal_name(signal: i32) -> Option<&'static str> {
    signal_hook::low_level::signal_name(signal)
}

/// Calls `clean_up` when the runner is told to stop, and then lets the signal end the runner.
pub fn handle_signals(clean_up: fn()) -> io::Result<()> {
    // If it were inherited as ignored, the system would discard the exit status of every child.
    restore_default(libc::SIGCHLD);
    // `nohup` ignores SIGHUP, and that must hold.
    let interrupts = [SIGINT, SIGTERM, SIGQUIT, SIGHUP]
        .into_iter()
        .filter(|&signal| signal != SIGHUP || !is_ignored(signal));
    // Catching SIGXFSZ turns a file-size limit into an ordinary write error.
    let mut signals = Signals::new(interrupts.chain([SIGXFSZ]))?;
    parallel::detach(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            clean_up();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    })
}

/// Rust's handlers would turn a plugin's stack overflow into an abort of their own.
pub fn remove_crash_handlers() {
    restore_default(libc::SIGSEGV);
    restore_default(libc::SIGBUS);
}

fn restore_default(signal: i32) {
    // SAFETY: the default action runs none of our code.
    unsafe { libc::signal(signal, libc::SIG_DFL) };
}

fn is_ignored(signal: i32) -> bool {
    // SAFETY: `sigaction` is plain data, and with a null action the call only reads.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// # Safety
/// The library's constructors run.
pub unsafe fn open_library(path: &Path) -> Result<Library, libloading::Error> {
    // SAFETY: the caller vouches for them.
    unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL | super::own_symbols_first()) }
}

/// A name as a compiler or an archive has it.
pub fn path_from_bytes(name: &[u8]) -> PathBuf {
    OsStr::from_bytes(name).into()
}

/// Lets a program that we linked find its shared libraries. Here the program itself lists their folders.
pub fn find_libraries_in(_folders: &[PathBuf], _: &mut Command) {}

/// Runs a user's command line, with `argument` as one more word.
pub fn shell(line: &str, argument: Option<&OsStr>) -> Command {
    let mut shell = Command::new("/bin/sh");
    match argument {
        Some(argument) => shell.args(["-c", &format!("{line} \"$1\""), "sh"]).arg(argument),
        None => shell.args(["-c", line]),
    };
    shell
}

/// The words of a command line without their quotes. Nothing is expanded.
pub fn split_words(line: &str) -> Vec<String> {
    shlex::split(line).unwrap_or_default()
}

/// Make pastes a variable into a command, so the shell decides where its words end.
pub fn expand_words(text: &str) -> Result<Vec<String>> {
    let output = shell(&format!("printf '%s\\0' '' {text}"), None).stdin(Stdio::null()).output();
    let output = output.context("cannot start the shell")?;
    ensure!(
        output.status.success(),
        "check its quotes: {}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    let words = String::from_utf8(output.stdout)?;
    Ok(words.split_terminator('\0').skip(1).map(String::from).collect())
}

/// What stands before a command to give it a variable.
pub fn assignment(name: &str, value: &str) -> String {
    format!("{name}={} ", quote(value))
}

/// The file that the shell runs for a command's first word, unless it searches `PATH` for that.
pub fn local_program(word: &str) -> Option<PathBuf> {
    word.contains('/').then(|| word.into())
}

/// Whether it is an ordinary file, and not a pipe or a device.
pub fn is_on_disk(file: &File) -> bool {
    file.metadata().is_ok_and(|file| file.is_file())
}

/// When a file was last changed in any way, in the system's own units. Programs cannot set it.
pub fn change_time(file: &Metadata) -> i128 {
    i128::from(file.ctime()) * 1_000_000_000 + i128::from(file.ctime_nsec())
}

/// Whether `path` stands for a stream that the runner was given, and so cannot be replaced.
pub fn is_inherited_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"]
        .iter()
        .any(|prefix| path.starts_with(prefix))
}
