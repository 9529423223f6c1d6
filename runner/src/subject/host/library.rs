//! The runner started again as the host of a shared library.

use std::ffi::{CStr, OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};

use super::call::Function;
use super::protocol::{FOREIGN_SYMBOL, UNLOADABLE};
use super::serve::Link;

/// The first argument; the library, the symbol and perhaps an init function follow.
pub const COMMAND: &str = "--internal-host";

pub fn run(arguments: &[OsString]) -> ! {
    // SAFETY: the user vouches for the library, and this process exists to contain it.
    unsafe {
        // Rust's handlers would turn a plugin's stack overflow into an abort of their own.
        libc::signal(libc::SIGSEGV, libc::SIG_DFL);
        libc::signal(libc::SIGBUS, libc::SIG_DFL);
        let mut link = Link::inherited();
        match load(Path::new(&arguments[0]), &arguments[1], arguments.get(2)) {
            Ok((function, init)) => link.serve(function, init),
            Err((code, text)) => {
                link.reply(&[&[code], text.as_bytes()].concat());
                libc::_exit(2)
            }
        }
    }
}

unsafe fn load(
    path: &Path,
    symbol: &OsString,
    init: Option<&OsString>,
) -> Result<(Function, Option<Function>), (u8, String)> {
    let unloadable = |error: libloading::Error| (UNLOADABLE, error.to_string());
    // SAFETY: the caller accepts running the library. It is never unloaded.
    unsafe {
        let library = Library::open(Some(path), RTLD_NOW | RTLD_LOCAL).map_err(unloadable)?;
        let library = std::mem::ManuallyDrop::new(library);
        let find = |name: &OsString| {
            library.get::<Function>(name.as_bytes()).map(|symbol| *symbol).map_err(unloadable)
        };
        let function = find(symbol)?;
        // The loader also searches the library's dependencies.
        match provider(function) {
            Some(file) if !is_same_file(&file, path) => {
                Err((FOREIGN_SYMBOL, file.display().to_string()))
            }
            _ => Ok((function, init.map(find).transpose()?)),
        }
    }
}

fn provider(function: Function) -> Option<PathBuf> {
    // SAFETY: `Dl_info` is plain data, and a name that `dladdr` gives is a C string.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        let found = libc::dladdr(function as *const _, &mut info) != 0 && !info.dli_fname.is_null();
        found.then(|| OsStr::from_bytes(CStr::from_ptr(info.dli_fname).to_bytes()).into())
    }
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    let identity =
        |path: &Path| path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()));
    a == b || identity(a) == identity(b)
}
