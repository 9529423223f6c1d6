//! The forward kernels with SSE2: the first pass in two halves of four rows.

use core::arch::x86_64::{_mm_shufflehi_epi16, _mm_shufflelo_epi16};

use super::columns::ColumnPass;
use super::rows::{ROWS, RowPass, fold, fold_rows, mirror_rows, pairs_of_rows};
use super::{ForwardKernel, ForwardPath, On, Operands};
use crate::simd::x86::Xmm;
use crate::simd::{Vector, both};
use crate::transforms::entry_points::Sse2;

impl<K: ForwardKernel> ForwardPath for On<Sse2, K> {
    #[inline(always)]
    unsafe fn transform(operands: Operands) {
        // SAFETY: SSE2 is the baseline, and the caller vouches for the memory.
        unsafe {
            let halves = both!(|half| {
                let rows = four!(|place| to_pairs(match operands.rows[ROWS[4 * half + place]] {
                    row if K::DEFINITION.takes_bytes() => Sse2::load_bytes(|_| row),
                    row => K::DEFINITION.centred(Sse2::load(row.cast())),
                }));
                let packed = RowPass::<K>::run(fold(pairs_of_rows(rows)));
                both!(|h| match K::DEFINITION.is_wide() {
                    true => mirror_rows(packed[h]),
                    false => fold_rows(packed[h]),
                })
            });
            both!(|parity| {
                let terms = both!(|part| both!(|h| both!(|pair| halves[pair ^ parity][h][part])));
                four!(|k| if const { K::DEFINITION.is_wide() } {
                    ColumnPass::<K>::run_wide(terms, 2 * k + parity, operands)
                } else {
                    ColumnPass::<K>::run(terms[parity], 2 * k + parity, operands)
                })
            });
        }
    }
}

/// The shuffle [`TO_PAIRS`](super::rows::TO_PAIRS): positions 0, 2, 3, 1 and 7, 5, 4, 6.
#[inline(always)]
fn to_pairs(row: Sse2) -> Sse2 {
    // SAFETY: SSE2 is the baseline. The empty assembly keeps the compiler from merging the shuffles
    // with their neighbours into more of them.
    unsafe {
        let mut words = row.0;
        core::arch::asm!("/* {0} */", inout(xmm_reg) words, options(pure, nomem, nostack, preserves_flags));
        words = _mm_shufflehi_epi16::<0x87>(_mm_shufflelo_epi16::<0x78>(words));
        core::arch::asm!("/* {0} */", inout(xmm_reg) words, options(pure, nomem, nostack, preserves_flags));
        Xmm(words)
    }
}
