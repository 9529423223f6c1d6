//! Leaves no process and no temporary file behind, also when the runner is interrupted.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::os::{self, Group};

/// That of any Rust program.
const PANIC_STATUS: i32 = 101;

pub struct Registry {
    pub groups: Vec<Arc<Group>>,
    paths: Vec<PathBuf>,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry { groups: Vec::new(), paths: Vec::new() });

/// After an interrupt this never returns, so nothing new is started and no report is written.
pub fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn on_interrupt_or_panic() -> io::Result<()> {
    let print = std::panic::take_hook();
    // A release build does not unwind, so nothing would be dropped.
    std::panic::set_hook(Box::new(move |panic| {
        print(panic);
        clean_up();
        std::process::exit(PANIC_STATUS);
    }));
    os::handle_signals(clean_up)
}

fn clean_up() {
    let registry = registry();
    registry.groups.iter().for_each(|group| group.kill());
    registry.paths.iter().for_each(|path| remove(path));
    std::mem::forget(registry);
}

/// It may take several attempts. After an interrupt other threads go on adding files, and on
/// Windows a program cannot be removed until the process that was killed has gone.
fn remove(path: &Path) {
    const MOST_ATTEMPTS: usize = 1000;
    for _ in 0..MOST_ATTEMPTS {
        let result = if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
        match result.map_err(|error| error.kind()) {
            Ok(()) | Err(io::ErrorKind::NotFound) => return,
            Err(io::ErrorKind::DirectoryNotEmpty) => {}
            Err(_) => std::thread::sleep(Duration::from_millis(2)),
        }
    }
}

/// A file or folder that is removed when dropped, unless it has been renamed by then.
pub struct Temporary {
    pub path: PathBuf,
}

impl Temporary {
    /// Takes charge of the path that `create` makes.
    pub fn new(create: impl FnOnce() -> io::Result<PathBuf>) -> io::Result<Self> {
        let mut registry = registry();
        let path = create()?;
        registry.paths.push(path.clone());
        Ok(Self { path })
    }

    /// A new folder under `TMPDIR`.
    pub fn folder() -> io::Result<Self> {
        Self::new(|| Ok(tempfile::Builder::new().prefix("idct-runner-").tempdir()?.keep()))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut registry = registry();
        remove(&self.path);
        registry.paths.retain(|path| *path != self.path);
    }
}
