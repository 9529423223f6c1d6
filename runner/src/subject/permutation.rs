//! The order in which an IDCT wants its coefficients.

use std::fs::File;
use std::io::BufReader;
use std::sync::LazyLock;

use anyhow::{Context, Result, ensure};
use idct_core::{WideBlock, ideal};

use super::{CallResult, Conditions, Subject};
use crate::formats::arrays::{Each, tabulate};
use crate::formats::numbers::Numbers;

/// The row-major position of each zigzag index.
pub static ZIGZAG: LazyLock<[usize; 64]> = LazyLock::new(|| {
    let mut zigzag = tabulate(|i| i);
    zigzag.sort_by_key(|i| (i / 8 + i % 8, if (i / 8 + i % 8) % 2 == 1 { i / 8 } else { i % 8 }));
    zigzag
});

/// Entry i is where row-major coefficient i is stored, as in FFmpeg's `idct_permutation`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Permutation(pub(super) [u8; 64]);

impl Permutation {
    pub const NONE: Self = Self::with_strides(8, 1);
    pub const TRANSPOSE: Self = Self::with_strides(1, 8);

    const fn with_strides(row: u8, column: u8) -> Self {
        let (mut table, mut i) = ([0; 64], 0);
        while i < 64 {
            table[i as usize] = i / 8 * row + i % 8 * column;
            i += 1;
        }
        Self(table)
    }

    /// The value of `--permutation`.
    pub(super) fn named(name: &str, subject: &Subject) -> Result<Self> {
        match name {
            "none" => Ok(Self::NONE),
            "transpose" => Ok(Self::TRANSPOSE),
            "auto" => Self::detect(subject).context("cannot find the permutation")?.context(
                "cannot find the permutation: its responses to single coefficients are not the 64 basis \
                 functions in any order. Check --signature and --init, or test it with --permutation none",
            ),
            path => {
                let file = File::open(path).with_context(|| format!("the permutation {path} is not none, transpose, auto or a readable file"))?;
                Self::read(Numbers::new(BufReader::new(file), path, 0..=63))
            }
        }
    }

    fn read(mut numbers: Numbers<impl std::io::BufRead>) -> Result<Self> {
        let mut table = Vec::new();
        while let Some(place) = numbers.next()?.map(|place| place as u8) {
            let too_many = "a permutation has 64 values, and here are more";
            ensure!(table.len() < 64, numbers.error(too_many));
            let twice = format!("{place} appears twice; a permutation has each of 0..63 once");
            ensure!(!table.contains(&place), numbers.error(twice));
            table.push(place);
        }
        let too_few = format!("a permutation needs 64 values, not {}", table.len());
        table.try_into().map(Self).map_err(|_| numbers.error(too_few))
    }

    /// The further permutation that `subject` needs, if each slot answers with another basis function.
    pub fn detect(subject: &Subject) -> CallResult<Option<Self>> {
        let conditions = Conditions { is_order_unknown: true, ..subject.conditions };
        let subject = subject.coarsely_quantised().called_with(conditions);
        let is_forward = subject.reference.role.is_forward();
        let size = 2 * (subject.reference.samples().end() + 1);
        let mut table = [None; 64];
        for (given, spectrum) in subject.impulse_responses(|_| size)?.into_iter().enumerate() {
            let energy = |i: usize| f64::from(spectrum[i]).powi(2);
            let total: f64 = (0..64).map(energy).sum();
            if let Some(seen) = (0..64).find(|&i| spectrum[i] > 0 && energy(i) > 0.75 * total) {
                let (frequency, slot) = if is_forward { (given, seen) } else { (seen, given) };
                table[frequency] = Some(slot as u8);
            }
        }
        let is_whole = (0..64).all(|slot| table.contains(&Some(slot)));
        Ok(is_whole.then(|| Self(table.map(Option::unwrap_or_default))))
    }

    pub fn name(&self) -> &'static str {
        match *self {
            Self::NONE => "none",
            Self::TRANSPOSE => "transpose",
            _ => "custom",
        }
    }

    pub fn apply<T: Copy>(&self, block: &[T; 64]) -> [T; 64] {
        let mut permuted = *block;
        for (&place, &coefficient) in self.0.iter().zip(block) {
            permuted[usize::from(place) % 64] = coefficient;
        }
        permuted
    }

    /// For each place, the zigzag index of the coefficient that is stored there.
    pub fn zigzag_indices(&self) -> [u32; 64] {
        let mut indices = [0; 64];
        ZIGZAG.iter().zip(0..).for_each(|(position, index)| indices[*position] = index);
        self.apply(&indices)
    }

    /// `first`, and then this one.
    pub fn after(&self, first: &Self) -> Self {
        Self(first.0.map(|place| self.0[usize::from(place)]))
    }

    pub fn undo(&self, permuted: &WideBlock) -> WideBlock {
        self.0.each(|place| permuted[usize::from(place) % 64])
    }
}

impl Subject {
    /// For each coefficient alone, with the `value` for its place, the spectrum of what comes out.
    pub fn impulse_responses(&self, value: impl Fn(usize) -> i32) -> CallResult<Vec<WideBlock>> {
        let is_forward = self.reference.role.is_forward();
        let impulse = |slot: usize, sign: i32| {
            let coefficients = tabulate(|i| if i == slot { sign * value(slot) } else { 0 });
            if is_forward { ideal::idct_wide(&coefficients) } else { coefficients }
        };
        // Both signs, so that clamped or level-shifted pixels still show the whole response.
        let impulses = Vec::from_iter((0..128).map(|i| impulse(i / 2, [1, -1][i % 2])));
        let spectrum = |pair: &[WideBlock]| {
            let response = tabulate(|i| pair[0][i].saturating_sub(pair[1][i]));
            if is_forward { response } else { ideal::fdct_wide(&response) }
        };
        Ok(self.transform(&impulses)?.chunks(2).map(spectrum).collect())
    }
}
