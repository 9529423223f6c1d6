//! The blocks on which two IDCTs are compared bit for bit.
//!
//! Stored vector sets depend on this sequence, so it must never change.

use super::BitDepth;
use crate::{WideBlock, ideal};

/// The SplitMix64 generator, for test data that the standard does not prescribe.
#[derive(Clone, Debug)]
pub struct SplitMix(pub u64);

impl SplitMix {
    /// A number from 0 to `bound - 1`.
    pub fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((((z ^ (z >> 31)) >> 32) * u64::from(bound)) >> 32) as u32
    }

    /// A number from `-limit` to `limit - 1`.
    pub fn within(&mut self, limit: i32) -> i32 {
        self.below(2 * limit as u32) as i32 - limit
    }
}

/// Block `index` of a sequence that cycles through single-coefficient, sparse, dense and extreme
/// blocks. At a bit depth of 8, the first 2^20 hold every value of every single coefficient.
pub fn mixed_block(index: u64, depth: BitDepth) -> WideBlock {
    let limit = -depth.coefficients().start();
    let mut random = SplitMix(index);
    match index % 4 {
        0 => single(index / 4, limit),
        1 => sparse(&mut random, limit),
        2 => dense(&mut random, limit),
        _ => extreme(&mut random, limit),
    }
}

/// Small values come first: 0, -1, 1, -2 and so on.
fn single(index: u64, limit: i32) -> WideBlock {
    let rank = (index / 64 % (2 * limit as u64)) as i32;
    let mut block = [0; 64];
    block[index as usize % 64] = (rank >> 1) ^ -(rank & 1);
    block
}

fn sparse(random: &mut SplitMix, limit: i32) -> WideBlock {
    let mut block = [0; 64];
    let size = limit >> (1 + random.below(10));
    if random.below(3) == 0 {
        // Whole rows and columns are empty, which is what shortcuts look for.
        let (rows, columns) = (random.below(256), random.below(256));
        for (i, coefficient) in block.iter_mut().enumerate() {
            if (rows >> (i / 8)) & (columns >> (i % 8)) & 1 == 1 {
                *coefficient = random.within(size / 2);
            }
        }
        return block;
    }
    let reach = 2 + random.below(7);
    for _ in 0..2 + random.below(8) {
        let position = 8 * random.below(reach) + random.below(reach);
        block[position as usize] = random.within(size);
    }
    if random.below(2) == 0 && block.iter().sum::<i32>() % 2 == 0 {
        block[63] ^= 1;
    }
    block
}

fn dense(random: &mut SplitMix, limit: i32) -> WideBlock {
    let amplitude = [5, 40, 256, 300, 384][random.below(5) as usize] * (limit / 2048);
    let samples = core::array::from_fn(|_| random.within(amplitude));
    ideal::fdct_wide(&samples).map(|coefficient| coefficient.clamp(-limit, limit - 1))
}

fn extreme(random: &mut SplitMix, limit: i32) -> WideBlock {
    let (filled, at_the_limit) = ([2, 8, 64, 64][random.below(4) as usize], random.below(3) == 0);
    core::array::from_fn(|_| match random.within(limit) {
        _ if random.below(64) >= filled => 0,
        value if !at_the_limit => value,
        ..0 => -limit,
        _ => limit - 1,
    })
}
