//! The constants that define the transform.

use crate::cosines::COSINES;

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

    /// Half a sample, in the units that this first pass leaves. Added to column 0, it rounds the
    /// second pass.
    pub(super) const fn half_sample(self) -> i32 {
        (4 * self.scale) >> self.shift
    }

    /// The weights of the first four positions, by frequency. The other four mirror them.
    #[cfg(target_arch = "aarch64")]
    pub(super) const fn half_matrix(self) -> [[i16; 4]; 8] {
        let mut matrix = [[0; 4]; 8];
        let mut index = 0;
        while index < 32 {
            matrix[index / 4][index % 4] = self.weight(index / 4, index % 4) as i16;
            index += 1;
        }
        matrix
    }
}
