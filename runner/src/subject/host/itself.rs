//! The runner started again as a host, so that a library for this machine needs no compiler.

use std::ffi::c_void;
use std::ptr::null;

use crate::sys::os;

/// It is no option of the command line, so that no help, manual or completion offers it.
pub const ARGUMENT: &str = "--internal-host";

unsafe extern "C" {
    fn idct_host_serve(function: *const c_void, init: *const c_void, adapter: *const c_void) -> !;
}

pub fn serve_if_asked() {
    if std::env::args_os().nth(1).is_some_and(|first| first == ARGUMENT) {
        os::remove_crash_handlers();
        // SAFETY: the user vouches for the library, and this process exists to contain it.
        unsafe { idct_host_serve(null(), null(), null()) }
    }
}
