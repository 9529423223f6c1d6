//! What differs between operating systems. Each system gives the same names.

#[cfg(unix)]
mod unix;
#[cfg(unix)]
pub use unix::*;

#[cfg(windows)]
mod windows;
#[cfg(windows)]
pub use windows::*;

#[cfg(all(target_os = "linux", not(feature = "posix-only")))]
mod linux;
#[cfg(all(target_os = "linux", not(feature = "posix-only")))]
pub use linux::*;

#[cfg(any(not(target_os = "linux"), feature = "posix-only"))]
mod without_linux;
#[cfg(any(not(target_os = "linux"), feature = "posix-only"))]
pub use without_linux::*;
