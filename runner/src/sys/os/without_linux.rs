//! What other systems have in place of `linux.rs`, which describes each item.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::AtomicU32;
use std::time::Duration;

pub fn own_program() -> io::Result<PathBuf> {
    std::env::current_exe()
}

/// A host ends by itself when its input does, and on Windows every child ends with its job.
pub fn end_with_runner(_: &mut Command) {}

/// POSIX has no call for this, so times are noisier.
#[cfg(unix)]
pub fn stay_on_one_cpu() {}

/// On macOS and Windows, a library is bound to its own symbols when it is linked.
pub fn overriding_files() -> io::Result<Vec<PathBuf>> {
    Ok(Vec::new())
}

#[cfg(unix)]
pub(super) fn own_symbols_first() -> i32 {
    0
}

/// There is none, so hosts are reached through pipes.
pub enum SharedMemory {}

impl SharedMemory {
    pub fn new(_: usize) -> io::Result<Option<(Self, File)>> {
        Ok(None)
    }

    pub fn write(&mut self, _: usize, _: &[u8]) {}

    pub fn read(&self, _: usize, _: &mut [u8]) {}

    pub fn word(&self, _: usize) -> &AtomicU32 {
        match *self {}
    }

    pub fn announce(&self, _: usize) {}

    pub fn await_change(&self, _: usize, _: u32, _: Duration) {}
}
