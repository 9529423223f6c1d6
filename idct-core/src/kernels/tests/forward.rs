//! The forward kernels: the portable path against two plain matrix products, and every path against
//! the portable one.

use core::array::from_fn;
use std::vec::Vec;

use super::cases;
use super::every_path::{Machine, Picture, portable};
use crate::conformance::SplitMix;
use crate::jpeg::Quantisers;
use crate::kernels::table;
use crate::transforms::forward::{Forward, ForwardKernel};
use crate::transforms::twins::{Forward10, IslowForward};
use crate::{Block, ForwardKernels, Isa, LibjpegDivisors};

fn weight(kernel: &Forward, frequency: usize, position: usize) -> i64 {
    let sign = if position >= 4 && frequency % 2 == 1 { -1 } else { 1 };
    sign * i64::from(kernel.weights[frequency][position.min(7 - position)])
}

fn definition(kernel: &Forward, samples: &Block) -> [i64; 64] {
    // Each pass transposes.
    kernel.shifts.iter().fold(samples.map(i64::from), |values, shift| {
        from_fn(|i| {
            let sum: i64 = (0..8).map(|n| weight(kernel, i / 8, n) * values[i % 8 * 8 + n]).sum();
            (sum + (1 << (shift - 1))) >> shift
        })
    })
}

/// Blocks in `-limit..limit`: those that make each coefficient largest, noise, and clipped noise.
pub(super) fn samples(kernel: &Forward, limit: i32) -> Vec<Block> {
    let clamped = |sample: i32| sample.clamp(-limit, limit - 1) as i16;
    let extremes = (0..128).map(|k| {
        let product = |i: usize| weight(kernel, k / 8 % 8, i / 8) * weight(kernel, k % 8, i % 8);
        from_fn(|i| clamped(product(i).signum() as i32 * [limit, -limit][k / 64]))
    });
    let mut random = SplitMix(5);
    let noise = (0..30_000).map(|_| {
        let (mean, size) = (random.within(limit as _), 1 << random.below(15));
        from_fn(|_| clamped(mean + random.within(size)))
    });
    extremes.chain(noise).collect()
}

fn check_in_place(machine: Machine) {
    let (kernel, reference) = (Forward10::DEFINITION, portable(table::FORWARD10));
    let paths = machine.paths("forward10", table::FORWARD10);
    let inputs = machine.share_of([samples(&kernel, 1024), cases::BLOCKS.clone()].concat());
    for (n, input) in inputs.iter().enumerate() {
        let mut expected = *input;
        // SAFETY: any CPU runs the portable path, and the pointer covers one block.
        unsafe { reference(expected.as_mut_ptr()) };
        if input.iter().all(|sample| (-1024..1024).contains(sample)) {
            assert_eq!(expected.map(i64::from), definition(&kernel, input), "{input:?}");
        }
        for (name, path) in &paths {
            let (mut memory, start) = ([-7; 98], 1 + n % 32);
            let block = memory[start..].first_chunk_mut().unwrap();
            *block = *input;
            // SAFETY: this CPU runs the path, and the pointer covers one block.
            unsafe { path(block.as_mut_ptr()) };
            assert_eq!(block, &expected, "{name}: {input:?}");
            assert_eq!([memory[start - 1], memory[start + 64]], [-7, -7], "{name}");
        }
    }
}

/// On any samples, multipliers, bias and shift, those that overflow included.
fn check_dnxhr(machine: Machine) {
    let mut scan: [usize; 64] = from_fn(|index| index);
    scan.sort_by_key(|&i| (i / 8 + i % 8, if (i / 8 + i % 8) % 2 == 0 { i % 8 } else { i / 8 }));
    assert_eq!(scan[..7], [0, 1, 8, 16, 9, 2, 3]);

    let (paths, mut random) = (machine.paths("dnxhr", table::FORWARD10_QUANTISE), SplitMix(8));
    let inputs = [&samples(&Forward10::DEFINITION, 1024)[..10_000], &cases::BLOCKS[..10_000]];
    for (n, input) in machine.share_of(inputs.concat()).iter().enumerate() {
        let [size, bias] = from_fn(|_| 1 << random.below(31));
        let multipliers: [i32; 64] = from_fn(|_| size / 2 + random.within(size));
        let (bias, shift) = (random.within(bias), random.below(34));
        let mut g = *input;
        // SAFETY: any CPU runs the portable path, and the pointer covers one block.
        unsafe { portable(table::FORWARD10)(g.as_mut_ptr()) };
        let expected: Block = from_fn(|i| {
            let sum = i64::from(g[i]).abs() * i64::from(multipliers[i]) + i64::from(bias);
            let level = (i64::from(sum as i32) >> shift).clamp(0, 32767) as i16;
            if i == 0 { ((i32::from(g[0]) + 2) >> 2) as i16 } else { g[i].signum() * level }
        });
        let last = scan.iter().rposition(|&index| expected[index] != 0).unwrap_or(0);
        for (name, path) in &paths {
            let (mut memory, start) = ([-7; 98], 1 + n % 32);
            let block = memory[start..].first_chunk_mut().unwrap();
            *block = *input;
            // SAFETY: this CPU runs the path, and each pointer covers one block.
            let result = unsafe { path(block.as_mut_ptr(), multipliers.as_ptr(), bias, shift) };
            assert_eq!((*block, result), (expected, last as i32), "{name}: {input:?}");
            assert_eq!([memory[start - 1], memory[start + 64]], [-7, -7], "{name}");
        }
    }
}

