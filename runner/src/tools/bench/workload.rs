//! The blocks that are timed.

use idct_core::conformance::{Reference, SplitMix};
use idct_core::{Block, WideBlock, ideal};

/// Few enough different blocks to stay in the nearest caches.
pub const POOL: usize = 256;

/// The most blocks in one timing. Their order is too long for a branch predictor to learn.
pub const SEQUENCE: usize = 1 << 15;

/// For each call, which block of the pool it gets; and one more, as the loop looks a call ahead.
pub fn order() -> Vec<u8> {
    let step = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(0), step).take(SEQUENCE + 1).map(|it| (it >> 56) as u8).collect()
}

/// A kind of block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mix {
    /// Transformed noise in -256..=255, as in the standard's first set.
    Dense,
    /// A few quantised low frequencies with MPEG-2's mismatch control.
    Sparse,
    /// One coefficient.
    DcOnly,
}

impl Mix {
    pub(crate) const ALL: [Self; 3] = [Self::Dense, Self::Sparse, Self::DcOnly];

    pub(crate) fn name(self) -> &'static str {
        ["dense", "sparse", "dc-only"][self as usize]
    }

    /// The different blocks of this kind, row-major. They are the same on every machine.
    pub fn blocks(self) -> Vec<Block> {
        let mut random = SplitMix(self as u64);
        (0..POOL).map(|_| self.block(&mut random)).collect()
    }

    /// A JPEG kernel gets what an encoder makes of the same samples, as far as its range goes.
    pub(super) fn inputs(self, reference: &Reference) -> Vec<WideBlock> {
        let input = |block: WideBlock| match reference.role.takes_only_pictures() {
            true => reference.encode(&ideal::idct_wide(&block).map(|sample| sample / 2)),
            false => block,
        };
        self.blocks().iter().map(|block| input(block.map(i32::from))).collect()
    }

    fn block(self, random: &mut SplitMix) -> Block {
        let mut block = [0; 64];
        match self {
            Self::Dense => {
                block.fill_with(|| random.below(512) as i16 - 256);
                ideal::fdct(&mut block);
            }
            Self::Sparse => block = sparse_block(random),
            Self::DcOnly => block[0] = random.within(1023) as i16,
        }
        block
    }
}

/// Real MPEG-2 blocks have 3 to 5 coefficients on average, most of them in the first 4x4.
fn sparse_block(random: &mut SplitMix) -> Block {
    let mut block = [0_i16; 64];
    let quantiser = 2 + random.below(14) as i16;
    for _ in 0..=streak(random, 78, 40) {
        let place = 8 * streak(random, 48, 7) + streak(random, 48, 7);
        let sign = 1 - 2 * random.below(2) as i16;
        block[place] = sign * (3 + 2 * streak(random, 30, 8) as i16) * quantiser;
    }
    let is_intra = random.below(4) == 0;
    if is_intra {
        block[0] = 8 * (16 + random.below(220) as i16);
    }
    // Mismatch control makes the sum of the coefficients odd.
    block[63] ^= !block.iter().sum::<i16>() & 1;
    block
}

/// How often in a row a chance of `percent` comes up, `most` times at the most.
fn streak(random: &mut SplitMix, percent: u32, most: usize) -> usize {
    (0..most).take_while(|_| random.below(100) < percent).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sparse_blocks_are_like_those_of_real_streams() {
        let blocks = Mix::Sparse.blocks();
        let mean = |figure: fn(&Block) -> usize| {
            blocks.iter().map(figure).sum::<usize>() as f64 / POOL as f64
        };
        let coefficients = mean(|block| block.iter().filter(|&&value| value != 0).count());
        let mismatch_control = mean(|block| usize::from(block[63] != 0));
        let within_4x4 = mean(|block| {
            usize::from((0..63).all(|place| block[place] == 0 || (place / 8 < 4 && place % 8 < 4)))
        });
        assert!((3.0..=5.0).contains(&coefficients), "{coefficients}");
        assert!((0.46..=0.93).contains(&mismatch_control), "{mismatch_control}");
        assert!((0.53..=0.93).contains(&within_4x4), "{within_4x4}");
    }
}
