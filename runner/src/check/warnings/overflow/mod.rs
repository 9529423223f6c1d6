//! `overflow`: wrapping on legal extremes. The search also finds the headroom.

mod headroom;
mod pictures;
mod video;

use idct_core::conformance::{Role, SplitMix};
use idct_core::{WideBlock, ideal};

use super::{Outcome, Prober, accuracy, blocks};
use crate::formats::arrays::{Each, tabulate};

pub fn run(prober: &Prober) -> Outcome {
    let mut wraps = headroom::Wraps::default();
    let role = prober.subject.reference.role;
    let search = if role.takes_only_pictures() { pictures::search } else { video::search };
    let outcome = search(prober, &mut wraps);
    if let Some(headroom) = wraps.headroom() {
        prober.headroom.get_or_init(|| headroom);
    }
    match outcome {
        Ok(None) if role == Role::JpegEncoder => accuracy::large_quantisers(&prober.subject),
        outcome => outcome,
    }
}

/// The signs of a basis function or of its dual, of crossed stripes, or of noise.
struct Signs {
    /// As samples, these drive one coefficient to its extreme.
    of_basis: WideBlock,
    /// As coefficients, these drive one sample to its extreme.
    of_dual: WideBlock,
    crossed: WideBlock,
}

impl Signs {
    fn new(position: u64, random: &mut SplitMix) -> Self {
        let impulse = blocks::alone(position, 1 << 16);
        let (rows, columns) = (random.below(256), random.below(256));
        Self {
            of_basis: ideal::idct_wide(&impulse).each(i32::signum),
            of_dual: ideal::fdct_wide(&impulse).each(i32::signum),
            crossed: tabulate(|i| 1 - 2 * (((rows >> (i / 8)) ^ (columns >> (i % 8))) & 1) as i32),
        }
    }
}
