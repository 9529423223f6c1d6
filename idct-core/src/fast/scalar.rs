//! Entry points for any CPU. The vector paths come here for blocks too large for 16-bit lanes.

use super::exact::Fast;
use crate::RawKernels;

pub(super) const KERNELS: RawKernels = RawKernels {
    idct,
    put: store::<false>,
    add: store::<true>,
    batch,
};

#[inline(never)]
pub(super) unsafe extern "C" fn idct(block: *mut i16) {
    Fast::transform(
        // SAFETY: the contract of `RawKernels`.
        |index| unsafe { block.add(index).read() }.into(),
        |y, row| {
            let samples = row.map(|sample| (sample as i32).clamp(-256, 255) as i16);
            // SAFETY: the contract of `RawKernels`.
            unsafe { block.cast::<[i16; 8]>().add(y).write(samples) }
        },
    );
}

#[inline(never)]
pub(super) unsafe extern "C" fn store<const ADD: bool>(
    dest: *mut u8,
    stride: isize,
    block: *mut i16,
) {
    Fast::transform(
        // SAFETY: the contract of `RawKernels`.
        |index| unsafe { block.add(index).read() }.into(),
        // SAFETY: the contract of `RawKernels`.
        |y, row| unsafe {
            let pixels = dest.offset(y as isize * stride).cast::<[u8; 8]>();
            let prediction = if ADD { pixels.read() } else { [0; 8] };
            pixels.write(core::array::from_fn(|x| {
                (row[x] as i32 + i32::from(prediction[x])).clamp(0, 255) as u8
            }));
        },
    );
}

unsafe extern "C" fn batch(blocks: *mut i16, count: usize) {
    for index in 0..count {
        // SAFETY: the contract of `RawKernels`.
        unsafe { idct(blocks.add(64 * index)) }
    }
}
