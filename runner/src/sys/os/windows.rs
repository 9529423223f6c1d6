//! Windows. `unix.rs` describes the items that have no comment here.

use std::ffi::OsStr;
use std::fs::{File, Metadata};
use std::io;
use std::os::windows::fs::MetadataExt;
use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::ptr::null;
use std::sync::OnceLock;

use anyhow::Result;
use libloading::os::windows::{LOAD_WITH_ALTERED_SEARCH_PATH, Library};
use windows_sys::Win32::Foundation::{self as status, HANDLE, NTSTATUS};
use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_DISK, GetFileType};
use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;
use windows_sys::Win32::System::Diagnostics::Debug::{
    SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX, SetErrorMode,
};
use windows_sys::Win32::System::JobObjects::{self as jobs, JOBOBJECT_EXTENDED_LIMIT_INFORMATION};
use windows_sys::Win32::System::Threading::{
    CREATE_NEW_PROCESS_GROUP, CREATE_SUSPENDED, GetCurrentProcess, GetCurrentProcessorNumber,
    SetProcessAffinityMask,
};
use windows_sys::core::BOOL;

pub const LIBRARY_PATH: &str = "PATH";
pub const USUAL_COMPILERS: [&str; 2] = ["gcc", "g++"];

#[link(name = "ntdll")]
unsafe extern "system" {
    /// The documented `ResumeThread` needs a handle that `Child` does not give.
    fn NtResumeProcess(process: HANDLE) -> NTSTATUS;
}

fn succeeded(result: BOOL) -> io::Result<()> {
    if result == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// A child and its descendants, as a job. Until it is released, it ends with the runner.
pub struct Group(OwnedHandle);

impl Group {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Self)> {
        // SAFETY: the call needs no arguments, and gives a new handle or null.
        let job = unsafe { HandleOrNull::from_raw_handle(jobs::CreateJobObjectW(null(), null())) };
        let group = Self(job.try_into().map_err(|_| io::Error::last_os_error())?);
        group.set_limits(jobs::JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE)?;
        // It must start nothing before it is in the job. Ctrl-C must reach the runner alone, which
        // would otherwise see a crash.
        let mut child =
            command.creation_flags(CREATE_SUSPENDED | CREATE_NEW_PROCESS_GROUP).spawn()?;
        let (job, process) = (group.0.as_raw_handle(), child.as_raw_handle());
        // SAFETY: both handles are open.
        let started = unsafe {
            succeeded(jobs::AssignProcessToJobObject(job, process))
                .and_then(|()| succeeded((NtResumeProcess(process) >= 0).into()))
        };
        if started.is_err() {
            let _ = child.kill();
        }
        started.map(|()| (child, group))
    }

    pub fn kill(&self) {
        // SAFETY: the handle is open.
        unsafe { jobs::TerminateJobObject(self.0.as_raw_handle(), 1) };
    }

    pub fn release(&self) {
        let _ = self.set_limits(0);
    }

    /// A daemon that asks to leave the job may do so.
    fn set_limits(&self, flags: u32) -> io::Result<()> {
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        limits.BasicLimitInformation.LimitFlags = flags | jobs::JOB_OBJECT_LIMIT_BREAKAWAY_OK;
        // SAFETY: the handle is open, and the class, the pointer and the size go together.
        succeeded(unsafe {
            jobs::SetInformationJobObject(
                self.0.as_raw_handle(),
                jobs::JobObjectExtendedLimitInformation,
                (&raw const limits).cast(),
                size_of_val(&limits) as u32,
            )
        })
    }
}

/// A process that crashes has the exception as its exit status. `host/windows_system.h` has the
/// same table.
pub fn crash_signal(exit: ExitStatus) -> Option<i32> {
    match exit.code()? {
        status::STATUS_ILLEGAL_INSTRUCTION | status::STATUS_PRIVILEGED_INSTRUCTION => Some(4),
        status::STATUS_STACK_BUFFER_OVERRUN => Some(6),
        status::STATUS_FLOAT_DENORMAL_OPERAND..=status::STATUS_INTEGER_OVERFLOW => Some(8),
        status::STATUS_ACCESS_VIOLATION | status::STATUS_STACK_OVERFLOW => Some(11),
        _ => None,
    }
}

pub fn signal_name(_: i32) -> Option<&'static str> {
    None
}

