//! Both passes as widening multiply-adds, with shortcuts for blocks that have few coefficients.
//!
//! NEON has no multiply-add on pairs, which the other vectors' passes are built on. It multiplies by
//! one lane of a register instead, so a pass can run down the columns or along a row with no
//! transpose. An instruction makes only four products, so it pays to skip those of zeros.

/// An array with a constant for each index. A loop would not be sure to be unrolled, and an
/// instruction needs its lane as a constant.
macro_rules! each {
    ($index:ident in 0..2 => $value:expr) => { each!($index in [0 1] => $value) };
    ($index:ident in 0..4 => $value:expr) => { each!($index in [0 1 2 3] => $value) };
    ($index:ident in 0..8 => $value:expr) => { each!($index in [0 1 2 3 4 5 6 7] => $value) };
    ($index:ident in [$($number:literal)*] => $value:expr) => {
        [$({
            const $index: usize = $number;
            $value
        }),*]
    };
}

/// Calls an intrinsic whose shift is a const parameter, which a kernel's constant cannot be.
macro_rules! shift {
    ($intrinsic:ident($vector:expr, $bits:expr)) => {
        shift!($intrinsic($vector, $bits), 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($intrinsic:ident($vector:expr, $bits:expr), $($known:literal)*) => {
        match $bits {
            $($known => $intrinsic::<$known>($vector),)*
            _ => unreachable!("`assert_fits_vectors` limits the shifts"),
        }
    };
}

mod columns_first;
mod passes;
mod rows_first;
mod shape;
mod store;

use core::arch::aarch64::*;
use core::marker::PhantomData;

use self::shape::{Frequencies, Shape};
use self::store::store;
use super::wrapping::start_from_dc;
use super::{InIntegers, Kernel, Order, TwoPass};
use crate::simd::cold;
use crate::simd::neon::Neon;
use crate::transforms::entry_points::{EntryPoints, Input, InversePath, Portable};
use crate::transforms::output::Output;

pub(crate) struct OnNeon<K>(PhantomData<K>);

impl<K: Kernel> InversePath for OnNeon<K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: NEON is the baseline, and the caller vouches for the memory.
        unsafe {
            match Shape::of(input.block, const { Frequencies::low(&K::DEFINITION) }) {
                Shape::DcOnly => {
                    let sums = vdupq_n_s16(dc_only(const { &K::DEFINITION }, input));
                    store::<K, O>([sums; 8], output)
                }
                Shape::Sparse => Passes::<K, true>::call(input, output),
                Shape::Dense => Passes::<K, false>::call(input, output),
            }
        }
    }

    #[inline(always)]
    unsafe fn batch(blocks: *mut i16, count: usize) {
        // SAFETY: the caller vouches for the blocks, and each index is below `count`.
        (0..count).for_each(|index| unsafe { Neon::idct::<Self>(blocks.add(64 * index)) });
    }
}

/// Each shape has a function of its own, so that it saves only the registers that it needs.
struct Passes<K, const SPARSE: bool>(PhantomData<K>);

impl<K: Kernel, const SPARSE: bool> Passes<K, SPARSE> {
    #[inline(always)]
    unsafe fn call<O: Output>(input: Input, output: O) {
        // SAFETY: NEON is the baseline, and the caller vouches for the memory.
        unsafe {
            if const { K::DEFINITION.shortcut_shows_only_on_large_dcs() }
                && rows_first::shortcut_may_show(const { &K::DEFINITION.first }, input, SPARSE)
            {
                cold();
                return Portable::call::<InIntegers<K>, O>(input, output);
            }
            Neon::call::<Self, O>(input, output)
        }
    }
}

impl<K: Kernel, const SPARSE: bool> InversePath for Passes<K, SPARSE> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        let used =
            const { if SPARSE { Frequencies::low(&K::DEFINITION) } else { Frequencies::ALL } };
        // SAFETY: the caller vouches for the memory.
        unsafe {
            if const { K::DEFINITION.has_columns_first() } {
                columns_first::transform::<K, O>(input, output, used)
            } else if const { K::DEFINITION.first.has_long_weights() } {
                store::<K, O>(rows_first::with_transposes::<K>(input, used), output)
            } else {
                rows_first::transform::<K, O>(input, output, used)
            }
        }
    }
}

/// The rows of `F`.
#[inline(always)]
unsafe fn load(kernel: &TwoPass, input: Input) -> [int16x8_t; 8] {
    // SAFETY: NEON is the baseline, and the caller vouches for the memory.
    each!(V in 0..8 => unsafe {
        let row = vld1q_s16(input.block.add(8 * V));
        match kernel.dequantises {
            true => vmulq_s16(row, vld1q_s16(input.quantisers.add(8 * V).cast())),
            false => row,
        }
    })
}

/// The high word of every sum of the second pass, for a block that has only its DC.
#[inline(always)]
unsafe fn dc_only(kernel: &TwoPass, input: Input) -> i16 {
    if kernel.wraps_samples() {
        // SAFETY: the caller vouches for the memory.
        let high = (unsafe { start_from_dc(kernel, input) } >> 16) as i16;
        return high.saturating_add(kernel.level << (kernel.second.shift - 16));
    }
    // SAFETY: the caller vouches for the memory.
    let product = unsafe {
        let quantiser = if kernel.dequantises { input.quantisers.read() } else { 1 };
        i64::from(input.block.read()) * i64::from(quantiser)
    };
    let saturated = |value: i64| value.clamp(-32768, 32767);
    let weight = kernel.first.weights[0][0] + i32::from(kernel.order == Order::RowsWithDcShortcut);
    let first = |dc: i64| {
        (dc * i64::from(weight) + i64::from(kernel.first_rounding(0))) >> kernel.first.shift
    };
    let second =
        |t: i64| (t * i64::from(kernel.second.weights[0][0]) + kernel.second_rounding()) >> 16;
    // One product and a rounding cannot wrap 32 bits.
    match kernel.never_overflows() {
        true => saturated(second(first(product))) as i16,
        false => second(saturated(first((product as i16).into()))) as i16,
    }
}
