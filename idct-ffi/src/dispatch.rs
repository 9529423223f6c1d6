//! Chooses the kernel behind an exported function on its first call.

/// Calls one entry point of an algorithm's best path. From the second call on, that is one
/// indirect jump.
///
/// First calls that race all store the same pointer, and it publishes no data, so relaxed
/// ordering is enough.
macro_rules! dispatch {
    ($algorithm:ident.$entry:ident $arguments:tt) => {
        dispatch!(idct_core::Kernels::best(idct_core::Algorithm::$algorithm), $entry $arguments)
    };
    ($kernels:expr, $entry:ident $arguments:tt $(-> $result:ty)?) => {
        dispatch!($kernels.raw().$entry => $arguments $(-> $result)?)
    };
    ($kernel:expr => ($($argument:ident: $type:ty),*) $(-> $result:ty)?) => {{
        use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

        type Kernel = unsafe extern "C" fn($($type),*) $(-> $result)?;
        static KERNEL: AtomicPtr<()> = AtomicPtr::new(choose as Kernel as *mut ());

        unsafe extern "C" fn choose($($argument: $type),*) $(-> $result)? {
            let kernel: Kernel = $kernel;
            KERNEL.store(kernel as *mut (), Relaxed);
            // SAFETY: the kernel suits this CPU, and the C caller vouches for the pointers.
            unsafe { kernel($($argument),*) }
        }

        // SAFETY: only a `Kernel` is ever stored, and the C caller vouches for the pointers.
        unsafe { core::mem::transmute::<*mut (), Kernel>(KERNEL.load(Relaxed))($($argument),*) }
    }};
}

pub(crate) use dispatch;
