//! The host's loop: takes requests and calls the plugin, always on the thread that loaded it.

use std::ffi::{c_int, c_long, c_void};
use std::io::{Read, Write};
use std::os::fd::FromRawFd;
use std::os::unix::net::UnixStream;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::Relaxed;

use super::call::{Function, call, float_controls};
use super::caller::Caller;
use super::fenced::Fenced;
use super::protocol::{DONE, Exchange, LINK_VARIABLE, Observed, Operation, Placement};
use super::timing;

const READ_AND_WRITE: c_int = 3;
const SHARED: c_int = 1;

unsafe extern "C" {
    fn mmap(
        address: *mut c_void,
        length: usize,
        protection: c_int,
        flags: c_int,
        fd: c_int,
        offset: c_long,
    ) -> *mut c_void;
    fn fflush(stream: *mut c_void) -> c_int;
    safe fn _exit(status: c_int) -> !;
}

/// The host's connection to the runner.
pub struct Link {
    socket: UnixStream,
    exchange: *mut Exchange,
}

impl Link {
    /// # Safety
    /// The runner must have started this process as a host.
    pub unsafe fn inherited() -> Self {
        let descriptors = std::env::var(LINK_VARIABLE).ok().and_then(|value| {
            let (socket, memory) = value.split_once(',')?;
            Some((socket.parse().ok()?, memory.parse().ok()?))
        });
        let Some((socket, memory)) = descriptors else {
            eprintln!("only idct-runner starts a host");
            _exit(2);
        };
        // SAFETY: the runner passed a socket, and memory with the size of an `Exchange`.
        unsafe {
            let exchange =
                mmap(null_mut(), size_of::<Exchange>(), READ_AND_WRITE, SHARED, memory, 0);
            assert_ne!(exchange as isize, -1, "the shared memory cannot be mapped");
            Self { socket: UnixStream::from_raw_fd(socket), exchange: exchange.cast() }
        }
    }

    pub fn reply(&mut self, message: &[u8]) {
        // SAFETY: a null stream means all streams. It passes on what the plugin has printed.
        unsafe { fflush(null_mut()) };
        if self.socket.write_all(message).is_err() {
            _exit(2);
        }
    }

    /// # Safety
    /// Runs the plugin's code, which can do anything to this process.
    pub unsafe fn serve(mut self, function: Function, init: Option<Function>) -> ! {
        let buffers = [Fenced::new(), Fenced::new()];
        self.reply(&[DONE]);
        if let Some(init) = init {
            // SAFETY: the caller accepts it.
            unsafe { call(0, 0, 0, init) };
        }
        self.reply(&[DONE]);
        while self.socket.read_exact(&mut [0]).is_ok() {
            // SAFETY: until the reply, the runner only reads `current`, which is atomic.
            unsafe { answer(self.exchange, function, buffers) };
            self.reply(&[DONE]);
        }
        // The plugin's destructors are no part of any test.
        _exit(0)
    }
}

unsafe fn answer(exchange: *mut Exchange, function: Function, buffers: [Fenced; 2]) {
    // SAFETY: the caller has the exchange, but for `current`, to itself.
    let (request, current, observed, blocks) = unsafe {
        (
            (*exchange).request,
            &(*exchange).current,
            &mut (*exchange).observed,
            &mut (*exchange).blocks.0,
        )
    };
    let blocks = &mut blocks[..request.blocks as usize];
    let (placement, inspect) = match request.operation {
        Operation::Transform => (Placement::Shifted(0), false),
        Operation::Inspect(placement) => (placement, true),
        Operation::Time { calls } => {
            // SAFETY: the caller accepts running the plugin.
            observed.nanoseconds =
                unsafe { timing::time(function, request.signature, blocks, calls as usize) };
            return;
        }
    };
    let caller = Caller::new(function, request.signature, buffers, placement);
    let controls = float_controls();
    *observed = Observed {
        controls_after_loading: controls,
        controls_after_calls: controls,
        ..Observed::default()
    };
    if !inspect {
        // SAFETY: the caller accepts running the plugin.
        return unsafe { caller.transform_all(blocks, current) };
    }
    for (index, block) in blocks.iter_mut().enumerate() {
        current.store(index as u64, Relaxed);
        // SAFETY: the caller accepts running the plugin.
        unsafe { caller.inspect(block, index as u8 ^ 0xa5, observed) };
    }
}
