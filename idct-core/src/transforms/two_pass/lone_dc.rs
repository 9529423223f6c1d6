//! [`Order::RowsWithDcShortcut`](super::Order) with AVX2 at 8 bits, where the shortcut changes only a
//! large DC. Integer instructions decide it, since they run ahead of the busy vector units. An
//! `add` has too many of those already, and gains nothing.

use core::marker::PhantomData;

use super::rows::LoneDcs;
use super::{InVectors, Kernel};
use crate::simd::{Vector, cold, opaque_pointer};
use crate::transforms::entry_points::{EntryPoints, Input, InversePath};
use crate::transforms::output::Output;

/// Tests row 0 without a branch, since half of all intra blocks have a large DC. In another row, no
/// block of 8-bit pixels has one, and only an extreme residual does.
#[inline(always)]
pub(super) unsafe fn transform<V: Vector + EntryPoints, K: Kernel, O: Output>(
    input: Input,
    output: O,
) {
    // Loading again is quicker than moving out of a vector.
    let (pass, block) = (const { &K::DEFINITION.first }, opaque_pointer(input.block));
    // SAFETY: the caller vouches for the CPU and the memory.
    unsafe {
        let start = |row: usize| block.add(8 * row).cast::<u32>().read_unaligned();
        let offset = pass.rounding as u32 - 1;
        let bits = (1..8).fold(0, |bits, row| bits | start(row).wrapping_add(offset));
        if bits as u16 >> pass.shift != 0 {
            cold();
            return V::call::<TestingEveryRow<V, K>, O>(input, output);
        }
        let [left, right] = block.cast::<[u64; 2]>().read_unaligned();
        let lone_dcs = LoneDcs::InRowZero(left >> 16 | right == 0);
        let middle = InVectors::<V, K>::first_row_pass(input, lone_dcs);
        InVectors::<V, K>::store_unclipped(InVectors::<V, K>::second_pass(middle), output)
    }
}

struct TestingEveryRow<V, K>(PhantomData<(V, K)>);

impl<V: Vector + EntryPoints, K: Kernel> InversePath for TestingEveryRow<V, K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            if const { !O::IN_PLACE } {
                InVectors::<V, K>::through_block::<Self, O>(input, output)
            } else {
                let middle = InVectors::<V, K>::first_row_pass(input, LoneDcs::Unknown);
                InVectors::<V, K>::store_unclipped(InVectors::<V, K>::second_pass(middle), output)
            }
        }
    }
}
