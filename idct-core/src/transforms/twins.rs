//! Kernels that are bit-exact with another project's IDCT or forward DCT.

use super::forward::{Forward, ForwardKernel, Samples};
use super::output::Pixels;
use super::two_pass::{Kernel, Order, Overflow, Pass, TwoPass};

const fn magnitudes(weights: [i32; 7]) -> [i32; 8] {
    array!(|j| if j == 0 { 0 } else { weights[j - 1] })
}

/// One of FFmpeg's `simple` family, from its W1 to W7 and the shifts of its two passes.
const fn simple(weights: [i32; 7], shifts: [u32; 2], order: Order, bits: u32) -> TwoPass {
    let magnitudes = magnitudes(weights);
    TwoPass {
        dequantises: false,
        order,
        first: Pass::of_cosines(magnitudes, shifts[0]),
        bias: (1 << (shifts[1] - 1)) / magnitudes[4],
        second: Pass::of_cosines(magnitudes, shifts[1]).rounding_down(),
        level: 0,
        overflow: Overflow::AsInLanes,
        pixels: Pixels::of_bits(bits),
    }
}

/// ProRes shifts the level between the passes, and keeps four values clear at each end.
const fn prores(simple: TwoPass) -> TwoPass {
    let pixels = Pixels { lowest: 4, highest: simple.pixels.highest - 4 };
    TwoPass { dequantises: true, bias: simple.bias + 8192, pixels, ..simple }
}

const WEIGHTS_8: [i32; 7] = [22725, 21407, 19266, 16383, 12873, 8867, 4520];
const WEIGHTS_10: [i32; 7] = [22725, 21407, 19265, 16384, 12873, 8867, 4520];
const WEIGHTS_12: [i32; 7] = [45451, 42813, 38531, 32767, 25746, 17734, 9041];

const ISLOW_WEIGHTS: [[i32; 4]; 8] = [
    [8192, 8192, 8192, 8192],
    [11363, 9633, 6437, 2260],
    [10703, 4433, -4433, -10703],
    [9633, -2259, -11362, -6436],
    [8192, -8192, -8192, 8192],
    [6437, -11362, 2261, 9633],
    [4433, -10704, 10704, -4433],
    [2260, -6436, 9633, -11363],
];

macro_rules! kernels {
    ($($(#[$documentation:meta])* $name:ident = $definition:expr;)*) => {$(
        $(#[$documentation])*
        pub(crate) struct $name;

        impl Kernel for $name {
            const DEFINITION: TwoPass = $definition;
        }
    )*};
}

kernels! {
    Simple = simple(WEIGHTS_8, [11, 20], Order::RowsWithDcShortcut, 8);
    /// White nearly fills `t`, so the bias joins the sums of the second pass. A `t` that ringing
    /// saturates then gives the samples of FFmpeg's x86 path.
    Simple10 = TwoPass {
        bias: 0,
        second: Pass::of_cosines(magnitudes(WEIGHTS_10), 19),
        ..simple(WEIGHTS_10, [12, 19], Order::Rows, 10)
    };
    Simple12 = simple(WEIGHTS_12, [16, 17], Order::RowsWithDcShortcut, 12);
    Prores10 = prores(simple(WEIGHTS_10, [15, 18], Order::Rows, 10));
    Prores12 = prores(Simple12::DEFINITION);
    /// libjpeg's `islow`, without its quantisers and its level shift.
    Islow = TwoPass {
        dequantises: false,
        order: Order::ColumnsFirst,
        first: Pass { weights: ISLOW_WEIGHTS, rounding: 1 << 10, shift: 11 },
        bias: 0,
        second: Pass { weights: ISLOW_WEIGHTS, rounding: 1 << 17, shift: 18 },
        level: 0,
        overflow: Overflow::AsInLanes,
        pixels: Pixels::BYTES,
    };
    IslowInJpeg = TwoPass { dequantises: true, level: 128, ..Islow::DEFINITION };
    /// libjpeg-turbo's 12-bit decoder. It keeps 14 bits of a sample, and with the weights of the
    /// second pass doubled, those are the top of a sum.
    Islow12 = TwoPass {
        first: Pass { weights: ISLOW_WEIGHTS, rounding: 1 << 11, shift: 12 },
        second: Pass {
            weights: array!(|k| array!(|n| 2 * ISLOW_WEIGHTS[k][n])),
            ..Islow::DEFINITION.second
        },
        level: 2048,
        overflow: Overflow::InSamples,
        pixels: Pixels::of_bits(12),
        ..IslowInJpeg::DEFINITION
    };
}

/// libjpeg-turbo's default encoder.
pub(crate) struct IslowForward;

impl ForwardKernel for IslowForward {
    const DEFINITION: Forward =
        Forward { weights: ISLOW_WEIGHTS, shifts: [11, 15], samples: Samples::Jpeg8 };
}

/// The same at 12 bits.
pub(crate) struct IslowForward12;

impl ForwardKernel for IslowForward12 {
    const DEFINITION: Forward =
        Forward { weights: ISLOW_WEIGHTS, shifts: [12, 14], samples: Samples::Jpeg12 };
}

/// FFmpeg's forward DCT at 10 bits.
pub(crate) struct Forward10;

impl ForwardKernel for Forward10 {
    const DEFINITION: Forward =
        Forward { weights: ISLOW_WEIGHTS, shifts: [12, 15], samples: Samples::Words };
}
