//! Dequantisation in front of the fast IDCT.

use super::Quantisers;
use crate::simd::Supported;
use crate::transforms::fast::exact::{Fast, Transform};
use crate::transforms::fast::weights::Pass;
use crate::{Block, fast};

/// Enough for 16-bit coefficients to come out within 1, and for any product to fit 64-bit sums.
pub(crate) struct TwelveBit;

impl Transform for TwelveBit {
    const COLUMNS: Pass = Pass { scale: 1 << 20, shift: 17 };
    const ROWS: Pass = Pass { scale: 1 << 20, shift: 26 };
}

#[repr(align(64))]
struct Aligned(Block);

/// # Safety
/// 8 rows of 8 samples, `stride` apart from `dest` on, must be writable.
#[inline]
pub(super) unsafe fn put(
    cpu: Supported,
    dest: *mut u8,
    stride: isize,
    coefficients: &Block,
    quantisers: &Quantisers,
) {
    // The loop keeps to 16-bit operations, so that it compiles to whole vectors.
    let mut block = Aligned([0; 64]);
    let mut lost = 0;
    for (index, value) in block.0.iter_mut().enumerate() {
        let (coefficient, quantiser) = (coefficients[index], quantisers[index] as i16);
        let low = coefficient.wrapping_mul(quantiser);
        let high = ((i32::from(coefficient) * i32::from(quantiser)) >> 16) as i16;
        *value = low;
        lost |= (high ^ (low >> 15)) | (quantiser >> 15);
    }
    // SAFETY: the caller vouches for the rows, and `cpu` for the instruction set.
    unsafe {
        if lost != 0 {
            return put_wide(dest, stride, coefficients, quantisers);
        }
        // Shifting the level in DC would cost bright blocks their room in 16 bits.
        for y in 0..8 {
            dest.offset(y * stride).cast::<[u8; 8]>().write([128; 8]);
        }
        (fast::kernels(cpu).raw.add)(dest, stride, block.0.as_mut_ptr());
    }
}

/// The same sums, for products that do not fit 16 bits.
#[cold]
#[inline(never)]
unsafe fn put_wide(dest: *mut u8, stride: isize, coefficients: &Block, quantisers: &Quantisers) {
    Fast::transform(dequantised(coefficients, quantisers), |y, row| {
        let samples = row.map(|sample| (sample + 128).clamp(0, 255) as u8);
        // SAFETY: as for `put`.
        unsafe { dest.offset(y as isize * stride).cast::<[u8; 8]>().write(samples) }
    });
}

/// # Safety
/// As for [`put`].
pub(super) unsafe fn put12(
    dest: *mut u16,
    stride: isize,
    coefficients: &Block,
    quantisers: &Quantisers,
) {
    TwelveBit::transform(dequantised(coefficients, quantisers), |y, row| {
        let samples = row.map(|sample| (sample + 2048).clamp(0, 4095) as u16);
        // SAFETY: the caller vouches for the rows.
        unsafe { dest.offset(y as isize * stride).cast::<[u16; 8]>().write(samples) }
    });
}

fn dequantised(coefficients: &Block, quantisers: &Quantisers) -> impl Fn(usize) -> i64 {
    |index| i64::from(coefficients[index]) * i64::from(quantisers[index])
}

#[cfg(all(test, feature = "conformance"))]
mod tests {
    use core::array::from_fn;

    use super::*;
    use crate::Isa;
    use crate::conformance::SplitMix;

    #[test]
    fn every_instruction_set_gives_the_bits_of_the_wide_sums() {
        let mut random = SplitMix(1);
        for _ in 0..100_000 {
            let (size, step) = (1 << random.below(9), 2 << random.below(6));
            let mut coefficients: Block = from_fn(|_| random.within(size) as i16);
            let mut quantisers: Quantisers = from_fn(|_| random.below(step) as u16);
            // One product near a multiple of 2^15, where 16 bits start to mislead.
            let place = (random.below(64) * random.below(2)) as usize;
            let factor = [1, 2, 65535, 1 + random.below(65535)][random.below(4) as usize];
            quantisers[place] = factor as u16;
            coefficients[place] = ((random.within(3) * 32768 + random.within(2000)) / factor as i32
                + random.within(2)) as i16;

            let (mut expected, mut actual) = ([0; 64], [0; 64]);
            // SAFETY: the buffer holds 8 rows.
            unsafe { put_wide(expected.as_mut_ptr(), 8, &coefficients, &quantisers) };
            for cpu in Isa::ALL.iter().filter_map(|&isa| Supported::new(isa).ok()) {
                // SAFETY: the buffer holds 8 rows.
                unsafe { put(cpu, actual.as_mut_ptr(), 8, &coefficients, &quantisers) };
                assert_eq!(actual, expected, "{cpu:?}: {coefficients:?} {quantisers:?}");
            }
        }
    }
}
