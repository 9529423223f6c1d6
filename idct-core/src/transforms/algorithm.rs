//! The names of the transforms.

use super::annex_w::Edition;
#[cfg(doc)]
use super::{annex_w, fast, ideal, iso23002_2, matrix};

/// An IDCT that [`Kernels`](crate::Kernels) can run.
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
    /// Bit-exact with FFmpeg's default IDCT.
    FfmpegSimple,
    /// Bit-exact with its 10-bit form.
    FfmpegSimple10,
    /// Bit-exact with its 12-bit form in C.
    FfmpegSimple12,
    /// Bit-exact with libjpeg's default IDCT, with quantisers of 1 and no level shift.
    /// [`DequantisingKernels`](crate::DequantisingKernels) has it with both.
    LibjpegIslow,
}

impl Algorithm {
    /// Every algorithm that clips its samples to -256..=255. All of these have 8 bits.
    pub const ALL: &[Self] = &[
        Self::Fast,
        Self::Ideal,
        Self::AnnexW,
        Self::AnnexWPublished,
        Self::Iso23002_2,
        Self::Tdc1010,
    ];

    /// Every algorithm that is bit-exact with another project's IDCT.
    ///
    /// That holds while the coefficients and the values between the two passes fit 16 bits, and the
    /// sums fit 32. Beyond that, which takes a damaged stream, the outputs may differ.
    /// libjpeg-turbo's own code overflows sooner: its C once a sample leaves -512..=511, and its x86
    /// SIMD once a value between the passes reaches 16384 in magnitude.
    pub const TWINS: &[Self] =
        &[Self::FfmpegSimple, Self::FfmpegSimple10, Self::FfmpegSimple12, Self::LibjpegIslow];

    /// [`Self::ALL`], and then [`Self::TWINS`].
    pub fn every() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.iter().chain(Self::TWINS).copied()
    }

    /// The name on the command line, such as `annex-w`.
    pub fn name(self) -> &'static str {
        self.facts().0
    }

    /// The bits of the pixels that it is made for: 8, 10 or 12.
    pub fn bit_depth(self) -> u8 {
        self.facts().1
    }

    /// What it is, in a few words.
    pub fn description(self) -> &'static str {
        self.facts().2
    }

    /// Whether it clips samples to -256..=255 in place. A twin, like its peer, does not clip.
    pub fn clips(self) -> bool {
        Self::ALL.contains(&self)
    }

    fn facts(self) -> (&'static str, u8, &'static str) {
        match self {
            Self::Fast => ("fast", 8, "Conforming, fast, and never wraps"),
            Self::Ideal => ("ideal", 8, "The exact reference; follows --bit-depth"),
            Self::AnnexW => ("annex-w", 8, "H.263 Annex W as drafted"),
            Self::AnnexWPublished => ("annex-w-published", 8, "H.263 Annex W as published"),
            Self::Iso23002_2 => ("iso23002-2", 8, "The fixed-point IDCT of ISO/IEC 23002-2"),
            Self::Tdc1010 => ("tdc1010", 8, "The 16-bit matrix multiplier"),
            Self::FfmpegSimple => ("ffmpeg-simple", 8, "Bit-exact with FFmpeg's default IDCT"),
            Self::FfmpegSimple10 => ("ffmpeg-simple10", 10, "Bit-exact with FFmpeg's 10-bit IDCT"),
            Self::FfmpegSimple12 => {
                ("ffmpeg-simple12", 12, "Bit-exact with FFmpeg's 12-bit IDCT in C")
            }
            Self::LibjpegIslow => {
                ("libjpeg-islow", 8, "Bit-exact with libjpeg-turbo's default IDCT")
            }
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
