//! The portable path of each two-pass kernel against two plain matrix products.

use core::array::from_fn;

use super::cases;
use super::every_path::portable;
use crate::Algorithm;
use crate::jpeg::decode::{self, EightBit, TwelveBit};
use crate::kernels::table;
use crate::transforms::entry_points::{DequantisingPut, Paths};
use crate::transforms::fast::Fast;
use crate::transforms::twins::*;
use crate::transforms::two_pass::{Kernel, Order, Overflow, TwoPass};

fn definition(kernel: TwoPass) -> impl Fn([i64; 64]) -> [i64; 64] {
    let weights = [kernel.first, kernel.second]
        .map(|pass| from_fn(|k| from_fn(|n| i64::from(pass.weight(k, n)))));
    move |products| two_products(&kernel, &weights, products)
}

fn two_products(kernel: &TwoPass, weights: &[[[i64; 8]; 8]; 2], products: [i64; 64]) -> [i64; 64] {
    let in_lanes = kernel.overflow == Overflow::AsInLanes;
    let place = |line: usize, index: usize| match kernel.order {
        Order::ColumnsFirst => 8 * index + line,
        _ => 8 * line + index,
    };
    let f = |line, index| {
        let product = products[place(line, index)];
        if in_lanes { i64::from(product as i16) } else { product }
    };
    let shifted = |sum: i64, shift: u32| match in_lanes {
        true => i64::from(sum as i32 >> shift).clamp(-32768, 32767),
        false => sum >> shift,
    };
    let [first, second] = weights;
    let t: [[i64; 8]; 8] = from_fn(|line| {
        let is_short = kernel.order == Order::RowsWithDcShortcut && (1..8).all(|k| f(line, k) == 0);
        from_fn(|n| {
            let weight = |k: usize| first[k][n] + i64::from(is_short);
            let sum: i64 = (0..8).map(|k| weight(k) * f(line, k)).sum();
            shifted(sum + i64::from(kernel.first_rounding(line)), kernel.first.shift)
        })
    });
    let mut samples = [0; 64];
    for (line, n) in (0..64).map(|i| (i / 8, i % 8)) {
        let sum: i64 = (0..8).map(|k| second[k][line] * t[k][n]).sum();
        samples[place(line, n)] = shifted(sum + kernel.second_rounding(), kernel.second.shift);
    }
    samples
}

#[test]
fn in_place() {
    let blocks = &*cases::BLOCKS;
    for (algorithm, kernel) in [
        (Algorithm::Fast, Fast::DEFINITION),
        (Algorithm::FfmpegSimple, Simple::DEFINITION),
        (Algorithm::FfmpegSimple10, Simple10::DEFINITION),
        (Algorithm::FfmpegSimple12, Simple12::DEFINITION),
        (Algorithm::LibjpegIslow, Islow::DEFINITION),
    ] {
        let definition = definition(kernel);
        for block in blocks {
            let mut expected = definition(block.map(i64::from));
            if algorithm.clips() {
                expected = expected.map(|sample| sample.clamp(-256, 255));
            }
            let mut actual = *block;
            // SAFETY: any CPU runs the portable path, and the pointer covers one block.
            unsafe { (portable(table::paths(algorithm)).idct)(actual.as_mut_ptr()) };
            assert_eq!(actual.map(i64::from), expected, "{algorithm:?}: {block:?}");
        }
    }
}

pub(super) const DEQUANTISING: [(&str, Paths<DequantisingPut>, TwoPass); 5] = [
    ("JPEG", decode::PUT, EightBit::DEFINITION),
    ("12-bit JPEG", decode::PUT12, TwelveBit::DEFINITION),
    ("prores10", table::PRORES10, Prores10::DEFINITION),
    ("prores12", table::PRORES12, Prores12::DEFINITION),
    ("islow", table::ISLOW, IslowInJpeg::DEFINITION),
];

#[test]
fn with_quantisers() {
    let cases = &*cases::QUANTISED_BLOCKS;
    for (name, paths, kernel) in DEQUANTISING {
        let definition = definition(kernel);
        for (block, quantisers) in cases {
            let products = from_fn(|i| i64::from(block[i]) * i64::from(quantisers[i]));
            let (lowest, highest) = (kernel.pixels.lowest.into(), kernel.pixels.highest.into());
            let expected = definition(products).map(|sample| sample.clamp(lowest, highest));
            let mut rows = [[0_u8; 16]; 8];
            // SAFETY: any CPU runs the portable path, and the rows are wide enough for any pixel.
            unsafe {
                portable(paths)(rows.as_mut_ptr().cast(), 16, block.as_ptr(), quantisers.as_ptr())
            };
            let actual: [i64; 64] = from_fn(|i| match kernel.pixels.are_bytes() {
                true => rows[i / 8][i % 8].into(),
                false => u16::from_ne_bytes(rows[i / 8].as_chunks().0[i % 8]).into(),
            });
            assert_eq!(actual, expected, "{name}: {block:?} {quantisers:?}");
        }
    }
}
