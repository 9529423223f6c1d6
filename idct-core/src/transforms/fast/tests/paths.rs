//! Every path against the definition, written out as two plain matrix products.

use core::array::from_fn;
use std::vec::Vec;

use crate::conformance::{BitDepth, SplitMix, mixed_block};
use crate::transforms::fast::weights::{COLUMNS, Pass, ROWS};
use crate::{Algorithm, Block, Isa, Kernels};

fn definition(block: &Block) -> Block {
    let term = |pass: Pass, value: i64, k, position| value * i64::from(pass.weight(k, position));
    let middle: [i64; 64] = from_fn(|i| {
        let sum: i64 = (0..8).map(|v| term(COLUMNS, block[8 * v + i % 8].into(), v, i / 8)).sum();
        (sum + 512) >> 10
    });
    from_fn(|i| {
        let sum: i64 = (0..8).map(|u| term(ROWS, middle[i / 8 * 8 + u], u, i % 8)).sum();
        ((sum + 60 * 8738) >> 20).clamp(-256, 255) as i16
    })
}

/// A column of these weights gives one value of about 2^15 between the passes.
const NEAR_LIMIT: Pass = Pass { scale: 273, shift: 0 };

/// Noise of any size, and on it one of the cases in which a vector path has to decide.
fn hard_block(random: &mut SplitMix) -> Block {
    let size = 1 << random.below(16);
    let mut block: Block = from_fn(|_| random.within(size) as i16);
    let (y, u) = (random.below(8) as usize, random.below(8) as usize);
    let sign = 1 - 2 * random.below(2) as i32;
    match random.below(4) {
        // One value between the passes near the limit of 16 bits.
        0 => (0..8).for_each(|v| {
            block[8 * v + u] = (sign * NEAR_LIMIT.weight(v, y) + random.within(4)) as i16
        }),
        // A first pass that overflows 32 bits, by any amount.
        1 => {
            let size = sign * (16384 + random.below(16384) as i32);
            (0..8)
                .for_each(|v| block[8 * v + u] = (size * NEAR_LIMIT.weight(v, y).signum()) as i16);
        }
        // Samples near a limit of clipping or of the range test.
        2 => block[0] = (sign * 8 * [256, 273][y % 2] + random.within(24)) as i16,
        _ => {}
    }
    block
}

/// Coefficients, and their samples.
type Case = (Block, Block);

fn cases() -> Vec<Case> {
    let mut random = SplitMix(7);
    let mixed =
        (0..20_000).map(|index| mixed_block(index, BitDepth::default()).map(|value| value as i16));
    let hard = (0..60_000).map(|_| hard_block(&mut random));
    // Every value between the passes just fits 16 bits, for the largest second pass, or saturates.
    let top_rows =
        [-4096, -2184, 2184, 4096].map(|value| from_fn(|i| if i < 8 { value } else { 0 }));
    let blocks = mixed.chain(hard).chain(top_rows).chain([[i16::MIN; 64], [i16::MAX; 64]]);
    blocks.map(|block| (block, definition(&block))).collect()
}

#[test]
fn every_path_of_this_cpu() {
    let cases = cases();
    for &isa in Isa::ALL.iter().filter(|isa| isa.is_supported()) {
        let path = Kernels::new(Algorithm::Fast, isa).unwrap();
        assert_eq!(path.isa(), isa);
        every_entry_point(path, &cases);
    }
}

#[cfg(target_arch = "x86_64")]
#[test]
fn avx512_on_the_model() {
    let raw = crate::transforms::fast::x86::model::KERNELS;
    every_entry_point(Kernels { raw, isa: Isa::Avx512 }, &cases());
}

fn every_entry_point(path: Kernels, cases: &[Case]) {
    in_place_at_every_alignment(path, cases);
    batches_of_any_length(path, cases);
    put_and_add_up_and_down_a_picture(path, cases);
}

fn in_place_at_every_alignment(path: Kernels, cases: &[Case]) {
    for (n, (input, expected)) in cases.iter().enumerate() {
        let (mut memory, start) = ([-7; 98], 1 + n % 32);
        let block = memory[start..].first_chunk_mut().unwrap();
        *block = *input;
        path.idct(block);
        assert_eq!(block, expected, "{:?}: {input:?}", path.isa());
        assert_eq!([memory[start - 1], memory[start + 64]], [-7, -7]);
    }
}

fn batches_of_any_length(path: Kernels, cases: &[Case]) {
    let mut blocks: Vec<Block> = cases.iter().map(|case| case.0).collect();
    let (mut start, mut length) = (0, 0);
    while start < blocks.len() {
        length = length.min(blocks.len() - start);
        path.batch(&mut blocks[start..start + length]);
        for (block, (input, expected)) in blocks.iter().zip(cases).skip(start).take(length) {
            assert_eq!(block, expected, "{:?}: {input:?}", path.isa());
        }
        start += length;
        let next = cases.get(start).map(|case| &case.0);
        assert_eq!(blocks.get(start), next, "the block after the batch");
        length = (length + 1) % 140;
    }
    // SAFETY: with a count of 0 the pointer is unused.
    unsafe { (path.raw().batch)(core::ptr::null_mut(), 0) };
}

fn put_and_add_up_and_down_a_picture(path: Kernels, cases: &[Case]) {
    for (n, (input, samples)) in cases.iter().enumerate() {
        let (origin, stride): (isize, isize) = [(14, 13), (106, -13), (3, 8)][n % 3];
        for (store, keeps_pixel) in [(path.raw().put, false), (path.raw().add, true)] {
            let mut actual: [u8; 130] = from_fn(|i| (41 * i + n) as u8);
            let mut expected = actual;
            for (y, row) in (0..).zip(samples.chunks(8)) {
                for (pixel, sample) in
                    expected[(origin + y * stride) as usize..].iter_mut().zip(row)
                {
                    let prediction = if keeps_pixel { *pixel } else { 0 };
                    *pixel = (sample + i16::from(prediction)).clamp(0, 255) as u8;
                }
            }
            let mut block = *input;
            // SAFETY: the rows lie in the picture, and the pointer covers one block.
            unsafe { store(actual.as_mut_ptr().offset(origin), stride, block.as_mut_ptr()) };
            assert_eq!((actual, &block), (expected, input), "{:?}", path.isa());
        }
    }
}
