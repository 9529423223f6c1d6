//! Times a function on refilled blocks.

use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::call::Function;
use super::protocol::Signature;

#[repr(align(64))]
struct Aligned([i32; 64]);

/// The nanoseconds for `passes` over `blocks`. Without a function, it times the harness alone.
///
/// # Safety
/// Runs the function, which must have this signature.
pub unsafe fn time(
    function: Option<Function>,
    signature: Signature,
    blocks: &[[i32; 64]],
    passes: u32,
    progress: &AtomicU64,
) -> u64 {
    extern "C" fn nothing(_: usize, _: usize, _: usize) {}
    let function = black_box(function.unwrap_or(nothing));
    let (mut input, mut output) = (Aligned([0; 64]), Aligned([0; 64]));
    let (input, output) = (input.0.as_mut_ptr(), output.0.as_mut_ptr() as usize);
    let start = Instant::now();
    for _ in 0..passes {
        for (index, block) in blocks.iter().enumerate() {
            progress.store(index as u64, Relaxed);
            // SAFETY: both buffers hold a block of any signature; the caller vouches for the rest.
            unsafe {
                match signature {
                    Signature::Int32 => input.cast::<[i32; 64]>().write(*block),
                    _ => input
                        .cast::<[i16; 64]>()
                        .write(block.map(|value| value as i16)),
                }
                match signature {
                    Signature::Put | Signature::Add => function(output, 16, input as usize),
                    _ => function(input as usize, output, 0),
                }
            }
        }
    }
    start.elapsed().as_nanos() as u64
}
