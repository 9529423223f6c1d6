//! Test blocks, each made from its index. The families use some of them, and a family's blocks
//! never change once released.

use idct_core::WideBlock;
use idct_core::conformance::{BitDepth, Reference, SplitMix};

use crate::formats::arrays::{Each, tabulate};
use crate::subject::{Generated, Source, ZIGZAG};

pub const SINGLES: u64 = 64 * 4096;

/// The factor from a bit depth of 8 to `depth`.
pub fn gain(depth: BitDepth) -> i32 {
    1 << (depth.bits() - 8)
}

/// One coefficient, at position `index % 64`, with small values first. At a bit depth of 8 these
/// are all of them; above, as many, spread evenly from one limit to the other.
pub fn single(index: u64, depth: BitDepth) -> WideBlock {
    alone(index, single_value(index, depth))
}

pub fn single_value(index: u64, depth: BitDepth) -> i32 {
    let (range, rank) = (depth.coefficients(), (index / 64) as i64);
    let step = 2048 + ((rank >> 1) ^ -(rank & 1));
    range.start() + (step * i64::from(range.end() - range.start()) / 4095) as i32
}

/// A block with only this coefficient.
pub fn alone(position: u64, value: i32) -> WideBlock {
    tabulate(|i| if i as u64 == position % 64 { value } else { 0 })
}

/// Noise of a moderate size.
pub fn dense(index: u64, reference: &Reference) -> WideBlock {
    let mut random = SplitMix(index);
    reference.encode(&tabulate(|_| random.within(60 * gain(reference.depth))))
}

pub fn dense_source(count: u64, reference: &Reference) -> impl Source {
    Generated(count, |index| dense(index, reference))
}

/// The block, or an empty one if no JPEG encoder would make it from samples.
pub fn if_legal(block: WideBlock, reference: &Reference) -> WideBlock {
    let range = reference.samples();
    let is_legal = !reference.role.takes_only_pictures()
        || reference.full_size().ideal(&block).iter().all(|sample| range.contains(sample));
    if is_legal { block } else { [0; 64] }
}

/// The block, made smaller until its ideal output is at least `margin` inside the range.
pub fn within_range(mut block: WideBlock, reference: &Reference, margin: i32) -> WideBlock {
    let (range, table) = (reference.outputs(), reference.quantisers.each(i32::from));
    let (low, high) = (range.start() + margin, range.end() - margin);
    let is_beyond = |output: WideBlock| {
        output.iter().fold(false, |is_beyond, value| is_beyond | (*value < low) | (*value > high))
    };
    while is_beyond(reference.full_size().ideal(&block)) {
        block = tabulate(|i| block[i] / table[i] * 3 / 4 * table[i]);
    }
    block
}

/// Each coefficient as the next multiple of its quantiser away from zero, so that none is lost.
pub fn on_table(block: WideBlock, reference: &Reference) -> WideBlock {
    if reference.quantisers == [1; 64] {
        return block;
    }
    tabulate(|i| {
        let magnitude = block[i].unsigned_abs().next_multiple_of(reference.quantisers[i].into());
        block[i].signum() * magnitude as i32
    })
}

/// Bit i is set where value i is not 0.
pub fn nonzero(block: &WideBlock) -> u64 {
    block.iter().rev().fold(0, |bits, value| bits << 1 | u64::from(*value != 0))
}

/// MPEG-2's mismatch control, which makes the sum of the coefficients odd.
pub fn with_mismatch_control(mut block: WideBlock) -> WideBlock {
    block[63] ^= !block.iter().sum::<i32>() & 1;
    block
}

/// Coefficients that are not zero at exactly the positions whose bits are set.
fn at_positions(positions: u64, random: &mut SplitMix, depth: BitDepth) -> WideBlock {
    // Keeps nearly all such blocks' samples within range.
    let size = 300 * gain(depth) / positions.count_ones().isqrt().max(1) as i32;
    let mut block = [0; 64];
    for i in (0..64).filter(|i| positions >> i & 1 == 1) {
        let value = random.within(size);
        block[i] = value + i32::from(value >= 0);
    }
    block
}

fn crossing(rows: u8, columns: u8) -> u64 {
    (0..8).filter(|y| rows >> y & 1 == 1).map(|y| u64::from(columns) << (8 * y)).sum()
}

/// Exactly the rows and columns of these two bit masks are not empty.
pub fn patterned(rows: u8, columns: u8, seed: u64, depth: BitDepth) -> WideBlock {
    at_positions(crossing(rows, columns), &mut SplitMix(seed), depth)
}

/// What decoders choose shortcuts by: a top left corner, a last zigzag index, or a count.
pub const SHAPES: usize = 64 + 64 + 8;

pub fn shaped(shape: usize, seed: u64, depth: BitDepth) -> WideBlock {
    let mut random = SplitMix(seed);
    let positions = match shape {
        ..64 => crossing(u8::MAX >> (7 - shape / 8), u8::MAX >> (7 - shape % 8)),
        64..128 => ZIGZAG[..=shape - 64].iter().map(|position| 1 << position).sum(),
        _ => (0..shape - 126).fold(0, |positions, _| positions | 1 << random.below(64)),
    };
    at_positions(positions, &mut random, depth)
}

pub fn describe_shape(shape: usize) -> String {
    let (rows, columns) = (shape / 8 + 1, shape % 8 + 1);
    match shape {
        ..64 => format!("blocks within the first {rows} rows and {columns} columns"),
        64..128 => format!("blocks that end at zigzag index {}", shape - 64),
        _ => format!("blocks with up to {} coefficients", shape - 126),
    }
}

/// One block for each of the commonest shortcuts: DC alone, one row, one column and a corner.
pub fn shortcut(index: u64, depth: BitDepth) -> WideBlock {
    let positions = [1, crossing(1, 0xf), crossing(0xf, 1), crossing(3, 3)][index as usize % 4];
    let mut block = tabulate(|i| (positions >> i & 1) as i32 * 48 * gain(depth));
    block[0] = 160 * gain(depth);
    block
}

/// A falling spectrum through a uniform quantiser. Every other block has MPEG-2's mismatch control.
pub fn quantised(index: u64, depth: BitDepth) -> WideBlock {
    let mut random = SplitMix(index);
    let step = (2 + random.below(40) as i32) * gain(depth);
    let energy = (20 + random.below(400) as i32) * gain(depth);
    let mut block: WideBlock = tabulate(|i| {
        let frequency = (i / 8 + i % 8) as i32;
        random.within(energy) / (1 + frequency * frequency / 2) / step * step
    });
    block[0] += random.within(800 * gain(depth));
    if index % 2 == 1 { with_mismatch_control(block) } else { block }
}

/// Dense, quantised, DC-only and empty blocks in no order, as a decoder would send them.
pub fn ordinary(index: u64, reference: &Reference) -> WideBlock {
    let (depth, mut random) = (reference.depth, SplitMix(!index));
    if reference.role.is_forward() {
        return reference.picture(index);
    }
    let block = match random.below(8) {
        0 => [0; 64],
        1 => patterned(1, 1, index, depth),
        2 => patterned(random.below(256) as u8, random.below(256) as u8, index, depth),
        3..6 => quantised(index, depth),
        _ => dense(index, reference),
    };
    if_legal(block, reference)
}