pub(super) fn quantised(kernel: &Forward, samples: &Block, quantisers: &Quantisers) -> Block {
    let scaled = definition(kernel, samples);
    from_fn(|i| {
        let quantiser = i64::from(quantisers[i]);
        (scaled[i].signum() * ((scaled[i].abs() + 4 * quantiser) / (8 * quantiser))) as i16
    })
}

fn random_quantisers(random: &mut SplitMix) -> Quantisers {
    let limit = (2 << random.below(13)) - 1;
    from_fn(|_| 1 + random.below(limit) as u16)
}

fn check_strided(machine: Machine) {
    let (paths, mut random) = (machine.paths("islow", table::ISLOW_FORWARD), SplitMix(6));
    for (n, input) in machine.share_of(samples(&IslowForward::DEFINITION, 128)).iter().enumerate() {
        let quantisers = random_quantisers(&mut random);
        let (divisors, expected) = (
            LibjpegDivisors::new(&quantisers).unwrap(),
            quantised(&IslowForward::DEFINITION, input, &quantisers),
        );
        let mut picture = Picture::new(&mut random, 8, 8).updated(|i, _| i32::from(input[i]) + 128);
        for (name, path) in &paths {
            let (mut memory, start) = ([-7; 98], 1 + n % 32);
            // SAFETY: this CPU runs the path, the rows lie in the picture, and a block fits.
            unsafe {
                path(memory[start..].as_mut_ptr(), picture.dest(), picture.stride, &divisors)
            };
            assert_eq!(memory[start..][..64], expected, "{name}: {input:?} {quantisers:?}");
            assert_eq!([memory[start - 1], memory[start + 64]], [-7, -7], "{name}");
        }
    }
}

fn check_rows(machine: Machine) {
    let (paths, mut random) = (machine.paths("islow", table::ISLOW_FORWARD_ROWS), SplitMix(7));
    let inputs = machine.share_of(samples(&IslowForward::DEFINITION, 128));
    for blocks in inputs.chunks_exact(5) {
        let (quantisers, column) = (random_quantisers(&mut random), random.below(9) as usize);
        let (divisors, count) =
            (LibjpegDivisors::new(&quantisers).unwrap(), random.below(6) as usize);
        let rows: [Vec<u8>; 8] = from_fn(|y| {
            let samples = blocks[..count].iter().flat_map(|block| &block[8 * y..][..8]);
            core::iter::repeat_n(0, column).chain(samples.map(|&f| (f + 128) as u8)).collect()
        });
        let starts = rows.each_ref().map(|row| row.as_ptr());
        let expected: [Block; 6] = from_fn(|i| {
            if i < count {
                quantised(&IslowForward::DEFINITION, &blocks[i], &quantisers)
            } else {
                [-7; 64]
            }
        });
        for (name, path) in &paths {
            let mut actual = [[-7; 64]; 6];
            // SAFETY: this CPU runs the path, and the rows and the output hold `count` blocks.
            unsafe { path(actual.as_mut_ptr().cast(), starts.as_ptr(), column, count, &divisors) };
            assert_eq!(actual, expected, "{name}: {blocks:?} {quantisers:?}");
        }
    }
}

fn check(machine: Machine) {
    assert!(!machine.paths("", table::FORWARD10).is_empty());
    check_in_place(machine);
    check_dnxhr(machine);
    check_strided(machine);
    check_rows(machine);
}

#[test]
fn on_this_cpu() {
    check(Machine::ThisCpu);
    for &isa in Isa::ALL.iter().filter(|isa| isa.is_supported()) {
        assert_eq!(ForwardKernels::new(isa).unwrap().isa(), isa);
    }
}

#[cfg(target_arch = "x86_64")]
#[test]
fn avx512_on_the_model() {
    check(Machine::Model);
}
