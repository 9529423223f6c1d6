//! How much of a transform's output its signature lets us see, and by what means.

use std::ops::RangeInclusive;

use idct_core::conformance::{Reference, View};

use super::signature::{CallingConvention, Delivery};

/// How its samples are read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Readout {
    Direct,
    /// DC is raised so that the samples come out level-shifted by this much, as a decoder does
    /// that uses a video IDCT for JPEG.
    RaisedBy(i32),
    /// Further calls with a shifted DC show what lies beyond a level-shifted pixel's range.
    DcShifts,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Visibility {
    /// `Put` where part of the range is hidden, so that there can be no pass.
    pub view: View,
    /// The samples that can be told apart.
    pub visible: RangeInclusive<i32>,
    pub readout: Readout,
}

impl Visibility {
    pub fn of(calling: &CallingConvention, reference: &Reference, may_shift_dc: bool) -> Self {
        let (white, half) = (calling.white(), (calling.white() + 1) / 2);
        let whole = (View::Full, View::Full.range(), Readout::Direct);
        let pixel = -half..=half - 1;
        let is_jpeg = reference.role.has_level_shift();
        let kernel = (calling.signature.delivery, calling.is_level_shifted());
        let (view, visible, readout) = match kernel {
            _ if reference.role.is_forward() => whole,
            (Delivery::InPlace | Delivery::Separate, false) => whole,
            (Delivery::Added, _) => (View::Add, -white..=white, Readout::Direct),
            (_, true) if is_jpeg => (View::Full, pixel, Readout::Direct),
            (_, false) if is_jpeg => (View::Full, pixel, Readout::RaisedBy(half)),
            // A filter must know all its blocks beforehand, so it cannot be given shifts of DC.
            (Delivery::Stored, true) if may_shift_dc => {
                (View::Full, !white..=white, Readout::DcShifts)
            }
            (_, true) => (View::Put, pixel, Readout::Direct),
            (_, false) => (View::Put, 0..=white, Readout::Direct),
        };
        Self { view, visible, readout }
    }

    /// What a report must say of it. The standard does not cover pixels.
    pub fn caveat(&self, reference: &Reference) -> Option<String> {
        let (low, high) = (*self.visible.start(), *self.visible.end());
        match (self.view, self.readout) {
            (_, Readout::RaisedBy(level)) => Some(format!(
                "It has no level shift, so DC was raised by {} as a JPEG decoder would.",
                8 * level
            )),
            (_, Readout::DcShifts) => Some(format!(
                "Its pixels show only {}..{}, so the rest was seen by shifting DC, and those windows agreed on every block. The standard does not cover pixels; this reading is ours.",
                low / 2,
                high / 2
            )),
            (View::Add, _) if !reference.role.has_level_shift() => Some(format!(
                "Adding to pixels cannot tell {} from {low}, so both sides were clipped to {low}..{high}. The standard does not cover pixels; this reading is ours.",
                low - 1
            )),
            (View::Put, _) => Some(format!(
                "Stored pixels show only {low}..{high}, so the means were not judged and the other figures are lower bounds; this reading is ours. It cannot show conformance; test the add or in-place form for that."
            )),
            _ => None,
        }
    }
}

pub fn overlap(a: &RangeInclusive<i32>, b: &RangeInclusive<i32>) -> RangeInclusive<i32> {
    *a.start().max(b.start())..=*a.end().min(b.end())
}
