//! Seeded coefficient blocks, from those of real streams to those that wrap every register.

use std::array::from_fn;

use idct_core::Block;
use idct_core::conformance::SplitMix;

#[derive(Clone, Copy, Debug)]
pub enum Family {
    /// Magnitudes fall with frequency, and small ones are quantised away.
    Realistic,
    /// Up to six coefficients of any legal size.
    Sparse,
    TwelveBit,
    FullRange,
    /// Zeros, powers of two and their neighbours, where carries and ties are decided.
    Edges,
}

impl Family {
    pub const ALL: [Self; 5] =
        [Self::Realistic, Self::Sparse, Self::TwelveBit, Self::FullRange, Self::Edges];

    pub fn blocks(self) -> impl Iterator<Item = Block> {
        let mut random = SplitMix(self as u64);
        std::iter::repeat_with(move || self.block(&mut random))
    }

    fn block(self, random: &mut SplitMix) -> Block {
        match self {
            Self::Realistic => {
                let step = 1 + random.below(16) as i16;
                from_fn(|i| (signed(random, 11) >> ((i / 8 + i % 8) * 2 / 3)) / step * step)
            }
            Self::Sparse => {
                let mut block = [0; 64];
                for _ in 0..=random.below(6) {
                    let bits = 2 + random.below(11);
                    block[random.below(64) as usize] = signed(random, bits);
                }
                block
            }
            Self::TwelveBit => from_fn(|_| signed(random, 12)),
            Self::FullRange => from_fn(|_| signed(random, 16)),
            Self::Edges => {
                let spacing = 1 + random.below(12);
                from_fn(|_| {
                    let power = 1_i16 << random.below(16);
                    let value = power.wrapping_add(random.below(3) as i16 - 1);
                    let value = value.wrapping_mul([1, -1][random.below(2) as usize]);
                    value * i16::from(random.below(spacing) == 0)
                })
            }
        }
    }
}

fn signed(random: &mut SplitMix, bits: u32) -> i16 {
    random.within(1 << (bits - 1)) as i16
}
