//! Every entry point of every path against the portable one, with random strides, offsets and
//! predictions.

use core::array::from_fn;
use std::format;
use std::string::String;
use std::vec::Vec;

use super::cases;
use super::definitions::DEQUANTISING;
use crate::conformance::SplitMix;
use crate::kernels::table;
use crate::transforms::entry_points::Paths;
use crate::{Algorithm, Block, Isa, RawKernels, fast};

/// The paths that a test takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Machine {
    ThisCpu,
    Model,
}

fn place_of_portable<E>(paths: Paths<E>) -> usize {
    paths.0.iter().rposition(|path| path.isa == Isa::Scalar).unwrap()
}

pub(super) fn portable<E: Copy>(paths: Paths<E>) -> E {
    paths.0[place_of_portable(paths)].entries
}

impl Machine {
    pub(super) fn paths<E: Copy>(self, name: &str, paths: Paths<E>) -> Vec<(String, E)> {
        let (modelled, real) = paths.0.split_at(place_of_portable(paths));
        let paths = if self == Self::Model { modelled } else { real };
        let runnable = paths.iter().filter(|path| path.isa.is_supported());
        runnable.map(|path| (format!("{name}, {:?}", path.isa), path.entries)).collect()
    }

    /// The model is slow, and its kernels are mostly the source that the other vectors run.
    pub(super) fn share_of<T: Copy>(self, cases: Vec<T>) -> Vec<T> {
        cases.into_iter().step_by(if self == Self::Model { 7 } else { 1 }).collect()
    }
}

/// Random bytes, among which 8 rows lie at a random place and stride.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Picture {
    bytes: [u8; 256],
    origin: usize,
    pub(super) stride: isize,
    pixel_size: usize,
}

impl Picture {
    /// The magnitude of the stride is at least `least_stride` bytes.
    pub(super) fn new(random: &mut SplitMix, bits: u8, least_stride: usize) -> Self {
        let pixel_size = usize::from(bits.div_ceil(8));
        let (distance, margin) =
            (least_stride + random.below(12) as usize, 1 + random.below(32) as usize);
        let (origin, stride) = match random.below(2) {
            0 => (margin, distance as isize),
            _ => (margin + 7 * distance, -(distance as isize)),
        };
        // Half of the deep predictions are legal pixels, and the others are any 16 bits.
        let shift = (16 - u32::from(bits)) * random.below(2) * (pixel_size as u32 - 1);
        let words: [_; 64] = from_fn(|_| random.below(u32::MAX));
        let noise: [_; 128] =
            from_fn(|i| ((words[i / 2] >> (i % 2 * 16)) as u16 >> shift).to_ne_bytes());
        Self { bytes: noise.as_flattened().try_into().unwrap(), origin, stride, pixel_size }
    }

    pub(super) fn dest(&mut self) -> *mut u8 {
        self.bytes.as_mut_ptr().wrapping_add(self.origin)
    }

    fn place(&self, index: usize) -> usize {
        self.origin.checked_add_signed((index / 8) as isize * self.stride).unwrap()
            + index % 8 * self.pixel_size
    }

    /// Replaces each pixel by `new(index, pixel)`.
    pub(super) fn updated(&self, new: impl Fn(usize, i32) -> i32) -> Self {
        let mut result = self.clone();
        for index in 0..64 {
            let place = self.place(index);
            if self.pixel_size == 1 {
                result.bytes[place] = new(index, self.bytes[place].into()) as u8;
            } else {
                let old = u16::from_ne_bytes(*self.bytes[place..].first_chunk().unwrap());
                result.bytes[place..][..2]
                    .copy_from_slice(&(new(index, old.into()) as u16).to_ne_bytes());
            }
        }
        result
    }
}

/// Coefficients, and their samples.
type Case = (Block, Block);

fn in_place_at_every_alignment(name: &str, path: RawKernels, cases: &[Case]) {
    for (n, (input, expected)) in cases.iter().enumerate() {
        let (mut memory, start) = ([-7; 98], 1 + n % 32);
        let block = memory[start..].first_chunk_mut().unwrap();
        *block = *input;
        // SAFETY: this CPU runs the path, and the pointer covers one block.
        unsafe { (path.idct)(block.as_mut_ptr()) };
        assert_eq!(block, expected, "{name}: {input:?}");
        assert_eq!([memory[start - 1], memory[start + 64]], [-7, -7], "{name}");
    }
}