pub fn handle_signals(clean_up: fn()) -> io::Result<()> {
    static CLEAN_UP: OnceLock<fn()> = OnceLock::new();
    /// Windows calls it on a new thread. Left to itself, Wine would exit with status 0.
    extern "system" fn handler(_: u32) -> BOOL {
        CLEAN_UP.wait()();
        std::process::exit(status::STATUS_CONTROL_C_EXIT)
    }
    CLEAN_UP.get_or_init(|| clean_up);
    // SAFETY: the handler has the type that Windows expects.
    unsafe {
        // Children inherit this, so that a crash or a missing DLL waits for no click on a dialog.
        SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
        succeeded(SetConsoleCtrlHandler(Some(handler), 1))
    }
}

/// Rust's handler only prints a line, and lets the exception end the process.
pub fn remove_crash_handlers() {}

/// Keeps the runner, and the processes that it starts, on one CPU.
pub fn stay_on_one_cpu() {
    // SAFETY: none of these takes a pointer. Where it is refused, the times are only noisier.
    unsafe {
        let cpu = GetCurrentProcessorNumber() % usize::BITS;
        SetProcessAffinityMask(GetCurrentProcess(), 1 << cpu);
    }
}

/// # Safety
/// The library's constructors run.
pub unsafe fn open_library(path: &Path) -> Result<Library, libloading::Error> {
    // SAFETY: the caller vouches for them. The flag finds the libraries that lie beside it.
    unsafe { Library::load_with_flags(path, LOAD_WITH_ALTERED_SEARCH_PATH) }
}

pub fn path_from_bytes(name: &[u8]) -> PathBuf {
    String::from_utf8_lossy(name).as_ref().into()
}

pub fn find_libraries_in(folders: &[PathBuf], command: &mut Command) {
    let inherited = std::env::var_os(LIBRARY_PATH).unwrap_or_default();
    let all = folders.iter().cloned().chain(std::env::split_paths(&inherited));
    command.envs(std::env::join_paths(all).map(|path| (LIBRARY_PATH, path)));
}

pub fn shell(line: &str, argument: Option<&OsStr>) -> Command {
    let argument = argument.map(|word| format!(" {}", quote(&word.to_string_lossy())));
    let mut shell = Command::new(std::env::var_os("ComSpec").unwrap_or("cmd.exe".into()));
    // With /S, cmd takes off the outer quotes and leaves the rest as it is.
    shell.raw_arg(format!("/D /S /C \"{line}{}\"", argument.unwrap_or_default()));
    shell
}

/// Double quotes hold a word together, and `\"` is a quote. Any other backslash is plain.
pub fn split_words(line: &str) -> Vec<String> {
    let mut is_quoted = false;
    let line = line.replace("\\\"", "\0");
    let words = line.split(|character: char| {
        is_quoted ^= character == '"';
        character.is_whitespace() && !is_quoted
    });
    let words = words.filter(|word| !word.is_empty());
    words.map(|word| word.replace('"', "").replace('\0', "\"")).collect()
}

pub fn expand_words(text: &str) -> Result<Vec<String>> {
    Ok(split_words(text))
}

pub fn quote(word: &str) -> String {
    let is_safe = |c: char| c.is_ascii_alphanumeric() || "+,-./:=@_\\".contains(c);
    if !word.is_empty() && word.chars().all(is_safe) {
        return word.into();
    }
    // A backslash counts as an escape only where a quote follows it.
    let doubled = |part: &str| format!("{part}{}", &part[part.trim_end_matches('\\').len()..]);
    format!("\"{}\"", word.split('"').map(doubled).collect::<Vec<_>>().join("\\\""))
}

pub fn assignment(name: &str, value: &str) -> String {
    format!("set \"{name}={value}\" && ")
}

/// cmd looks in the current folder first, and adds the extension.
pub fn local_program(word: &str) -> Option<PathBuf> {
    let endings = ["", ".com", ".exe", ".bat", ".cmd"];
    let names = endings.into_iter().map(|ending| PathBuf::from(format!("{word}{ending}")));
    names.filter(|file| file.extension().is_some()).find(|file| file.is_file())
}

/// The metadata of a pipe would say that it is.
pub fn is_on_disk(file: &File) -> bool {
    // SAFETY: the handle is open.
    unsafe { GetFileType(file.as_raw_handle()) == FILE_TYPE_DISK }
}

pub fn change_time(file: &Metadata) -> i128 {
    file.last_write_time().into()
}

pub fn is_inherited_stream(_: &Path) -> bool {
    false
}
