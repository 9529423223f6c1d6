//! What pixels show of the samples that were stored in them or added to them.

use idct_core::WideBlock;

use crate::formats::arrays::{Each, tabulate};
use crate::subject::signature::CallingConvention;

pub type Pixels = [u16; 64];

/// A pattern of black and white and its inverse show the samples, and noise shows the addition.
pub const PREDICTIONS: usize = 3;

/// The predictions vary, so that reading a wrong pixel shows, but only with the block, so that a
/// block can be replayed.
#[inline(always)]
pub fn seed(block: &WideBlock) -> u64 {
    let lanes = block.as_chunks::<8>().0.iter().fold([0_u32; 8], |lanes, row| {
        tabulate(|x| lanes[x].rotate_left(7).wrapping_add(row[x] as u32))
    });
    lanes.into_iter().fold(1, |seed, lane| mixed(seed ^ u64::from(lane)))
}

#[inline(always)]
fn mixed(value: u64) -> u64 {
    let product = value.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 29
}

#[inline(always)]
pub fn prediction(seed: u64, call: usize, calling: &CallingConvention) -> Pixels {
    let words: [u64; 16] = tabulate(|i| mixed(mixed(seed.wrapping_add(i as u64))));
    let noise: Pixels = tabulate(|i| (words[i / 4] >> (16 * (i % 4))) as u16);
    let white = calling.white() as u16;
    match call {
        0 => noise.each(|bits| (bits >> 15) * white),
        1 => noise.each(|bits| (!bits >> 15) * white),
        _ => noise.each(|bits| bits & white),
    }
}

/// A scaled IDCT has only the pixels at the top left.
#[inline(always)]
pub fn write(pixels: &Pixels, calling: &CallingConvention, bytes: &mut [u8]) {
    let size = calling.output_size;
    if size == 8 {
        return write_all(pixels, bytes);
    }
    for (i, bytes) in bytes.chunks_exact_mut(calling.pixel_bytes()).enumerate() {
        match (pixels[i / size * 8 + i % size], bytes) {
            (pixel, [byte]) => *byte = pixel as u8,
            (pixel, bytes) => bytes.copy_from_slice(&pixel.to_ne_bytes()),
        }
    }
}

#[inline(always)]
pub fn write_all(pixels: &Pixels, bytes: &mut [u8]) {
    match <&mut [u8; 64]>::try_from(&mut *bytes) {
        Ok(bytes) => *bytes = pixels.each(|pixel| pixel as u8),
        Err(_) => bytes.copy_from_slice(bytemuck::cast_slice(pixels)),
    }
}

/// `untouched` gives the pixels that a scaled IDCT does not have.
#[inline(always)]
pub fn read(bytes: &[u8], calling: &CallingConvention, untouched: impl Fn() -> Pixels) -> Pixels {
    let (size, width) = (calling.output_size, calling.pixel_bytes());
    if size != 8 {
        let mut pixels = untouched();
        for (i, it) in bytes.chunks_exact(width).enumerate() {
            let pixel = if width == 1 { it[0].into() } else { bytemuck::pod_read_unaligned(it) };
            pixels[i / size * 8 + i % size] = pixel;
        }
        return pixels;
    }
    match <&[u8; 64]>::try_from(bytes) {
        Ok(bytes) => bytes.each(u16::from),
        Err(_) => bytemuck::pod_read_unaligned(bytes),
    }
}

#[inline(always)]
pub fn stored(
    pixels: &Pixels,
    calling: &CallingConvention,
    samples: &mut WideBlock,
    mut note: impl FnMut(OddPixel),
) {
    let (level, white) = (calling.level(), calling.white());
    *samples = pixels.each(|pixel| i32::from(pixel) - level);
    let pixel = pixels.iter().fold(0, |highest, pixel| highest.max(*pixel));
    // Clipping the samples would hide this.
    if i32::from(pixel) > white {
        let position = pixels.iter().position(|other| *other == pixel).unwrap_or(0);
        note(OddPixel::AboveWhite(position, pixel));
    }
}

/// Where the sum with the noise differs, the sample moves as far, so that every command shows it.
#[inline(always)]
pub fn added(
    sums: &[Pixels; PREDICTIONS],
    seed: u64,
    calling: &CallingConvention,
    samples: &mut WideBlock,
    mut note: impl FnMut(OddPixel),
) {
    let (pattern, noise) = (prediction(seed, 0, calling), prediction(seed, 2, calling));
    let white = calling.white();
    *samples = tabulate(|i| {
        let (first, second) = (i32::from(sums[0][i]), i32::from(sums[1][i]));
        let (on_black, on_white) = if pattern[i] == 0 { (first, second) } else { (second, first) };
        // Black shows a positive sample, which must leave white as it is.
        if on_black > 0 { on_black + (white - on_white) } else { on_white - white }
    });
    let right: WideBlock = tabulate(|i| (i32::from(noise[i]) + samples[i]).max(0).min(white));
    let pixels = sums[2].each(i32::from);
    if pixels == right {
        return;
    }
    for position in (0..64).filter(|&i| pixels[i] != right[i]) {
        let (prediction, pixel) = (noise[position], sums[2][position]);
        note(OddPixel::OtherSum { position, prediction, sample: samples[position], pixel });
        samples[position] += pixels[position] - right[position];
    }
}

/// A pixel that does not follow from the samples that a kernel shows elsewhere.
#[derive(Clone, Copy)]
pub enum OddPixel {
    /// Its position and its value.
    AboveWhite(usize, u16),
    /// The kernel adds `sample` to black and to white, but something else to `prediction`.
    OtherSum { position: usize, prediction: u16, sample: i32, pixel: u16 },
}

impl OddPixel {
    /// Why it fails a test, if it does. A kernel may round after it has added, so another sum fails
    /// only if its own error is above `peak_limit`.
    pub fn complaint(self, ideal: &WideBlock, white: i32, peak_limit: f64) -> Option<String> {
        let at = |position: usize| format!("[{}][{}]", position / 8, position % 8);
        match self {
            Self::AboveWhite(position, pixel) => Some(format!(
                "it stores {pixel} at {}, where no pixel is above {white}",
                at(position)
            )),
            Self::OtherSum { position, prediction, sample, pixel } => {
                let right = (i32::from(prediction) + ideal[position]).clamp(0, white);
                let is_wrong = f64::from(right.abs_diff(pixel.into())) > peak_limit;
                (is_wrong || i32::from(pixel) > white).then(|| format!(
                    "it adds {sample} to black or white at {}, but makes {pixel} of a prediction of {prediction}, where the ideal is {right}",
                    at(position)
                ))
            }
        }
    }
}
