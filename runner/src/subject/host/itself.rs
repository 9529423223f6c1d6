//! The runner started again as a host, so that a library for this machine needs no compiler.

use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::null;

use anyhow::{Context, Result};

use crate::sys::os;

/// It is no option of the command line, so that no help, manual or completion offers it.
pub const ARGUMENT: &str = "--internal-host";

type Function = Option<unsafe extern "C" fn()>;
/// `IdctHostLoader` of `host/host.h`.
type Loader = unsafe extern "C" fn(&[*const c_char; 3], &mut [Function; 2]) -> *const c_char;

unsafe extern "C" {
    fn idct_host_serve(function: Function, init: Function, adapter: *const c_void, _: Loader) -> !;
}

pub fn serve_if_asked() {
    if std::env::args_os().nth(1).is_some_and(|first| first == ARGUMENT) {
        os::remove_crash_handlers();
        // SAFETY: the host asks the loader for the functions that it is not given.
        unsafe { idct_host_serve(None, None, null(), loader) }
    }
}

unsafe extern "C" fn loader(
    names: &[*const c_char; 3],
    found: &mut [Function; 2],
) -> *const c_char {
    // SAFETY: each name ends in a zero byte. They are copied, since a constructor's fork loses them.
    let names = names.map(|name| unsafe { CStr::from_ptr(name) }.to_bytes().to_vec());
    let error = load(&names, found).err().map(|error| format!("{error:#}"));
    error.map_or(null(), |text| CString::new(text).unwrap_or_default().into_raw())
}

fn load([path, names @ ..]: &[Vec<u8>; 3], found: &mut [Function; 2]) -> Result<()> {
    // SAFETY: the user vouches for the library, and this process exists to contain it.
    let library = Box::leak(Box::new(unsafe { os::open_library(&os::path_from_bytes(path)) }?));
    for (name, function) in names.iter().zip(found).filter(|(name, _)| !name.is_empty()) {
        // SAFETY: it is only passed on, and the library is never unloaded.
        let address = *unsafe { library.get::<Function>(name) }?;
        *function = Some(address.context("its function has no address")?);
    }
    Ok(())
}
