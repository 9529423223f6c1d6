//! The blocks on which the twins for 12-bit JPEG and DNxHR meet their peers, and the digests of the
//! peers' output.
//!
//! `benchmarks/tests/twins` checks each digest against the real peer. The tests of this crate check it
//! on each instruction set, which includes those that the peer's build does not run on.

use core::array::from_fn;

use idct_core::conformance::SplitMix;
use idct_core::jpeg::Quantisers;
use idct_core::{Block, ForwardKernels, Isa, LibjpegDivisors12};
use sha2::{Digest, Sha256};

pub const ISLOW_FORWARD12: &str =
    "7f5d51c2ec3dd61451b92c5bee6462e2b04adb1c24c28f89aebc2df5dfbfbfbc";
pub const ISLOW_PUT12: &str = "37df9fecfcc4208b561932d0df0ba1233ef8cb07bf802b31c427b162cc901d93";
pub const FORWARD10_QUANTISE: &str =
    "6d893d4f4fa87f97d55aa0920c221422a29a129aefa194c550e348ef03b3dea8";

/// This many blocks share each table.
pub const GROUP: usize = 100;
const GROUPS: usize = 2000;

/// The SHA-256 of the words, little-endian, in hexadecimal.
#[derive(Clone, Default)]
pub struct Outputs(Sha256);

impl Outputs {
    pub fn add<const N: usize>(&mut self, words: [i16; N]) {
        self.0.update(words.map(i16::to_le_bytes).as_flattened());
    }

    pub fn digest(self) -> std::string::String {
        std::format!("{:x}", self.0.finalize())
    }
}

/// Samples in `0..=white`. Over half of the blocks have only black and white.
fn samples(random: &mut SplitMix, white: i32) -> [u16; 64] {
    let bits = u64::from(random.below(u32::MAX)) << 32 | u64::from(random.below(u32::MAX));
    let (across, down) = (random.within(8), random.within(8));
    let slope = |i: usize| across * (i % 8) as i32 + down * (i / 8) as i32;
    let (edge, mean, size) = (random.within(40), random.within(white), 1 << random.below(13));
    // The signs of a basis function make its coefficient as large as it can be.
    let is_negative = |k: u64, n: usize| ((2 * n + 1) * (k % 8) as usize + 8) % 32 > 16;
    let sample = |is_white: bool| if is_white { white } else { 0 };
    let samples: [i32; 64] = match random.below(7) {
        0 => [sample(bits & 1 == 1); 64],
        1 => from_fn(|i| sample(bits >> i & 1 == 1)),
        2 => from_fn(|i| sample(slope(i) > edge)),
        3 => from_fn(|i| {
            sample(is_negative(bits, i % 8) ^ is_negative(bits >> 3, i / 8) ^ (edge > 0))
        }),
        4 => from_fn(|i| mean.abs() + slope(i) * size / 64),
        _ => from_fn(|_| white / 2 + mean + random.within(size)),
    };
    samples.map(|sample| sample.clamp(0, white) as u16)
}

/// 12-bit samples, with tables from the finest to the coarsest that libjpeg writes.
pub fn pictures() -> impl Iterator<Item = (Quantisers, [[u16; 64]; GROUP])> {
    let mut random = SplitMix(12);
    (0..GROUPS).map(move |group| {
        let largest = (2 << random.below(15)) - 1;
        let quantisers = match group % 4 {
            0 => [largest as u16; 64],
            1 => [1 + random.below(largest) as u16; 64],
            _ => from_fn(|_| 1 + random.below(largest) as u16),
        };
        (quantisers, from_fn(|_| samples(&mut random, 4095)))
    })
}

/// What an encoder makes of [`pictures`], and then blocks that only a damaged stream has.
pub fn coefficients() -> impl Iterator<Item = (Quantisers, [Block; GROUP])> {
    let encoder = ForwardKernels::new(Isa::Scalar).unwrap();
    let encoded = pictures().map(move |(quantisers, blocks)| {
        let divisors = LibjpegDivisors12::new(&quantisers).unwrap();
        (quantisers, blocks.map(|block| encoder.libjpeg_islow_forward12(&block, 8, &divisors)))
    });
    let mut random = SplitMix(13);
    let damaged = (0..GROUPS / 10).map(move |_| {
        let step = 2 << random.below(16);
        let quantisers = from_fn(|_| random.below(step) as u16);
        let block = |_| {
            let (size, gap) = (1 << random.below(16), 1 << random.below(7));
            from_fn(|_| if random.below(gap) == 0 { random.within(size) as i16 } else { 0 })
        };
        (quantisers, from_fn(block))
    });
    encoded.chain(damaged)
}

/// The arguments of the DNxHR quantiser.
#[derive(Debug)]
pub struct Scaling {
    pub multipliers: [i32; 64],
    pub bias: i32,
    pub shift: u32,
}

/// 10-bit samples, for both of FFmpeg's quantisers, at every scale that it can choose.
pub fn dnxhr() -> impl Iterator<Item = (Scaling, [Block; GROUP])> {
    let mut random = SplitMix(10);
    (0..GROUPS).map(move |group| {
        let largest = 1 << random.below(11);
        let scale = 1 + random.below(largest);
        let multipliers = from_fn(|_| ((1 << 19) / (scale * (31 + random.below(100)))) as i32);
        let (bias, shift) = [(0, 18), (0, 16), (256 * random.within(255), 16)][group % 3];
        let blocks = from_fn(|_| samples(&mut random, 1023).map(u16::cast_signed));
        (Scaling { multipliers, bias, shift }, blocks)
    })
}
