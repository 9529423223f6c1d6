//! Leaves no process and no temporary file behind, also when the runner is interrupted.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::process::Pid;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use crate::sys::orphans;

pub struct Registry {
    pub process_groups: Vec<Pid>,
    paths: Vec<PathBuf>,
}

static REGISTRY: Mutex<Registry> =
    Mutex::new(Registry { process_groups: Vec::new(), paths: Vec::new() });

/// After an interrupt this never returns, so nothing new is started and no report is written.
pub fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn on_interrupt() -> io::Result<()> {
    // `nohup` ignores SIGHUP, and that must hold.
    let interrupts = [SIGINT, SIGTERM, SIGQUIT, SIGHUP]
        .into_iter()
        .filter(|&signal| signal != SIGHUP || !is_ignored(signal));
    // Catching SIGXFSZ turns a file-size limit into an ordinary write error.
    let mut signals = Signals::new(interrupts.chain([SIGXFSZ]))?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let registry = registry();
            registry.process_groups.iter().copied().for_each(orphans::kill_command);
            orphans::kill_all();
            registry.paths.iter().for_each(|path| remove(path));
            let _ = emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
    });
    Ok(())
}

fn is_ignored(signal: i32) -> bool {
    // SAFETY: `sigaction` is plain data, and with a null action the call only reads.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

fn remove(path: &Path) {
    // After an interrupt, other threads go on adding files until their folder is gone.
    const MOST_ATTEMPTS: usize = 1000;
    for _ in 0..MOST_ATTEMPTS {
        match fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)) {
            Err(error) if error.kind() == io::ErrorKind::DirectoryNotEmpty => {}
            _ => return,
        }
    }
}

/// A file or folder that is removed when dropped, unless it has been renamed by then.
pub struct Temporary(PathBuf);

impl Temporary {
    /// Takes charge of the path that `create` makes.
    pub fn new(create: impl FnOnce() -> io::Result<PathBuf>) -> io::Result<Self> {
        let mut registry = registry();
        let path = create()?;
        registry.paths.push(path.clone());
        Ok(Self(path))
    }

    /// A new folder under `TMPDIR`.
    pub fn folder() -> io::Result<Self> {
        Self::new(|| Ok(tempfile::Builder::new().prefix("idct-runner-").tempdir()?.keep()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut registry = registry();
        remove(&self.0);
        registry.paths.retain(|path| *path != self.0);
    }
}
