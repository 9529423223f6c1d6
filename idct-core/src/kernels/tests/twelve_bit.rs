//! Every path of libjpeg's 12-bit twins against its definition, on any input and in any place.

use core::array::from_fn;
use std::vec::Vec;

use super::every_path::Machine;
use super::{cases, forward, peer_cases};
use crate::conformance::SplitMix;
use crate::jpeg::Quantisers;
use crate::kernels::table;
use crate::transforms::forward::ForwardKernel;
use crate::transforms::twins::{Islow, IslowForward12};
use crate::transforms::two_pass::Kernel;
use crate::{Block, LibjpegDivisors12};

/// Holds 8 rows at a random place and stride.
type Picture = [u16; 128];

/// The index of row 0, and the stride.
fn rows_in_picture(random: &mut SplitMix) -> (usize, isize) {
    let (margin, distance) = (1 + random.below(16) as usize, 8 + random.below(7) as usize);
    match random.below(2) {
        0 => (margin, distance as isize),
        _ => (margin + 7 * distance, -(distance as isize)),
    }
}

fn picture_of(samples: &[u16; 64], (origin, stride): (usize, isize)) -> Picture {
    let mut picture = [0xABCD; 128];
    for (y, row) in (0..).zip(samples.as_chunks::<8>().0) {
        picture[origin.wrapping_add_signed(y * stride)..][..8].copy_from_slice(row);
    }
    picture
}

fn decoded(block: &Block, quantisers: &Quantisers) -> [u16; 64] {
    let weights: [[i64; 8]; 8] =
        const { array!(|n| array!(|k| Islow::DEFINITION.first.weight(k, n) as i64)) };
    let products = from_fn(|i| i64::from(block[i]) * i64::from(quantisers[i]));
    // Each pass transposes.
    let samples = [12, 17].iter().fold(products, |values: [i64; 64], shift| {
        from_fn(|i| {
            let sum: i64 = (0..8).map(|k| weights[i % 8][k] * values[8 * k + i / 8]).sum();
            (sum + (1 << (shift - 1))) >> shift
        })
    });
    samples.map(|sample| ((sample + 8192).rem_euclid(16384) - 8192 + 2048).clamp(0, 4095) as u16)
}

fn check_decoder(machine: Machine) {
    let paths = machine.paths("islow12", table::ISLOW12_ROWS);
    let encoded = peer_cases::coefficients().take(50);
    let encoded = encoded.flat_map(|(table, blocks)| blocks.map(|block| (block, table)));
    let cases = cases::QUANTISED_BLOCKS.iter().copied().step_by(3).chain(encoded).collect();
    let mut random = SplitMix(8);
    for case @ (block, table) in machine.share_of(cases) {
        let place @ (origin, stride) = rows_in_picture(&mut random);
        let (before, expected) =
            (picture_of(&[7; 64], place), picture_of(&decoded(&block, &table), place));
        for (name, put) in &paths {
            let mut actual = before;
            let first = actual.as_mut_ptr().wrapping_add(origin - 1);
            let rows: [_; 8] = from_fn(|y| first.wrapping_offset(y as isize * stride));
            // SAFETY: this CPU runs the path, and the rows lie in the picture.
            unsafe { put(rows.as_ptr(), 1, block.as_ptr(), table.as_ptr()) };
            assert_eq!(actual, expected, "{name}: {case:?}");
        }
    }
}

fn check_encoder(machine: Machine) {
    let paths = machine.paths("forward12", table::ISLOW_FORWARD12_ROWS);
    let (kernel, mut random) = (IslowForward12::DEFINITION, SplitMix(9));
    let inputs = machine.share_of(forward::samples(&kernel, 2048));
    for &blocks in inputs.as_chunks::<2>().0 {
        let limit = (2 << random.below(16)) - 1;
        let table = from_fn(|_| 1 + random.below(limit) as u16);
        let divisors = LibjpegDivisors12::new(&table).unwrap();
        let expected = blocks.map(|block| forward::quantised(&kernel, &block, &table));
        // Any larger sample stands for white.
        let white = [4095, 4096, 32767, 32768, 65535][random.below(5) as usize];
        let samples =
            blocks.map(|block| block.map(|f| if f == 2047 { white } else { (f + 2048) as u16 }));

        let rows: [Vec<u16>; 8] =
            from_fn(|y| [&[0], &samples[0][8 * y..][..8], &samples[1][8 * y..][..8]].concat());
        let starts = rows.each_ref().map(|row| row.as_ptr());
        for (name, path) in &paths {
            let mut actual = [[-7; 64]; 3];
            // SAFETY: this CPU runs the path, and the rows and the output hold two blocks.
            unsafe { path(actual.as_mut_ptr().cast(), starts.as_ptr(), 1, 2, &divisors) };
            assert_eq!(
                actual,
                [expected[0], expected[1], [-7; 64]],
                "{name}: {samples:?} {table:?}"
            );
        }
    }
}

#[test]
fn on_this_cpu() {
    check_decoder(Machine::ThisCpu);
    check_encoder(Machine::ThisCpu);
}

#[cfg(target_arch = "x86_64")]
#[test]
fn avx512_on_the_model() {
    check_decoder(Machine::Model);
    check_encoder(Machine::Model);
}
