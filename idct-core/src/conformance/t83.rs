//! The accuracy rule of ITU-T T.83 (ISO/IEC 10918-2), and the blocks that we apply it to.
//!
//! Stored vector sets depend on the sequence of blocks, so it must never change.

use super::reference::{Quantisers, Reference};
use super::{BitDepth, Role, SplitMix};
use crate::WideBlock;

pub(super) const TABLES: u8 = 4;

#[rustfmt::skip]
const LISTED_TABLES: [[u8; 64]; 3] = [
    [
         8,  6,  5,  8, 12, 20, 26, 30,   6,  6,  7, 10, 13, 29, 30, 28,
         7,  7,  8, 12, 20, 29, 35, 28,   7,  9, 11, 15, 26, 44, 40, 31,
         9, 11, 19, 28, 34, 55, 52, 39,  12, 18, 28, 32, 41, 52, 57, 46,
        25, 32, 39, 44, 52, 61, 60, 51,  36, 46, 48, 49, 56, 50, 52, 50,
    ],
    [
         9,  9, 12, 24, 50, 50, 50, 50,   9, 11, 13, 33, 50, 50, 50, 50,
        12, 13, 28, 50, 50, 50, 50, 50,  24, 33, 50, 50, 50, 50, 50, 50,
        50, 50, 50, 50, 50, 50, 50, 50,  50, 50, 50, 50, 50, 50, 50, 50,
        50, 50, 50, 50, 50, 50, 50, 50,  50, 50, 50, 50, 50, 50, 50, 50,
    ],
    [
        16, 16, 19, 22, 26, 27, 29, 34,  16, 16, 22, 24, 27, 29, 34, 37,
        19, 22, 26, 27, 29, 34, 34, 38,  22, 22, 26, 27, 29, 34, 37, 40,
        22, 26, 27, 29, 32, 35, 40, 48,  26, 27, 29, 32, 35, 40, 48, 58,
        26, 27, 29, 34, 38, 46, 56, 69,  27, 29, 35, 38, 46, 56, 69, 83,
    ],
];

/// Table `number`, from 1 to [`TABLES`].
pub(super) fn table(number: u8, depth: BitDepth) -> Quantisers {
    let at_8_bits = match number {
        1 | 2 => LISTED_TABLES[usize::from(number) - 1],
        3 => core::array::from_fn(|i| (16 + i / 8 + i % 8) as u8),
        _ => LISTED_TABLES[2],
    };
    at_8_bits.map(|quantiser| u16::from(quantiser) * if depth.bits() == 12 { 4 } else { 1 })
}

/// Block `index` of a sequence that cycles through noise, gradients, hard edges and flat areas.
/// They are level-shifted, and those beyond the range stand for its ends.
pub fn picture_block(index: u64, depth: BitDepth) -> WideBlock {
    let (mut random, half) = (SplitMix(index), 1 << (depth.bits() - 1));
    let level = random.within(half);
    let (across, down) = (random.within(32), random.within(32));
    // Runs from about -448 to 448 in a direction of its own, through 0 at the centre.
    let slope = |i: usize| across * (2 * (i % 8) as i32 - 7) + down * (2 * (i / 8) as i32 - 7);
    match index % 8 {
        0 => core::array::from_fn(|_| random.within(half)),
        1 | 2 => {
            let amplitude = half >> random.below(7);
            core::array::from_fn(|_| level + random.within(amplitude))
        }
        3 | 4 => {
            let steepness = half >> random.below(4);
            core::array::from_fn(|i| level + slope(i) * steepness / 256 + random.within(2))
        }
        kind @ (5 | 6) => {
            let sides = if kind == 5 { [level, random.within(half)] } else { [-half, half - 1] };
            let (offset, stripes) = (random.within(64), random.below(4) == 0);
            let (rows, columns) = (random.below(256), random.below(256));
            core::array::from_fn(|i| {
                let is_in_stripe = ((rows >> (i / 8)) ^ (columns >> (i % 8))) & 1 == 1;
                sides[usize::from(if stripes { is_in_stripe } else { slope(i) > offset })]
            })
        }
        _ => [level; 64],
    }
}

/// The differences between quantised coefficients that T.83 limits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct QuantisedError {
    /// The largest one.
    pub peak: u32,
    /// The first block that has it, unless it is 0.
    pub worst_block: Option<u64>,
}

impl QuantisedError {
    /// The inclusive limit on the peak.
    pub const LIMIT: u32 = 1;

    /// The largest difference in one block: `output` is what the transform made of `input`.
    pub fn of_block(reference: &Reference, input: &WideBlock, output: &WideBlock) -> u32 {
        let range = reference.outputs();
        let clip = |block: &WideBlock| block.map(|value| value.clamp(*range.start(), *range.end()));
        let output = clip(output);
        let (actual, expected) = if reference.role == Role::JpegEncoder {
            (output, reference.quantised(input))
        } else if reference.role.is_forward() {
            let quantise = |i: usize| {
                let quantiser = i32::from(reference.quantisers[i]);
                output[i].signum() * ((2 * output[i].abs() + quantiser) / (2 * quantiser))
            };
            (core::array::from_fn(quantise), reference.quantised(input))
        } else {
            let ideal = clip(&reference.ideal(input));
            if ideal == output {
                return 0;
            }
            (reference.quantised(&output), reference.quantised(&ideal))
        };
        actual.iter().zip(expected).fold(0, |peak, (a, b)| peak.max(a.abs_diff(b)))
    }

    pub(super) fn add(&mut self, block: u64, difference: u32) {
        if difference > self.peak {
            *self = Self { peak: difference, worst_block: Some(block) };
        }
    }
}
