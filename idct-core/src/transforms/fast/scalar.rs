//! Entry points for any CPU. The vector paths come here for blocks too large for 16-bit lanes.

use core::array::from_fn;

use super::exact::{Fast, Transform};
use super::paired;
use crate::{Block, RawKernels};

pub(super) const KERNELS: RawKernels =
    RawKernels { idct, put: store::<false>, add: store::<true>, batch };

/// Not inlined: callers then clip in a loop of their own, which compiles without branches.
#[inline(never)]
fn wide_unclipped(block: &Block, samples: &mut [[i32; 8]; 8]) {
    Fast::transform(
        |index| block[index].into(),
        |y, row| samples[y] = row.map(|sample| sample as i32),
    );
}

#[inline(always)]
fn samples(block: &Block) -> Block {
    paired::samples(block).unwrap_or_else(|| wide_samples(block))
}

#[inline(always)]
fn wide_samples(block: &Block) -> Block {
    let (mut wide, mut narrow) = ([[0; 8]; 8], [0; 64]);
    wide_unclipped(block, &mut wide);
    for (narrow, &wide) in narrow.iter_mut().zip(wide.as_flattened()) {
        *narrow = (wide.clamp(-32768, 32767) as i16).clamp(-256, 255);
    }
    narrow
}

#[inline(never)]
pub(super) unsafe extern "C" fn idct(block: *mut i16) {
    // SAFETY: the contract of `RawKernels`.
    let block = unsafe { &mut *block.cast() };
    *block = samples(block);
}

#[inline(never)]
pub(super) unsafe extern "C" fn store<const ADD: bool>(
    dest: *mut u8,
    stride: isize,
    block: *mut i16,
) {
    // SAFETY: the contract of `RawKernels`.
    unsafe {
        for (y, row) in (0..).zip(samples(&*block.cast()).as_chunks::<8>().0) {
            let pixels = dest.offset(y * stride).cast::<[u8; 8]>();
            let prediction = if ADD { pixels.read() } else { [0; 8] };
            pixels.write(from_fn(|x| (row[x] + i16::from(prediction[x])).clamp(0, 255) as u8));
        }
    }
}

unsafe extern "C" fn batch(blocks: *mut i16, count: usize) {
    for index in 0..count {
        // SAFETY: the contract of `RawKernels`.
        unsafe { idct(blocks.add(64 * index)) }
    }
}
