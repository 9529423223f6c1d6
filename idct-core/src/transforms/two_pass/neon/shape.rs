//! Which coefficients a block has. The tests run on the integer units, which are otherwise idle and
//! settle a branch sooner than the vector units could.

use crate::transforms::two_pass::TwoPass;

/// A bit for each frequency that a pass takes into account.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Frequencies(pub(super) u8);

impl Frequencies {
    pub(super) const ALL: Self = Self(0xFF);
    pub(super) const LOWER_HALF: Self = Self(0x0F);
    pub(super) const LAST: Self = Self(0x80);

    /// Those of a [`Shape::Sparse`] block. MPEG-2's mismatch control sets coefficient 63 in most
    /// blocks, so a kernel that MPEG-2 can use takes that one too.
    pub(super) const fn low(kernel: &TwoPass) -> Self {
        let serves_mpeg2 = kernel.pixels.are_bytes() && !kernel.dequantises;
        Self(Self::LOWER_HALF.0 | if serves_mpeg2 { Self::LAST.0 } else { 0 })
    }

    #[inline(always)]
    pub(super) const fn has(self, frequency: usize) -> bool {
        self.0 >> frequency & 1 != 0
    }
}

pub(super) enum Shape {
    DcOnly,
    /// Empty outside the top left 4x4, but for coefficient 63 where [`Frequencies::low`] takes it.
    Sparse,
    Dense,
}

/// Four coefficients, with the first in the lowest bits.
#[inline(always)]
pub(super) unsafe fn half_row(block: *const i16, row: usize, half: usize) -> u64 {
    // SAFETY: the caller vouches for the block.
    let bits = unsafe { block.add(8 * row + 4 * half).cast::<u64>().read_unaligned() };
    if cfg!(target_endian = "little") {
        return bits;
    }
    let swapped = bits.rotate_left(32);
    (swapped & 0x0000_FFFF_0000_FFFF) << 16 | (swapped >> 16) & 0x0000_FFFF_0000_FFFF
}

impl Shape {
    #[inline(always)]
    pub(super) unsafe fn of(block: *const i16, low: Frequencies) -> Self {
        let [left, right] = each!(H in 0..2 => each!(V in 0..8 => {
            // SAFETY: the caller vouches for the block.
            unsafe { half_row(block, V, H) }
        }));
        let last = if low.has(7) { right[7] << 16 } else { right[7] };
        let any = |[a, b, c, d]: [u64; 4]| (a | b) | (c | d);
        let outside = any([right[0], right[1], right[2], right[3]])
            | any([left[4], right[4], left[5], right[5]])
            | any([left[6], right[6], left[7], last]);
        if outside != 0 {
            Self::Dense
        } else if any([left[0] >> 16, left[1], left[2], left[3]]) | right[7] != 0 {
            Self::Sparse
        } else {
            Self::DcOnly
        }
    }
}
