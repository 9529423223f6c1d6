//! The tests by which this path leaves its fast case let no saturated value through.
//!
//! The proof of the peak error needs every value between the passes to be whole. `put` and `add`
//! test those values. In place, the test is on the samples, of which the parent module's proof
//! shows that a saturated value makes one exceed `PEAK_WITHOUT_SATURATION`.

use super::steps::HighWords;
use super::{Zmm, batch, single};
use crate::simd::{Vector, both};
use crate::transforms::entry_points::EntryPoints;
use crate::transforms::fast::PEAK_WITHOUT_SATURATION;

/// `word` at one place among 64 of `others`, if this CPU has such vectors.
fn vectors(word: i16, place: usize, others: i16) -> Option<[Zmm; 2]> {
    let mut words = [others; 64];
    words[place] = word;
    // SAFETY: the CPU was just asked, and the array fills two vectors.
    Zmm::ISA.is_supported().then(|| both!(|h| unsafe { Zmm::load(words[32 * h..].as_ptr()) }))
}

/// Squares are not negative and their sum saturates, so no neighbour can hide the value.
#[test]
fn a_saturated_value_is_noticed_beside_any_other() {
    for (others, place) in (i16::MIN..=i16::MAX).zip((0..64).cycle()) {
        for saturated in [i16::MIN, i16::MAX] {
            let Some(middle) = vectors(saturated, place, others) else { return };
            assert!(single::may_have_saturated(middle), "{saturated} at {place} among {others}");
        }
    }
}

/// The parent module's bound on a sum rests on this.
#[test]
fn every_two_neighbours_of_both_vectors_count_together() {
    for place in (0..32).step_by(2) {
        for (word, is_too_large) in [(16383, false), (16384, true), (-16384, true)] {
            let Some([left, _]) = vectors(word, place, 0) else { return };
            let Some([right, _]) = vectors(word, place + 1, 0) else { return };
            assert_eq!(single::may_have_saturated([left.or(right); 2]), is_too_large);
        }
    }
}

#[test]
fn a_sample_that_tells_of_saturation_is_noticed() {
    for (word, place) in (i16::MIN..=i16::MAX).zip((0..64).cycle()) {
        let Some([left, right]) = vectors(word, place, 0) else { return };
        let (words, sample) = (HighWords([left.0, right.0]), word >> HighWords::FRACTION);
        assert_eq!(words.need_clipping(), !(-256..=255).contains(&sample), "{sample} at {place}");
        let is_beyond_peak = sample.abs() > PEAK_WITHOUT_SATURATION;
        assert_eq!(
            batch::may_have_saturated(words.samples()),
            is_beyond_peak,
            "{sample} at {place}"
        );
    }
}
