//! Enters a kernel in the race, once it has given the right output as it will be called.

use std::array::from_fn;

use idct_core::{Block, ideal};
use idct_runner::bench::{Aligned, Mix, Operation};

use crate::timing::{Place, Pool, STRIDE, Stage, time_batches, time_calls};

/// The kinds of block, in the order of the columns.
pub const KINDS: [&str; 6] = ["dense", "sparse", "mixed", "dc-only", "overshoot", "erratic"];

fn pools() -> [Vec<Block>; KINDS.len()] {
    let [dense, sparse, dc_only] = [Mix::Dense, Mix::Sparse, Mix::DcOnly].map(Mix::blocks);
    let mixed = dense.iter().zip(&sparse).flat_map(|(a, b)| [*a, *b]).collect();
    // With its AC in column 0, such a block leaves the usual case of `fast`.
    let overshoots = |places: [usize; 4]| {
        let block = |index: usize| {
            let mut block = [0; 64];
            (block[0], block[places[index % 4]]) = (2047, 400);
            block
        };
        (0..256).map(block).collect()
    };
    [dense, sparse, mixed, dc_only, overshoots([8, 16, 8, 16]), overshoots([1, 8, 9, 16])]
}

/// What a forward transform divides by.
pub const FORWARD_QUANTISER: i16 = 8;

/// The form in which a kernel takes its input and gives its output.
#[derive(Clone, Copy)]
pub struct Convention {
    /// Where the coefficient with a row-major index goes.
    pub place: fn(usize) -> usize,
    pub scale: i16,
    pub level: i16,
    pub bits: u8,
    /// It takes samples from the block, and leaves their quantised coefficients there, times `scale`.
    /// The samples are bytes, or above 8 bits words with the level.
    pub is_forward: bool,
    /// It reads no coefficient but the DC.
    pub is_dc_only: bool,
}

/// Times a pool, and returns nanoseconds a block.
type Timer = Box<dyn Fn(&Pool) -> f64>;

pub struct Contender {
    pub name: String,
    pub operation: Operation,
    /// The least time so far on each of [`KINDS`].
    pub times: [f64; KINDS.len()],
    convention: Convention,
    timer: Timer,
}

pub type Entry = Result<Contender, String>;

impl Convention {
    pub const NATURAL: Self = Self {
        place: |index| index,
        scale: 1,
        level: 0,
        bits: 8,
        is_forward: false,
        is_dc_only: false,
    };

    pub fn entry(
        self,
        name: &str,
        operation: Operation,
        call: impl Fn(Place) + Copy + 'static,
    ) -> Entry {
        self.checked(name, operation, call, Box::new(move |pool| time_calls(pool, call)))
    }

    pub fn batch_entry(self, name: &str, call: impl Fn(*mut i16, usize) + Copy + 'static) -> Entry {
        let timer = Box::new(move |pool: &Pool| time_batches(pool, call));
        self.checked(name, Operation::Batch, |place: Place| call(place.block, 1), timer)
    }

    fn checked(
        self,
        name: &str,
        operation: Operation,
        call: impl Fn(Place) + Copy,
        timer: Timer,
    ) -> Entry {
        if !Mix::Dense.blocks().iter().all(|block| self.is_right(operation, call, block)) {
            return Err(format!("{name} gives wrong output for {}", operation.name()));
        }
        let times = [f64::INFINITY; KINDS.len()];
        Ok(Contender { name: name.to_owned(), operation, times, convention: self, timer })
    }

    fn prepare(self, coefficients: &Block) -> Block {
        let mut block = [0; 64];
        if self.is_forward && self.bits > 8 {
            return pixels_of(coefficients).map(|sample| sample + self.level);
        } else if self.is_forward {
            let bytes = pixels_of(coefficients).map(|sample| (sample + 128) as u8);
            block
                .iter_mut()
                .zip(bytes.as_chunks().0)
                .for_each(|(word, &two)| *word = i16::from_ne_bytes(two));
            return block;
        }
        for (index, coefficient) in coefficients.iter().enumerate() {
            block[(self.place)(index)] = coefficient.wrapping_mul(self.scale);
        }
        block
    }

    fn is_right(self, operation: Operation, call: impl Fn(Place), coefficients: &Block) -> bool {
        let block = self.prepare(coefficients);
        let mut stage = Stage::new(block, if self.bits == 8 { 100 } else { 1 });
        stage.run([&block].into_iter(), call);

        let (mut expected, prediction) = (*coefficients, if self.bits == 8 { 100 } else { 257 });
        if self.is_forward {
            expected = pixels_of(coefficients);
            ideal::fdct(&mut expected);
            expected = expected.map(|coefficient| coefficient / FORWARD_QUANTISER);
            stage.blocks.0[0].iter_mut().for_each(|coefficient| *coefficient /= self.scale);
        } else {
            if self.is_dc_only {
                expected[1..].fill(0);
            }
            ideal::idct(&mut expected);
        }
        expected.into_iter().enumerate().all(|(index, expected)| {
            let row = &stage.picture.0[index / 8 * STRIDE..];
            let pixel = match self.bits {
                8 => row[index % 8].into(),
                _ => i16::from_ne_bytes(row.as_chunks().0[index % 8]),
            };
            let clamped = |sample: i16| sample.clamp(0, (1 << self.bits) - 1);
            let error = match operation {
                Operation::Put => pixel - clamped(expected + self.level),
                Operation::Add => pixel - clamped(expected + prediction),
                _ => stage.blocks.0[0][index].clamp(-256, 255) - expected,
            };
            // A 12-bit kernel keeps few fraction bits between its passes.
            error.abs() <= if self.bits == 12 { 2 } else { 1 }
        })
    }
}

/// A block's samples, clamped to 8 bits.
fn pixels_of(coefficients: &Block) -> Block {
    let mut samples = *coefficients;
    ideal::idct(&mut samples);
    samples.map(|sample| sample.clamp(-128, 127))
}

/// Times every contender on every kind of block once a round, so that a noisy moment hits all alike.
pub fn race(contenders: &mut [Contender], rounds: u32) {
    let pools = pools();
    let prepared = |contender: &Contender| {
        let pool = |blocks: &Vec<Block>| {
            Box::new(Aligned(from_fn(|i| contender.convention.prepare(&blocks[i]))))
        };
        pools.each_ref().map(pool)
    };
    let inputs: Vec<_> = contenders.iter().map(prepared).collect();
    for _ in 0..rounds {
        for kind in 0..KINDS.len() {
            for (contender, pools) in contenders.iter_mut().zip(&inputs) {
                contender.times[kind] = contender.times[kind].min((contender.timer)(&pools[kind]));
            }
        }
    }
}
