//! The built-in clip. It uses integers alone, so it is the same on every machine.

use idct_core::conformance::SplitMix;

use super::picture::Picture;

/// QCIF.
pub const SIZE: (usize, usize) = (176, 144);
/// Long enough for two forced updates.
pub const FRAMES: u32 = 300;

/// Positions are counted in this fraction of a pixel.
const STEPS: usize = 4;
const RADIUS: usize = 24;

/// A texture that pans by fractions of a pixel, behind a bouncing disc.
pub fn frame(index: usize) -> Picture {
    let centre_x = RADIUS + bounce(2 * index, SIZE.0 - 2 * RADIUS);
    let centre_y = RADIUS + bounce(index, SIZE.1 - 2 * RADIUS);
    Picture::from_fn(SIZE.0, SIZE.1, |x, y| {
        let distance = x.abs_diff(centre_x).pow(2) + y.abs_diff(centre_y).pow(2);
        if distance < RADIUS * RADIUS {
            return (230 - distance / 6) as u8;
        }
        let (x, y) = (STEPS * x + 5 * index, STEPS * y + 3 * index);
        (24 + noise(x, y, 24, 120) + noise(x, y, 3, 80)) as u8
    })
}

/// Goes from 0 to `span` and back.
fn bounce(travelled: usize, span: usize) -> usize {
    span - (travelled % (2 * span)).abs_diff(span)
}

/// Interpolates between random values below `amplitude` that lie `spacing` pixels apart.
fn noise(x: usize, y: usize, spacing: usize, amplitude: u32) -> usize {
    let cell = STEPS * spacing;
    let corner = |right: usize, down: usize| {
        let seed = ((x / cell + right) as u64) << 32 | (y / cell + down) as u64;
        SplitMix(seed).below(amplitude) as usize
    };
    let mix = |a: usize, b: usize, at: usize| a * (cell - at % cell) + b * (at % cell);
    let (top, bottom) = (mix(corner(0, 0), corner(1, 0), x), mix(corner(0, 1), corner(1, 1), x));
    mix(top, bottom, y) / (cell * cell)
}
