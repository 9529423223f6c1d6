//! A luma plane, padded to whole macroblocks.

use idct_core::WideBlock;

use crate::formats::arrays::tabulate;

const MACROBLOCK: usize = 16;

pub struct Picture {
    width: usize,
    height: usize,
    stride: usize,
    pixels: Vec<u8>,
}

/// How far two pictures are apart, without their padding.
#[derive(Clone, Copy, Default)]
pub struct Difference {
    pub peak: u8,
    squares: u64,
    pixels: u64,
}

impl Picture {
    /// The padding repeats the last column and row.
    pub fn from_fn(width: usize, height: usize, pixel: impl Fn(usize, usize) -> u8) -> Self {
        let stride = width.next_multiple_of(MACROBLOCK);
        let mut pixels = Vec::with_capacity(stride * height.next_multiple_of(MACROBLOCK));
        for y in 0..height.next_multiple_of(MACROBLOCK) {
            pixels.extend((0..stride).map(|x| pixel(x.min(width - 1), y.min(height - 1))));
        }
        Self { width, height, stride, pixels }
    }

    pub fn macroblocks(&self) -> usize {
        self.pixels.len() / (MACROBLOCK * MACROBLOCK)
    }

    /// Where each of a macroblock's four blocks starts.
    pub fn block_origins(&self, macroblock: usize) -> [usize; 4] {
        let columns = self.stride / MACROBLOCK;
        let corner = MACROBLOCK * (macroblock / columns * self.stride + macroblock % columns);
        [0, 8, 8 * self.stride, 8 * self.stride + 8].map(|offset| corner + offset)
    }

    pub fn block(&self, origin: usize) -> WideBlock {
        tabulate(|i| self.pixels[origin + i / 8 * self.stride + i % 8].into())
    }

    /// Adds the samples to a block, or for INTRA replaces it with them.
    pub fn reconstruct(&mut self, origin: usize, samples: &WideBlock, intra: bool) {
        for (y, samples) in samples.chunks(8).enumerate() {
            let row = &mut self.pixels[origin + y * self.stride..][..8];
            for (pixel, sample) in row.iter_mut().zip(samples) {
                let prediction = if intra { 0 } else { i32::from(*pixel) };
                *pixel = sample.saturating_add(prediction).clamp(0, 255) as u8;
            }
        }
    }
}

impl Difference {
    pub fn add(&mut self, ours: &Picture, theirs: &Picture) {
        let rows = ours.pixels.chunks(ours.stride).zip(theirs.pixels.chunks(ours.stride));
        for (our_row, their_row) in rows.take(ours.height) {
            for (a, b) in our_row[..ours.width].iter().zip(their_row) {
                self.peak = self.peak.max(a.abs_diff(*b));
                self.squares += u64::from(a.abs_diff(*b)).pow(2);
            }
        }
        self.pixels += (ours.width * ours.height) as u64;
    }

    /// In decibels. Identical pictures have none.
    pub fn psnr(self) -> Option<f64> {
        let signal = 255.0 * 255.0 * self.pixels as f64;
        (self.squares > 0).then(|| 10.0 * (signal / self.squares as f64).log10())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn padding_does_not_count() {
        let black = Picture::from_fn(5, 2, |_, _| 0);
        let one_corner = Picture::from_fn(5, 2, |x, y| if (x, y) == (4, 1) { 255 } else { 0 });
        let [mut difference, mut none] = [Difference::default(); 2];
        difference.add(&black, &one_corner);
        none.add(&black, &black);
        assert_eq!((difference.peak, difference.psnr(), none.psnr()), (255, Some(10.0), None));
    }

    #[test]
    fn blocks_tile_the_picture() {
        let mut picture = Picture::from_fn(40, 20, |_, _| 0);
        for macroblock in 0..picture.macroblocks() {
            for origin in picture.block_origins(macroblock) {
                picture.reconstruct(origin, &[1; 64], false);
            }
        }
        assert_eq!(picture.pixels, [1; 48 * 32]);
    }
}
