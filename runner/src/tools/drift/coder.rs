//! An H.263-like encoder and its decoder, which differ only in their IDCT.

use idct_core::h263::ForcedUpdate;
use idct_core::{WideBlock, ideal};

use super::picture::Picture;
use crate::formats::arrays::tabulate;

/// What the encoder sends for one picture. A block without coefficients is left out.
#[derive(Default)]
pub struct CodedPicture {
    /// Each block's origin, and whether it is INTRA.
    pub places: Vec<(usize, bool)>,
    /// Dequantised, so they are the input of both IDCTs.
    pub coefficients: Vec<WideBlock>,
    pub forced_updates: u64,
}

pub struct Encoder {
    quantiser: i32,
    forces_updates: bool,
    /// One for each macroblock, once the first picture is coded.
    counts: Vec<ForcedUpdate>,
}

impl Encoder {
    pub fn new(quantiser: u8, forces_updates: bool) -> Self {
        Self { quantiser: quantiser.into(), forces_updates, counts: Vec::new() }
    }

    /// The first picture is INTRA. Later ones are predicted from `previous` without motion.
    pub fn code(&mut self, source: &Picture, previous: &Picture) -> CodedPicture {
        let is_first = self.counts.is_empty();
        self.counts.resize(source.macroblocks(), ForcedUpdate::default());
        let mut coded = CodedPicture::default();
        for (macroblock, count) in self.counts.iter_mut().enumerate() {
            let origins = source.block_origins(macroblock);
            let mut blocks = origins.map(|origin| {
                inter_block(&source.block(origin), &previous.block(origin), self.quantiser)
            });
            if !is_first && blocks == [[0; 64]; 4] {
                continue;
            }
            let forced = self.forces_updates && count.intra_is_due(false);
            let intra = is_first || forced;
            if intra {
                blocks = origins.map(|origin| intra_block(&source.block(origin), self.quantiser));
            }
            count.record(intra);
            coded.forced_updates += u64::from(forced);
            for (origin, block) in origins.into_iter().zip(blocks) {
                if block != [0; 64] {
                    coded.places.push((origin, intra));
                    coded.coefficients.push(block);
                }
            }
        }
        coded
    }
}

fn inter_block(source: &WideBlock, prediction: &WideBlock, quantiser: i32) -> WideBlock {
    let mut block = ideal::fdct_wide(&tabulate(|i| source[i] - prediction[i]));
    requantise(&mut block, quantiser, quantiser / 2);
    block
}

/// DC has its own step of 8, and is never zero.
fn intra_block(source: &WideBlock, quantiser: i32) -> WideBlock {
    let mut block = ideal::fdct_wide(source);
    block[0] = 8 * ((block[0] + 4) / 8).clamp(1, 254);
    requantise(&mut block[1..], quantiser, 0);
    block
}

/// Quantises with a step of twice the quantiser, and reconstructs to odd values as H.263 does.
fn requantise(coefficients: &mut [i32], quantiser: i32, dead_zone: i32) {
    for coefficient in coefficients {
        let magnitude = match (coefficient.abs() - dead_zone) / (2 * quantiser) {
            0 => 0,
            level => quantiser * (2 * level + 1) - i32::from(quantiser % 2 == 0),
        };
        *coefficient = (coefficient.signum() * magnitude).clamp(-2048, 2047);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_are_reconstructed_to_odd_values_in_range() {
        let mut even = [0, 9, 10, -10, 18, 2047];
        requantise(&mut even, 4, 2);
        assert_eq!(even, [0, 0, 11, -11, 19, 2043]);
        let mut odd = [61, 62, 2046, -2046];
        requantise(&mut odd, 31, 0);
        assert_eq!(odd, [0, 93, 2047, -2048]);
    }

    #[test]
    fn only_codings_with_coefficients_count_towards_an_update() {
        let mut encoder = Encoder::new(4, true);
        let grey = Picture::from_fn(32, 16, |_, _| 128);
        let left_changed = Picture::from_fn(32, 16, |x, _| if x < 8 { 140 } else { 128 });
        assert_eq!(encoder.code(&grey, &grey).coefficients.len(), 8);
        for coding in 1..=300 {
            assert!(encoder.code(&grey, &grey).coefficients.is_empty());
            let coded = encoder.code(&left_changed, &grey);
            let expected = if coding % 132 == 0 { (1, 4) } else { (0, 2) };
            assert_eq!((coded.forced_updates, coded.coefficients.len()), expected);
        }
    }
}
