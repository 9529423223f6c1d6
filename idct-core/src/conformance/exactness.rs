//! Bit-exactness with H.263 Annex W (W.5).

use core::ops::RangeInclusive;

use crate::WideBlock;
use crate::annex_w::{self, Edition, LongWidth};

/// One way to build the Annex W listing. Its results on large blocks depend on C's `long`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variant {
    /// The edition of the listing.
    pub edition: Edition,
    /// The width of `long`.
    pub long: LongWidth,
}

impl Variant {
    const ALL: [Self; 4] = [
        Self::usual(Edition::Draft),
        Self { edition: Edition::Draft, long: LongWidth::Bits32 },
        Self::usual(Edition::Published),
        Self { edition: Edition::Published, long: LongWidth::Bits32 },
    ];

    pub(super) const fn usual(edition: Edition) -> Self {
        Self { edition, long: LongWidth::Bits64 }
    }

    /// Its samples for coefficients that fit `i16`.
    pub fn idct(self, coefficients: &WideBlock) -> WideBlock {
        let mut block = coefficients.map(|coefficient| coefficient as i16);
        annex_w::reference(&mut block, self.edition, self.long);
        block.map(i32::from)
    }
}

/// How an IDCT compares with every variant of the listing over a whole run.
#[derive(Clone, Debug, PartialEq)]
pub struct Exactness {
    wanted: Edition,
    first_difference: [Option<u64>; 4],
}

impl Exactness {
    pub(super) fn new(wanted: Edition) -> Self {
        Self { wanted, first_difference: [None; 4] }
    }

    pub(super) fn add(
        &mut self,
        first: u64,
        coefficients: &[WideBlock],
        actual: &[WideBlock],
        range: &RangeInclusive<i32>,
    ) {
        let seen =
            |samples: WideBlock| samples.map(|sample| sample.clamp(*range.start(), *range.end()));
        for (variant, difference) in Variant::ALL.into_iter().zip(&mut self.first_difference) {
            if difference.is_none() {
                let differs =
                    |(input, output): (_, &WideBlock)| seen(variant.idct(input)) != seen(*output);
                *difference =
                    coefficients.iter().zip(actual).position(differs).map(|z| first + z as u64);
            }
        }
    }

    /// The variant of the wanted edition that matched longest, and the block where it stopped.
    pub fn closest(&self) -> (Variant, Option<u64>) {
        let candidates = self.variants().filter(|(variant, _)| variant.edition == self.wanted);
        let longest = candidates.min_by_key(|(_, difference)| !difference.unwrap_or(u64::MAX));
        longest.expect("every edition has variants")
    }

    /// A variant that matched on every block: one of the wanted edition if possible.
    pub fn matched(&self) -> Option<Variant> {
        let mut candidates = [self.closest()].into_iter().chain(self.variants());
        candidates.find(|(_, difference)| difference.is_none()).map(|(variant, _)| variant)
    }

    fn variants(&self) -> impl Iterator<Item = (Variant, Option<u64>)> {
        Variant::ALL.into_iter().zip(self.first_difference)
    }
}
