//! What only Linux offers. The runner works without it; see `without_linux.rs`.

use std::fs::{self, File};
use std::io;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::AtomicU32;
use std::time::Duration;

use libloading::os::unix::Library;
use memmap2::MmapRaw;
use rustix::fs::{MemfdFlags, memfd_create};
use rustix::process::{Signal, set_parent_process_death_signal};
use rustix::thread::{CpuSet, futex, sched_getcpu, sched_setaffinity};

/// This still leads to our own program if its file is replaced while we run.
pub fn own_program() -> io::Result<PathBuf> {
    Ok("/proc/self/exe".into())
}

/// Makes a child end even if the runner is killed. Starting it then takes a fork, which is slower.
pub fn end_with_runner(command: &mut Command) {
    // SAFETY: it is a plain system call, which may be made between fork and exec.
    unsafe { command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?)) };
}

/// Keeps this thread, and the processes that it starts, on one CPU, since CPUs differ in speed.
pub fn stay_on_one_cpu() {
    let mut cpus = CpuSet::new();
    cpus.set(sched_getcpu());
    // Where this is refused, the times are only noisier.
    let _ = sched_setaffinity(None, &cpus);
}

/// A preloaded sanitizer forbids the loader to prefer a library's own symbols to the system's.
fn is_sanitizer_preloaded() -> bool {
    // SAFETY: the address is not used.
    unsafe { Library::this().get::<*const ()>(b"__sanitizer_print_stack_trace") }.is_ok()
}

/// Files whose symbols win over a plugin's own.
pub fn overriding_files() -> io::Result<Vec<PathBuf>> {
    let maps = is_sanitizer_preloaded().then(|| fs::read_to_string("/proc/self/maps"));
    let maps = maps.transpose()?.unwrap_or_default();
    let code = maps.lines().filter(|line| line.contains(" r-xp "));
    Ok(code.filter_map(|line| Some(line[line.find('/')?..].into())).collect())
}

/// The flag of `dlopen` that makes a library's own symbols win, where that is allowed.
pub(super) fn own_symbols_first() -> i32 {
    #[cfg(target_env = "gnu")]
    if !is_sanitizer_preloaded() {
        return libc::RTLD_DEEPBIND;
    }
    0
}

/// Memory that a child maps too. The child may write to it at any time, so bytes are copied in and
/// out, and only atomic words are lent.
pub struct SharedMemory(MmapRaw);

impl SharedMemory {
    /// The memory and a file for the child to map, if this system can share memory.
    pub fn new(bytes: usize) -> io::Result<Option<(Self, File)>> {
        let file = File::from(memfd_create("idct-blocks", MemfdFlags::CLOEXEC)?);
        file.set_len(bytes as u64)?;
        Ok(Some((Self(MmapRaw::map_raw(&file)?), file)))
    }

    fn start_of(&self, offset: usize, length: usize) -> *mut u8 {
        assert!(offset <= self.0.len() && length <= self.0.len() - offset);
        self.0.as_mut_ptr().wrapping_add(offset)
    }

    pub fn write(&mut self, offset: usize, bytes: &[u8]) {
        // SAFETY: the range is within the mapping, and nothing in it is borrowed.
        unsafe { self.start_of(offset, bytes.len()).copy_from(bytes.as_ptr(), bytes.len()) }
    }

    pub fn read(&self, offset: usize, bytes: &mut [u8]) {
        // SAFETY: the range is within the mapping, and any bytes will do.
        unsafe { self.start_of(offset, bytes.len()).copy_to(bytes.as_mut_ptr(), bytes.len()) }
    }

    pub fn word(&self, offset: usize) -> &AtomicU32 {
        assert!(offset.is_multiple_of(4));
        // SAFETY: the word is aligned, and within a mapping that lives as long as `self`.
        unsafe { AtomicU32::from_ptr(self.start_of(offset, 4).cast()) }
    }

    /// Wakes a process that waits for this word to change.
    pub fn announce(&self, offset: usize) {
        let _ = futex::wake(self.word(offset), futex::Flags::empty(), 1);
    }

    /// Waits while the word is `value`, up to `limit`. It may return early.
    pub fn await_change(&self, offset: usize, value: u32, limit: Duration) {
        let limit = limit.try_into().ok();
        let _ = futex::wait(self.word(offset), futex::Flags::empty(), value, limit.as_ref());
    }
}
