//! Sums of errors (5.5.1.1, steps 3h to 5).

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::{Limits, Statistic};
use crate::WideBlock;

/// The errors of this many blocks are summed in 32 bits, if none is above `SMALL_ERROR`.
const GROUP: usize = 128;
const SMALL_ERROR: u32 = 4095;

/// The errors of a run, summed at each of the 64 positions. An error is actual minus expected.
#[derive(Clone, Debug, PartialEq)]
pub struct Statistics {
    blocks: u64,
    peak: [u32; 64],
    sum: [i64; 64],
    squares: [u64; 64],
    worst_block: Option<u64>,
}

impl Statistics {
    pub(super) fn new() -> Self {
        Self { blocks: 0, peak: [0; 64], sum: [0; 64], squares: [0; 64], worst_block: None }
    }

    /// Adds the errors of some blocks, with both sides clipped to `range`.
    pub(super) fn add(
        &mut self,
        expected: &[WideBlock],
        actual: &[WideBlock],
        range: &RangeInclusive<i32>,
    ) {
        crate::simd::vectorised(
            #[inline(always)]
            || {
                for (expected, actual) in expected.chunks(GROUP).zip(actual.chunks(GROUP)) {
                    self.add_group(expected, actual, *range.start(), *range.end());
                }
            },
        );
    }

    #[inline(always)]
    fn add_group(&mut self, expected: &[WideBlock], actual: &[WideBlock], low: i32, high: i32) {
        let error = |z: usize, i: usize| {
            actual[z][i].max(low).min(high).wrapping_sub(expected[z][i].max(low).min(high))
        };
        let (mut peak, mut sum, mut squares) = ([0u32; 64], [0i32; 64], [0i32; 64]);
        for z in 0..actual.len() {
            for i in 0..64 {
                let error = error(z, i);
                peak[i] = peak[i].max(error.unsigned_abs());
                sum[i] = sum[i].wrapping_add(error);
                squares[i] = squares[i].wrapping_add(error.wrapping_mul(error));
            }
        }
        let highest = peak.iter().fold(0, |highest, &peak| peak.max(highest));
        if highest > self.peak() {
            let reaches = |&z: &usize| (0..64).any(|i| error(z, i).unsigned_abs() == highest);
            self.worst_block = (0..actual.len()).find(reaches).map(|z| self.blocks + z as u64);
        }
        for i in 0..64 {
            self.peak[i] = self.peak[i].max(peak[i]);
            self.sum[i] += i64::from(sum[i]);
            self.squares[i] += if peak[i] <= SMALL_ERROR {
                squares[i] as u64
            } else {
                (0..actual.len()).map(|z| u64::from(error(z, i).unsigned_abs()).pow(2)).sum()
            };
        }
        self.blocks += actual.len() as u64;
    }

    fn peak(&self) -> u32 {
        self.peak.iter().fold(0, |highest, &peak| peak.max(highest))
    }

    /// The index of the first block that has the peak error, unless there is no error.
    pub fn worst_block(&self) -> Option<u64> {
        self.worst_block
    }

    /// The figure that is held against the limit.
    pub fn figure(&self, statistic: Statistic) -> f64 {
        let (sum, count) = self.fraction(statistic);
        sum as f64 / count as f64
    }

    /// The statistic at each position: the standard's p, d (with its sign) or e.
    pub fn map(&self, statistic: Statistic) -> [f64; 64] {
        let blocks = self.blocks.max(1) as f64;
        match statistic {
            Statistic::Pae => self.peak.map(f64::from),
            Statistic::Ame | Statistic::Ome => self.sum.map(|sum| sum as f64 / blocks),
            Statistic::Mse | Statistic::Omse => self.squares.map(|sum| sum as f64 / blocks),
        }
    }

    /// The statistics that are above their limits.
    pub fn exceeded(&self, limits: &Limits) -> Vec<Statistic> {
        let exceeds = |&statistic: &Statistic| {
            let (sum, count) = self.fraction(statistic);
            limits.0[statistic as usize].is_some_and(|limit| !limit.admits(sum, count))
        };
        Statistic::ALL.into_iter().filter(exceeds).collect()
    }

    fn fraction(&self, statistic: Statistic) -> (u128, u64) {
        let blocks = self.blocks.max(1);
        let squares = self.squares.into_iter().map(u128::from);
        match statistic {
            Statistic::Pae => (self.peak().into(), 1),
            Statistic::Ame => {
                (self.sum.map(i64::unsigned_abs).into_iter().fold(0, u64::max).into(), blocks)
            }
            Statistic::Mse => (squares.fold(0, u128::max), blocks),
            Statistic::Ome => (self.sum.iter().sum::<i64>().unsigned_abs().into(), 64 * blocks),
            Statistic::Omse => (squares.sum(), 64 * blocks),
        }
    }
}
