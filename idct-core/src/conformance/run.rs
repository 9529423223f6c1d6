//! One pass of test data through an IDCT.

use alloc::string::String;
use core::fmt;

use super::{
    BitDepth, Limits, Pattern, Reference, Role, Scaled, Statistic, Variant, generator, mixed_block,
    t83,
};
use crate::WideBlock;
use crate::annex_w::Edition;
use crate::ideal::{self, FORWARD};

/// The data of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The ideal coefficients of pseudo-random samples (5.5.1).
    Random {
        /// L, at the run's bit depth.
        low: u32,
        /// H, at the run's bit depth.
        high: u32,
        /// 1, or -1 for the repetition with negated samples.
        sign: i8,
    },
    /// One block of zeros (5.5.2).
    Zero,
    /// Every DC value, with MPEG-2's mismatch control in the last coefficient (Annex A).
    NearDc,
    /// Single-coefficient, sparse, dense and extreme blocks, to match H.263 Annex W exactly (W.5).
    BitExact(Edition),
    /// What an ideal JPEG encoder makes of generated pictures, dequantised, under T.83's rule.
    Jpeg {
        /// Which of T.83's quantisation tables, from 1 to 4.
        table: u8,
    },
    /// Differences between pixels, for the forward DCT of a video encoder. The rule is our own.
    Residual(Pattern),
}

impl Kind {
    /// The `kind` in profiles and reports.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Random { .. } => "random",
            Self::Zero => "zero",
            Self::NearDc => "near-dc",
            Self::BitExact(_) => "bit-exact",
            Self::Jpeg { .. } => "t83",
            Self::Residual(_) => "residual",
        }
    }

    /// The transform that it tests, unless a forward one takes its place.
    pub(super) fn role(&self) -> Role {
        match self {
            Self::Jpeg { .. } => Role::JpegInverse,
            Self::Residual(_) => Role::VideoForward,
            _ => Role::VideoInverse,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Random { low, high, sign } => {
                write!(f, "random ({low},{high}) {}", if *sign < 0 { '-' } else { '+' })
            }
            Self::Jpeg { table } => write!(f, "t83 table {table}"),
            Self::Residual(pattern) => write!(f, "residual {}", pattern.name()),
            other => f.write_str(other.name()),
        }
    }
}

/// One test of a profile at one bit depth; a random test has a run for each sign.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub(super) part: String,
    pub(super) kind: Kind,
    pub(super) blocks: u64,
    pub(super) limits: Limits,
    pub(super) depth: BitDepth,
    pub(super) role: Role,
    pub(super) scaled: Option<Scaled>,
}

impl Run {
    /// The part of the profile that it belongs to, such as `main`.
    pub fn part(&self) -> &str {
        &self.part
    }

    /// Its data.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Its number of blocks: the standard's Q.
    pub fn blocks(&self) -> u64 {
        self.blocks
    }

    /// Its limits.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Its bit depth.
    pub fn bit_depth(&self) -> BitDepth {
        self.depth
    }

    /// The transform that it tests.
    #[doc(hidden)]
    pub fn held_to(&self) -> Reference {
        let reference = Reference { scaled: self.scaled, ..Reference::new(self.role, self.depth) };
        match self.kind {
            Kind::Jpeg { table } => reference.quantised_by(t83::table(table, self.depth)),
            _ => reference,
        }
    }

    /// The same test for a transform that is made for `role`, if that can take it. Any IDCT can
    /// take the tests of any other, and so can any forward DCT.
    #[doc(hidden)]
    pub fn taken_by(self, role: Role) -> Option<Self> {
        let role = match (self.role, role) {
            (Role::JpegInverse, Role::JpegEncoder) => role,
            (Role::JpegInverse, Role::JpegForward | Role::VideoForward) => Role::JpegForward,
            (_, Role::JpegEncoder) => return None,
            (own, _) if own.is_forward() == role.is_forward() => own,
            _ => return None,
        };
        Some(Self { role, ..self })
    }

    /// The same blocks for a scaled IDCT, under our own rule: a peak error of at most 1.
    #[doc(hidden)]
    pub fn for_scaled(self, scaled: Scaled) -> Option<Self> {
        let limits = Limits::for_peak(self.limits.get(Statistic::Pae).unwrap_or(1.0).min(1.0));
        let run = Self { part: scaled.name().into(), limits, scaled: Some(scaled), ..self };
        Some(run).filter(|run| !matches!(run.kind, Kind::BitExact(_)))
    }

    /// Fills `blocks` with the IDCT's input, from block `first` on. Starting anywhere is cheap.
    pub fn coefficients(&self, first: u64, blocks: &mut [WideBlock]) {
        let range = self.depth.coefficients();
        match self.kind {
            Kind::Random { low, high, sign } => {
                generator::samples(low, high, sign, first, blocks);
                ideal::transform::<FORWARD>(blocks, range);
            }
            Kind::Residual(pattern) => pattern.fill(&self.held_to(), first, blocks),
            Kind::Zero => blocks.fill([0; 64]),
            Kind::NearDc => {
                for (block, index) in blocks.iter_mut().zip(first..) {
                    *block = [0; 64];
                    block[0] = range.start() + (index % self.blocks) as i32;
                    block[63] = !block[0] & 1;
                }
            }
            Kind::BitExact(_) => {
                for (block, index) in blocks.iter_mut().zip(first..) {
                    *block = mixed_block(index, self.depth);
                }
            }
            Kind::Jpeg { .. } => {
                let reference = self.held_to();
                for (block, index) in blocks.iter_mut().zip(first..) {
                    *block = reference.picture(index);
                }
            }
        }
    }

    /// Replaces coefficients with the reference's samples. For Annex W, `long` has 64 bits.
    pub fn reference(&self, blocks: &mut [WideBlock]) {
        match self.kind {
            Kind::BitExact(edition) => {
                let variant = Variant::usual(edition);
                blocks.iter_mut().for_each(|block| *block = variant.idct(block));
            }
            _ => self.held_to().expect(blocks, self.held_to().outputs()),
        }
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.part != self.kind.name() {
            write!(f, "{} ", self.part)?;
        }
        self.kind.fmt(f)
    }
}
