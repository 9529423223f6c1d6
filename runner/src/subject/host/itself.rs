//! The runner started again as a host, so that a library for this machine needs no compiler.

use std::ffi::c_void;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::ptr::null;

/// It is no option of the command line, so that no help, manual or completion offers it.
const ARGUMENT: &str = "--internal-host";

unsafe extern "C" {
    fn idct_host_serve(function: *const c_void, init: *const c_void, adapter: *const c_void) -> !;
}

pub fn command() -> Command {
    // This still leads to our own program if its file is replaced while we run.
    let mut command = Command::new("/proc/self/exe");
    command.arg0("idct-runner").arg(ARGUMENT);
    command
}

pub fn serve_if_asked() {
    if std::env::args_os().nth(1).is_some_and(|first| first == ARGUMENT) {
        // SAFETY: the user vouches for the library, and this process exists to contain it.
        unsafe {
            // Rust's handlers would turn a plugin's stack overflow into an abort of their own.
            libc::signal(libc::SIGSEGV, libc::SIG_DFL);
            libc::signal(libc::SIGBUS, libc::SIG_DFL);
            idct_host_serve(null(), null(), null())
        }
    }
}
