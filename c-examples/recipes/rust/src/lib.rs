//! An IDCT written in Rust. Put your own kernel in place of `inverse`.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// `BASIS[k][n]` is the weight of frequency `k` in sample `n`.
static BASIS: LazyLock<[[f64; 8]; 8]> = LazyLock::new(|| {
    let scale = |k| if k == 0 { 0.125_f64.sqrt() } else { 0.5 };
    from_fn(|k| from_fn(|n| scale(k) * (((2 * n + 1) * k) as f64 * PI / 16.0).cos()))
});

/// Turns 64 coefficients into 64 samples, both row by row.
pub fn inverse(block: &mut [i16; 64]) {
    let basis = &*BASIS;
    // Transforms each row into a column, so two passes transform both ways.
    let pass = |x: [f64; 64]| from_fn(|i| (0..8).map(|k| x[i % 8 * 8 + k] * basis[k][i / 8]).sum());
    *block = pass(pass(block.map(f64::from))).map(|sample| sample.round() as i16);
}

/// What idct-runner calls: `void idct(int16_t block[64])`.
#[unsafe(no_mangle)]
pub extern "C" fn idct(block: &mut [i16; 64]) {
    inverse(block);
}
