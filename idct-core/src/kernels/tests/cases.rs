//! Inputs, from those of real streams to those on which a path has to decide.

use core::array::from_fn;
use std::sync::LazyLock;
use std::vec::Vec;

use super::block_families::Family;
use crate::Block;
use crate::conformance::{BitDepth, SplitMix, mixed_block};
use crate::jpeg::Quantisers;
use crate::transforms::two_pass::Pass;

pub(super) static BLOCKS: LazyLock<Vec<Block>> = LazyLock::new(blocks);
pub(super) static QUANTISED_BLOCKS: LazyLock<Vec<(Block, Quantisers)>> =
    LazyLock::new(quantised_blocks);

/// A column of these weights gives `fast` one value of about 2^15 between the passes.
const NEAR_LIMIT: Pass = Pass::scaled(273, 1);

/// Noise of any size, and on it one of the cases in which a vector path has to decide.
fn hard_block(random: &mut SplitMix) -> Block {
    let size = 1 << random.below(16);
    let mut block: Block = from_fn(|_| random.within(size) as i16);
    let (y, u) = (random.below(8) as usize, random.below(8) as usize);
    let sign = 1 - 2 * random.below(2) as i32;
    match random.below(7) {
        // One value between the passes near the limit of 16 bits, or near that of an overshoot.
        0 | 1 => {
            let size = sign * [1, 1, 8][random.below(3) as usize];
            let value = |v| size * NEAR_LIMIT.weight(v, y) + random.within(4);
            (0..8).map(value).enumerate().for_each(|(v, value)| block[8 * v + u] = value as i16);
        }
        // A first pass that overflows 32 bits, by any amount.
        2 => {
            let size = sign * (16384 + random.below(16384) as i32);
            (0..8)
                .for_each(|v| block[8 * v + u] = (size * NEAR_LIMIT.weight(v, y).signum()) as i16);
        }
        // Samples near a limit of clipping or of a range test.
        3 => block[0] = (sign * 8 * [240, 256, 273][y % 3] + random.within(24)) as i16,
        // Rows with a DC alone, and rows with one coefficient more.
        4 => {
            for row in block.as_chunks_mut::<8>().0 {
                let kept = (random.below(8) * random.below(2)) as usize;
                (1..8).filter(|&u| u != kept).for_each(|u| row[u] = 0);
            }
        }
        // The largest second pass that a DC taken apart leaves room for, and one near it.
        5 => {
            block = [0; 64];
            let size = sign * (1880 + random.below(310) as i32);
            (1..8).for_each(|k| block[k] = (size * NEAR_LIMIT.weight(k, u).signum()) as i16);
            block[32] = (size * NEAR_LIMIT.weight(4, y).signum()) as i16;
            block[0] = (sign * (2046 + random.below(4) as i32)) as i16;
        }
        _ => {}
    }
    block
}

/// The block without some coefficients. What is left suits one of NEON's shortcuts, or misses it by
/// one coefficient.
fn thinned(block: Block, random: &mut SplitMix) -> Block {
    const TOP_LEFT: u64 = 0x0F0F_0F0F;
    let shape = [1, TOP_LEFT, TOP_LEFT | 1 << 63, 0x0101_0101][random.below(4) as usize];
    let kept = shape | u64::from(random.below(2)) << random.below(64);
    from_fn(|i| if kept >> i & 1 == 0 { 0 } else { block[i] })
}

/// In each row, a lone DC on either side of the size at which FFmpeg's shortcut for it shows.
fn lone_dcs() -> impl Iterator<Item = Block> {
    (0..8 * 256).map(|index| {
        let mut block = [0; 64];
        // The other rows vary the roundings, so that some sample shows an error of 1 in `t`.
        block[1] = (index / 32) as i16;
        block[(index + 1) % 8 * 8 + 2] = (index * 7 % 64) as i16;
        block[index % 8 * 8] = [-1024, -1023, 1024, 1025][index / 8 % 4];
        block
    })
}

fn blocks() -> Vec<Block> {
    let mut random = SplitMix(7);
    // Every value between the passes just fits 16 bits, for the largest second pass, or saturates.
    let top_rows =
        [-4096, -2184, 2184, 4096].map(|value| from_fn(|i| if i < 8 { value } else { 0 }));
    let mixed = (0..20_000).map(|index| mixed_block(index, BitDepth::default()).map(|v| v as i16));
    let families = Family::ALL.into_iter().flat_map(|family| family.blocks().take(20_000));
    let hard = (0..75_000).map(|index| {
        let block = hard_block(&mut random);
        if index < 60_000 { block } else { thinned(block, &mut random) }
    });
    let extremes = [[i16::MIN; 64], [i16::MAX; 64]];
    let edges = top_rows.into_iter().chain(extremes).chain(lone_dcs());
    edges.chain(mixed).chain(families).chain(hard).collect()
}

/// Half of these have about the products of [`blocks`].
fn quantised_blocks() -> Vec<(Block, Quantisers)> {
    let mut random = SplitMix(1);
    let case = |(index, block): (usize, Block)| {
        let (size, step) = (1 << random.below(9), 2 << random.below(6));
        let mut quantisers: Quantisers = from_fn(|_| random.below(step) as u16);
        if index % 2 == 0 {
            return (from_fn(|i| block[i] / quantisers[i].max(1) as i16), quantisers);
        }
        // One product near a multiple of 2^14, where 16 bits start to mislead.
        let mut coefficients: Block = from_fn(|_| random.within(size) as i16);
        let place = (random.below(64) * random.below(2)) as usize;
        let factor = [1, 2, 65535, 1 + random.below(65535)][random.below(4) as usize];
        let product = random.within(6) * 16384 + random.within(2000);
        quantisers[place] = factor as u16;
        coefficients[place] = (product / factor as i32 + random.within(2)) as i16;
        if index % 8 == 1 {
            coefficients = thinned(coefficients, &mut random);
        }
        (coefficients, quantisers)
    };
    BLOCKS.iter().copied().enumerate().map(case).collect()
}
