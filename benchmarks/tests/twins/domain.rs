//! Blocks on which a twin must equal its peer: `F` and `t` fit 16 bits, and the sums fit 32.

use std::array::from_fn;

use idct_core::conformance::SplitMix;
use idct_core::{Block, ideal};

/// Enough of a twin's definition to tell how large its values get.
pub struct Domain {
    bits: u32,
    /// By frequency and position.
    weights: [[i64; 8]; 8],
    shifts: [u32; 2],
    bias: i64,
    is_libjpeg: bool,
}

fn ffmpeg(bits: u32, magnitudes: [i64; 7], shifts: [u32; 2], level: i64) -> Domain {
    let weight = |k: usize, n: usize| {
        let angle = if k == 0 { 4 } else { (2 * n + 1) * k % 32 };
        let angle = angle.min(32 - angle);
        if angle < 8 { magnitudes[angle - 1] } else { -magnitudes[15 - angle] }
    };
    let bias = level + (1 << (shifts[1] - 1)) / magnitudes[3];
    Domain {
        bits,
        weights: from_fn(|k| from_fn(|n| weight(k, n))),
        shifts,
        bias,
        is_libjpeg: false,
    }
}

const WEIGHTS_10: [i64; 7] = [22725, 21407, 19265, 16384, 12873, 8867, 4520];
const WEIGHTS_12: [i64; 7] = [45451, 42813, 38531, 32767, 25746, 17734, 9041];

pub fn simple() -> Domain {
    ffmpeg(8, [22725, 21407, 19266, 16383, 12873, 8867, 4520], [11, 20], 0)
}

pub fn simple10() -> Domain {
    ffmpeg(10, WEIGHTS_10, [12, 19], 0)
}

pub fn simple12() -> Domain {
    ffmpeg(12, WEIGHTS_12, [16, 17], 0)
}

pub fn prores10() -> Domain {
    // Its coefficients have the scale of 12-bit samples.
    ffmpeg(12, WEIGHTS_10, [15, 18], 8192)
}

pub fn prores12() -> Domain {
    ffmpeg(12, WEIGHTS_12, [16, 17], 8192)
}

pub fn islow() -> Domain {
    let half = [
        [8192, 8192, 8192, 8192],
        [11363, 9633, 6437, 2260],
        [10703, 4433, -4433, -10703],
        [9633, -2259, -11362, -6436],
        [8192, -8192, -8192, 8192],
        [6437, -11362, 2261, 9633],
        [4433, -10704, 10704, -4433],
        [2260, -6436, 9633, -11363],
    ];
    let weights =
        from_fn(|k| from_fn(|n| if n < 4 { half[k][n] } else { half[k][7 - n] * [1, -1][k % 2] }));
    Domain { bits: 8, weights, shifts: [11, 18], bias: 0, is_libjpeg: true }
}

impl Domain {
    /// The share of its range that the fullest value takes. Up to 1, the block is in the domain.
    fn fullness(&self, products: &[i64; 64]) -> f64 {
        let f: [[i64; 8]; 8] = from_fn(|line| {
            from_fn(|k| products[if self.is_libjpeg { 8 * k + line } else { 8 * line + k }])
        });
        let pass = |line: [i64; 8]| -> [i64; 8] {
            from_fn(|n| (0..8).map(|k| self.weights[k][n] * line[k]).sum())
        };
        let [first, second] = self.shifts;
        let mut t = f.map(|line| {
            // The shortcut for a lone DC makes a weight of 2^n - 1 into 2^n.
            let shortcut = if line[1..] == [0; 7] { line[0] * (self.weights[0][0] % 2) } else { 0 };
            pass(line).map(|sum| (sum + shortcut + (1 << (first - 1))) >> first)
        });
        // The largest of v and -1 - v, which both ends of a two's complement range share.
        let size =
            |lines: &[[i64; 8]]| lines.as_flattened().iter().map(|&v| v.max(!v)).max().unwrap();
        let mut words = size(&f).max(size(&t));
        t[0] = t[0].map(|value| value + self.bias);
        words = words.max(size(&t));
        let columns: [[i64; 8]; 8] = from_fn(|n| t.map(|line| line[n]));
        if self.is_libjpeg {
            // Its assembly adds these in 16 bits. Its C does not, but wraps far smaller samples.
            let pairs =
                |x: [i64; 8]| [x[0] + x[4], x[0] - x[4], x[1] + x[5], x[3] + x[7], 0, 0, 0, 0];
            words = words.max(size(&columns.map(pairs)));
        }
        let rounding = if self.is_libjpeg { 1 << (second - 1) } else { 0 };
        let sums = size(&columns.map(|column| pass(column).map(|sum| sum + rounding)));
        (words as f64 / f64::from(i16::MAX)).max(sums as f64 / f64::from(i32::MAX))
    }

    /// Dense, sparse and flat blocks, and ones whose rows have a DC alone, of any legal size.
    fn any_block(&self, random: &mut SplitMix) -> [i32; 64] {
        let size = 1 << (self.bits + 3 - random.below(2) * random.below(self.bits));
        let mut block = [0; 64];
        match random.below(5) {
            0 => block = ideal::fdct_wide(&from_fn(|_| random.within(size / 8))),
            1 => block = from_fn(|i| random.within(size) >> (i / 8 + i % 8)),
            2 => block[0] = random.within(size),
            3 => (0..=random.below(8))
                .for_each(|_| block[8 * random.below(8) as usize] = random.within(size / 2)),
            _ => {}
        }
        for _ in 0..random.below(2) * random.below(7) {
            block[random.below(64) as usize] = random.within(size / 4);
        }
        block
    }

    /// Calls `check` with coefficients and quantisers. A quarter of the blocks are scaled up to the
    /// edge of the domain.
    pub fn for_a_million_blocks(
        &self,
        has_quantisers: bool,
        mut check: impl FnMut(&Block, &Block),
    ) {
        let mut random = SplitMix(self.shifts[0].into());
        let (mut count, mut near_edge, mut on_edge) = (0, 0, 0);
        while count < 1_000_000 {
            let step = if has_quantisers { 1 << (random.below(2) * random.below(8)) } else { 1 };
            let quantisers: Block = from_fn(|_| 1 + random.below(step) as i16);
            let shape = self.any_block(&mut random);
            let scaled = |factor: f64| {
                let block: [i64; 64] =
                    from_fn(|i| (f64::from(shape[i]) * factor / f64::from(quantisers[i])) as i64);
                (block, self.fullness(&from_fn(|i| block[i] * i64::from(quantisers[i]))))
            };
            let (mut factor, (mut block, mut fullness)) = (1.0, scaled(1.0));
            for _ in 0..if count % 4 == 0 { 4 } else { 0 } {
                factor /= fullness.max(1e-4);
                (block, fullness) = scaled(factor);
            }
            if fullness <= 1.0 {
                check(&block.map(|value| value as i16), &quantisers);
                count += 1;
                near_edge += u32::from(fullness > 0.999);
                on_edge += u32::from(fullness > 0.99999);
            }
        }
        println!("{near_edge} blocks within 0.1% of the edge, and {on_edge} within 0.001%");
        assert!(near_edge > 50_000 && on_edge > 500);
    }
}
