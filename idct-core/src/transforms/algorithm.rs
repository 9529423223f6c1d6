//! The names of the transforms.

use super::annex_w::Edition;
#[cfg(doc)]
use super::{annex_w, fast, ideal, iso23002_2, matrix};

/// An IDCT with output clipped to -256..=255.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// See [`fast`].
    Fast,
    /// See [`ideal`].
    Ideal,
    /// H.263 Annex W as drafted; see [`annex_w`].
    AnnexW,
    /// H.263 Annex W as published; see [`annex_w`].
    AnnexWPublished,
    /// See [`iso23002_2`].
    Iso23002_2,
    /// The 16-bit matrix multiplier; see [`matrix`].
    Tdc1010,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[
        Self::Fast,
        Self::Ideal,
        Self::AnnexW,
        Self::AnnexWPublished,
        Self::Iso23002_2,
        Self::Tdc1010,
    ];

    /// The name on the command line, such as `annex-w`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Ideal => "ideal",
            Self::AnnexW => "annex-w",
            Self::AnnexWPublished => "annex-w-published",
            Self::Iso23002_2 => "iso23002-2",
            Self::Tdc1010 => "tdc1010",
        }
    }
}

impl Edition {
    /// The algorithm that computes this edition.
    pub fn algorithm(self) -> Algorithm {
        match self {
            Self::Draft => Algorithm::AnnexW,
            Self::Published => Algorithm::AnnexWPublished,
        }
    }
}
