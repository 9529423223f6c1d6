//! The forward kernels with AVX2: the first pass on all eight rows at once.

use core::arch::x86_64::*;

use super::columns::ColumnPass;
use super::rows::{ROWS, RowPass, TO_PAIRS, fold, fold_rows, mirror_rows, pairs_of_rows};
use super::{ForwardKernel, ForwardPath, On, Operands, POSITIONS};
use crate::simd::x86::Ymm;
use crate::simd::{Table, Vector, both, words};
use crate::transforms::entry_points::Avx2;

impl<K: ForwardKernel> ForwardPath for On<Avx2, K> {
    #[inline(always)]
    unsafe fn transform(operands: Operands) {
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            let packed = RowPass::<K>::run(match K::DEFINITION.takes_bytes() {
                true => fold_bytes(operands.rows),
                false => fold(pairs_of_rows(four!(|place| {
                    let rows =
                        Avx2::load_lanes(|lane| operands.rows[ROWS[4 * lane + place]].cast());
                    K::DEFINITION.centred(rows).shuffle(&TO_PAIRS)
                }))),
            });
            if const { K::DEFINITION.is_wide() } {
                let sides = both!(|h| mirror_rows(packed[h]));
                let terms = both!(|side| both!(|h| [sides[h][side], sides[h][side].swap_lanes()]));
                four!(|index| ColumnPass::<K>::run_wide(terms, index, operands));
                return;
            }
            let terms: [[Avx2; 2]; 2] = both!(|h| {
                let [Ymm(sums), Ymm(differences)] = fold_rows(packed[h]);
                [
                    Ymm(_mm256_blend_epi32::<0xF0>(sums, differences)),
                    Ymm(_mm256_permute2x128_si256::<0x21>(sums, differences)),
                ]
            });
            four!(|index| ColumnPass::<K>::run(terms, index, operands));
        }
    }
}

/// Takes two rows of bytes in a lane. Puts each byte beside its mirror image: the first pair of
/// [`POSITIONS`] for both rows, and then the second.
const MIRRORED: Table = words!(|word| {
    let (row, n) = (8 * (word / 2 % 2), POSITIONS[word / 4 % 2][word % 2]);
    (row + n) | ((row + 7 - n) << 8)
});

/// Widens and folds in one instruction, `vpmaddubsw`.
///
/// # Safety
/// The CPU must support AVX2, and each row must have eight bytes.
#[inline(always)]
unsafe fn fold_bytes(rows: [*const u8; 8]) -> [[Avx2; 2]; 2] {
    // SAFETY: the caller vouches for the CPU and the memory.
    unsafe {
        let [first, second] = both!(|half| {
            let [low, high] = both!(|lane| {
                let [a, b] = both!(|n| everywhere(rows[ROWS[4 * lane + 2 * half + n]]));
                _mm256_blend_epi32::<0xCC>(a, b)
            });
            Ymm::<true>(_mm256_blend_epi32::<0xF0>(low, high)).shuffle(&MIRRORED)
        });
        let neighbours = first.zip::<4>(second);
        both!(|subtracts| {
            let signs = _mm256_set1_epi16([0x0101, -0x00FF][subtracts]);
            both!(|n| Ymm(_mm256_maddubs_epi16(neighbours[n].0, signs)))
        })
    }
}

/// Eight bytes in every quarter of a vector, which takes no vector unit. The compiler would turn the
/// blends that follow into shuffles, which have fewer units to run on.
///
/// # Safety
/// `bytes` must point to eight bytes.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn everywhere(bytes: *const u8) -> __m256i {
    // SAFETY: the caller vouches for the memory, and the assembly is empty.
    unsafe {
        let mut quarters = _mm256_set1_epi64x(bytes.cast::<i64>().read_unaligned());
        core::arch::asm!("/* {0} */", inout(ymm_reg) quarters, options(pure, nomem, nostack, preserves_flags));
        quarters
    }
}