fn batches_of_any_length(name: &str, path: RawKernels, cases: &[Case]) {
    let mut blocks: Vec<Block> = cases.iter().map(|case| case.0).collect();
    let (mut start, mut length) = (0, 0);
    while start < blocks.len() {
        length = length.min(blocks.len() - start);
        // SAFETY: this CPU runs the path, and the pointer covers `length` blocks.
        unsafe { (path.batch)(blocks[start..].as_mut_ptr().cast(), length) };
        for (block, (input, expected)) in blocks[start..][..length].iter().zip(&cases[start..]) {
            assert_eq!(block, expected, "{name}: {input:?}");
        }
        start += length;
        let next = cases.get(start).map(|case| &case.0);
        assert_eq!(blocks.get(start), next, "{name}: the block after the batch");
        length = (length + 1) % 140;
    }
    assert!(blocks.iter().eq(cases.iter().map(|case| &case.1)), "{name}: a block before a batch");
    // SAFETY: with a count of 0 the pointer is unused.
    unsafe { (path.batch)(core::ptr::null_mut(), 0) };
}

/// With `overlaps`, the rows may share pixels, whose values are then left open.
fn put_and_add(paths: &[(String, RawKernels)], bits: u8, cases: &[Case], overlaps: bool) {
    let (mut random, size) = (SplitMix(2), usize::from(bits.div_ceil(8)));
    for (input, samples) in cases {
        let before = Picture::new(&mut random, bits, if overlaps { 0 } else { 8 * size });
        let mut uses = [0; 256];
        for index in (0..64).filter(|_| overlaps) {
            (0..size).for_each(|byte| uses[before.place(index) + byte] += 1);
        }
        for adds in [false, true] {
            let sum = |index: usize, old| i32::from(samples[index]) + if adds { old } else { 0 };
            let expected = before.updated(|index, old| sum(index, old).clamp(0, (1 << bits) - 1));
            for (name, path) in paths {
                let (mut actual, mut block) = (before.clone(), *input);
                let store = if adds { path.add } else { path.put };
                // SAFETY: this CPU runs the path, and the rows lie in the picture.
                unsafe { store(actual.dest(), before.stride, block.as_mut_ptr()) };
                if overlaps {
                    let is_shared =
                        |place: usize| uses[place..][..size].iter().any(|&uses| uses > 1);
                    for place in
                        (0..64).map(|index| before.place(index)).filter(|&place| is_shared(place))
                    {
                        actual.bytes[place..][..size]
                            .copy_from_slice(&expected.bytes[place..][..size]);
                    }
                }
                assert_eq!((&actual, &block), (&expected, input), "{name}, adding: {adds}");
            }
        }
    }
}

fn check_algorithms(machine: Machine) {
    let all = &*cases::BLOCKS;
    for algorithm in Algorithm::every() {
        let paths = machine.paths(algorithm.name(), table::paths(algorithm));
        let reference = portable(table::paths(algorithm));
        let with_samples = |mut block: Block| {
            let input = block;
            // SAFETY: any CPU runs the portable path, and the pointer covers one block.
            unsafe { (reference.idct)(block.as_mut_ptr()) };
            (input, block)
        };
        let blocks = match algorithm {
            _ if paths.is_empty() => continue,
            // Its AVX-512 path is one of its own.
            Algorithm::Fast if machine == Machine::Model => {
                all.iter().copied().step_by(2).collect()
            }
            // Sparse blocks meet halves, which it decides slowly.
            Algorithm::Ideal => all.iter().copied().step_by(9).collect(),
            _ => machine.share_of(all.clone()),
        };
        let cases: Vec<Case> = blocks.into_iter().map(with_samples).collect();
        for (name, path) in &paths {
            in_place_at_every_alignment(name, *path, &cases);
            batches_of_any_length(name, *path, &cases);
        }
        put_and_add(&paths, algorithm.bit_depth(), &cases, false);
        put_and_add(&paths, algorithm.bit_depth(), &cases[..1000], true);
    }
}

