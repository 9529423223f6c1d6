//! The constants that define the transform.

use crate::transforms::cosines::COSINES;

/// One matrix product: weights are `scale` times their real value, and sums are shifted right.
#[derive(Clone, Copy)]
pub(crate) struct Pass {
    pub(crate) scale: i32,
    pub(crate) shift: u32,
}

/// The first pass, down the columns. It leaves 120 units to a sample, close to the most that lets
/// every block of 9-bit samples fit 16 bits.
pub(super) const COLUMNS: Pass = Pass { scale: 15360, shift: 10 };

/// The second pass, along the rows. 120 * 8738 falls just short of 2^20, which sends halves toward
/// zero. Sparse blocks meet halves often, and rounding them all up makes a picture drift.
pub(super) const ROWS: Pass = Pass { scale: 8738, shift: 20 };

/// A value that saturates between the passes gives its row a sample of more than this magnitude.
#[cfg(any(test, target_arch = "x86_64"))]
pub(super) const PEAK_WITHOUT_SATURATION: i16 = 271;

/// The frequencies that one multiply-add takes together: two even pairs, then two odd ones.
#[cfg(target_arch = "x86_64")]
pub(super) const FREQUENCY_PAIRS: [[usize; 2]; 4] = [[0, 4], [2, 6], [1, 3], [5, 7]];

impl Pass {
    /// What a frequency contributes at a position. The real value is sqrt(8) times the DCT's, which
    /// makes it 1 for frequencies 0 and 4.
    pub(super) const fn weight(self, frequency: usize, position: usize) -> i32 {
        if frequency == 0 {
            return self.scale;
        }
        let (sign, angle) = match (2 * position + 1) * frequency % 32 {
            angle @ 0..=8 => (1, angle),
            angle @ 9..=16 => (-1, 16 - angle),
            angle @ 17..=24 => (-1, angle - 16),
            angle => (1, 32 - angle),
        };
        sign * (COSINES[angle] * self.scale as f64 + 0.5) as i32
    }

    /// The weights of position 0. Those of the others are the same numbers.
    pub(super) const fn cosines(self) -> [i64; 8] {
        array!(|frequency| self.weight(frequency, 0) as i64)
    }

    /// Half a sample, in the units that this first pass leaves. Added to column 0, it rounds the
    /// second pass.
    pub(super) const fn half_sample(self) -> i32 {
        (4 * self.scale) >> self.shift
    }

    /// What this first pass adds to a column's sums. Column 0 also carries the term of the second
    /// pass, which spreads it over the row at no cost.
    #[cfg(target_arch = "x86_64")]
    pub(super) const fn rounding(self, column: usize) -> i32 {
        let second_pass = if column == 0 { self.half_sample() << self.shift } else { 0 };
        second_pass + (1 << (self.shift - 1))
    }

    /// The weights of the first four positions, by frequency. The other four mirror them.
    #[cfg(target_arch = "aarch64")]
    pub(super) const fn half_matrix(self) -> [[i16; 4]; 8] {
        array!(|frequency| array!(|position| self.weight(frequency, position) as i16))
    }
}
