//! JPEG's decoders, as two-pass kernels.

use crate::transforms::entry_points::{DequantisingPut, Paths, paths};
use crate::transforms::fast::{Fast, WithoutVectors};
use crate::transforms::output::Pixels;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use crate::transforms::two_pass::in_doubles::InDoubles;
use crate::transforms::two_pass::unbounded::Unbounded;
use crate::transforms::two_pass::{Kernel, Pass, TwoPass, two_pass_paths};

pub(crate) struct EightBit;

impl Kernel for EightBit {
    // Shifting the level in DC would cost bright blocks their room in 16 bits.
    const DEFINITION: TwoPass = TwoPass { dequantises: true, level: 128, ..Fast::DEFINITION };
}

/// Enough for 16-bit coefficients to come out within 1, and for any product to fit 64-bit sums.
pub(crate) struct TwelveBit;

impl Kernel for TwelveBit {
    const DEFINITION: TwoPass = TwoPass {
        first: Pass::scaled(1 << 20, 17),
        bias: 32,
        second: Pass::scaled(1 << 20, 26).rounding_down(),
        level: 2048,
        pixels: Pixels::of_bits(12),
        ..EightBit::DEFINITION
    };
}

pub(crate) const PUT: Paths<DequantisingPut> =
    two_pass_paths!(DequantisingPut, EightBit, portable: WithoutVectors<EightBit>);

pub(crate) const PUT12: Paths<DequantisingPut> = paths! {
    DequantisingPut;
    portable: Unbounded<TwelveBit>,
    avx2: InDoubles<TwelveBit>,
};
