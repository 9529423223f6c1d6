//! The root of the library that `build.rs` makes for programs linked from a target's objects.

mod call;
mod caller;
mod fenced;
mod protocol;
mod serve;
mod timing;

/// Called by `native/main.c`.
#[unsafe(no_mangle)]
unsafe extern "C" fn idct_host_serve(function: call::Function, init: Option<call::Function>) -> ! {
    // SAFETY: the user vouches for the target, and this process exists to contain it.
    unsafe { serve::Link::inherited().serve(function, init) }
}