fn check_dequantising(machine: Machine) {
    let (cases, mut random) = (machine.share_of(cases::QUANTISED_BLOCKS.clone()), SplitMix(3));
    for (name, paths, kernel) in DEQUANTISING {
        let (reference, paths) = (portable(paths), machine.paths(name, paths));
        let listed =
            if name == "islow" { machine.paths(name, table::ISLOW_ROWS) } else { Vec::new() };
        let bits = if kernel.pixels.are_bytes() { 8 } else { 16 };
        for case in &cases {
            let (block, quantisers) = (case.0.as_ptr(), case.1.as_ptr());
            let before = Picture::new(&mut random, bits, bits.into());
            let mut expected = before.clone();
            // SAFETY: this CPU runs each path, and the rows lie in each picture.
            unsafe {
                reference(expected.dest(), before.stride, block, quantisers);
                assert_eq!(expected.updated(|_, _| 0), before.updated(|_, _| 0), "{name} strays");
                for (name, put) in &paths {
                    let mut actual = before.clone();
                    put(actual.dest(), before.stride, block, quantisers);
                    assert_eq!(actual, expected, "{name}: {case:?}");
                }
                for (name, put_rows) in &listed {
                    let (mut actual, column) = (before.clone(), random.below(2) as usize);
                    let dest = actual.dest().sub(column);
                    let rows: [_; 8] = from_fn(|y| dest.offset(y as isize * before.stride));
                    put_rows(rows.as_ptr(), column, block, quantisers);
                    assert_eq!(actual, expected, "{name}, by rows: {case:?}");
                }
            }
        }
    }
}

#[test]
fn fast_with_the_level_shift() {
    for block in cases::BLOCKS.iter().step_by(3) {
        let (mut pixels, mut samples) = ([7; 64], *block);
        fast::idct(&mut samples);
        fast::put_shifted(&mut pixels, 8, block);
        assert_eq!(pixels, samples.map(|sample| (sample + 128).clamp(0, 255) as u8), "{block:?}");
    }
}

#[test]
fn every_lone_dc_of_fast() {
    let (whole, mut random) = (portable(fast::PATHS), SplitMix(5));
    for dc in i16::MIN..=i16::MAX {
        let (before, mut block) = (Picture::new(&mut random, 8, 8), [0; 64]);
        block[0] = dc;
        let (mut actual, mut expected) =
            ([(); 2].map(|()| before.clone()), [(); 2].map(|()| before.clone()));
        // SAFETY: any CPU runs the portable path, and the rows lie in each picture.
        unsafe {
            (whole.put)(expected[0].dest(), before.stride, block.as_mut_ptr());
            (whole.add)(expected[1].dest(), before.stride, block.as_mut_ptr());
            fast::put_dc_raw(actual[0].dest(), before.stride, dc);
            fast::add_dc_raw(actual[1].dest(), before.stride, dc);
        }
        assert_eq!(actual, expected, "{dc}");
    }
}

#[test]
fn algorithms_on_this_cpu() {
    check_algorithms(Machine::ThisCpu);
}

#[test]
fn dequantising_kernels_on_this_cpu() {
    check_dequantising(Machine::ThisCpu);
}

#[cfg(target_arch = "x86_64")]
#[test]
#[ignore = "takes seconds"]
fn avx512_on_the_model() {
    assert_eq!(Machine::Model.paths("fast", table::paths(Algorithm::Fast)).len(), 1);
    check_algorithms(Machine::Model);
    check_dequantising(Machine::Model);
}

#[test]
fn vector_paths_are_chosen_where_they_exist() {
    for &isa in Isa::ALL.iter().filter(|isa| isa.is_supported()) {
        let capped = if isa == Isa::Avx512 { Isa::Avx2 } else { isa };
        for algorithm in Algorithm::every() {
            let expected = match algorithm {
                Algorithm::AnnexW | Algorithm::AnnexWPublished => capped,
                Algorithm::Iso23002_2 | Algorithm::Ideal if capped == Isa::Avx2 => capped,
                Algorithm::Iso23002_2 | Algorithm::Ideal | Algorithm::Tdc1010 => Isa::Scalar,
                _ => isa,
            };
            assert_eq!(
                crate::Kernels::new(algorithm, isa).unwrap().isa(),
                expected,
                "{algorithm:?}"
            );
        }
        assert_eq!(crate::DequantisingKernels::new(isa).unwrap().isa(), isa);
    }
}
