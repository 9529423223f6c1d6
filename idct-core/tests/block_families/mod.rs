//! Seeded coefficient blocks, from those of real streams to those that wrap every register.

use std::array::from_fn;

use idct_core::Block;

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
    pub const ALL: [Self; 5] = [
        Self::Realistic,
        Self::Sparse,
        Self::TwelveBit,
        Self::FullRange,
        Self::Edges,
    ];

    pub fn blocks(self) -> impl Iterator<Item = Block> {
        let mut random = SplitMix(self as u64);
        std::iter::repeat_with(move || self.block(&mut random))
    }

    fn block(self, random: &mut SplitMix) -> Block {
        match self {
            Self::Realistic => {
                let step = 1 + random.below(16) as i16;
                from_fn(|i| (random.signed(11) >> ((i / 8 + i % 8) * 2 / 3)) / step * step)
            }
            Self::Sparse => {
                let mut block = [0; 64];
                for _ in 0..=random.below(6) {
                    let bits = 2 + random.below(11);
                    block[random.below(64)] = random.signed(bits);
                }
                block
            }
            Self::TwelveBit => from_fn(|_| random.signed(12)),
            Self::FullRange => from_fn(|_| random.signed(16)),
            Self::Edges => {
                let spacing = 1 + random.below(12);
                from_fn(|_| {
                    let power = 1_i16 << random.below(16);
                    let value = power.wrapping_add(random.below(3) as i16 - 1);
                    let signed = value.wrapping_mul([1, -1][random.below(2)]);
                    signed * i16::from(random.below(spacing) == 0)
                })
            }
        }
    }
}

struct SplitMix(u64);

impl SplitMix {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    fn below(&mut self, limit: usize) -> usize {
        (((self.next() >> 32) * limit as u64) >> 32) as usize
    }

    fn signed(&mut self, bits: usize) -> i16 {
        self.next() as i16 >> (16 - bits)
    }
}
