//! The one table of kernels: algorithm by instruction set by entry point.

use crate::transforms::entry_points::{
    DequantisingPut, DequantisingPutRows, ForwardInPlace, ForwardQuantised, ForwardRows,
    ForwardStrided, Paths,
};
use crate::transforms::forward::{LibjpegDivisors12, forward_paths};
use crate::transforms::twins::{
    Forward10, Islow, Islow12, IslowForward, IslowForward12, IslowInJpeg, Prores10, Prores12,
    Simple, Simple10, Simple12,
};
use crate::transforms::two_pass::two_pass_paths;
use crate::transforms::{Algorithm, annex_w, fast, ideal, iso23002_2, matrix};

pub(super) const fn paths(algorithm: Algorithm) -> Paths {
    match algorithm {
        Algorithm::Fast => fast::PATHS,
        Algorithm::Ideal => ideal::PATHS,
        Algorithm::AnnexW => annex_w::paths::<true>(),
        Algorithm::AnnexWPublished => annex_w::paths::<false>(),
        Algorithm::Iso23002_2 => iso23002_2::PATHS,
        Algorithm::Tdc1010 => matrix::TDC1010_PATHS,
        Algorithm::FfmpegSimple => two_pass_paths!(RawKernels, Simple),
        Algorithm::FfmpegSimple10 => two_pass_paths!(RawKernels, Simple10),
        Algorithm::FfmpegSimple12 => two_pass_paths!(RawKernels, Simple12),
        Algorithm::LibjpegIslow => two_pass_paths!(RawKernels, Islow),
    }
}

pub(super) const PRORES10: Paths<DequantisingPut> = two_pass_paths!(DequantisingPut, Prores10);
pub(super) const PRORES12: Paths<DequantisingPut> = two_pass_paths!(DequantisingPut, Prores12);
pub(super) const ISLOW: Paths<DequantisingPut> = two_pass_paths!(DequantisingPut, IslowInJpeg);
pub(super) const ISLOW_ROWS: Paths<DequantisingPutRows> =
    two_pass_paths!(DequantisingPutRows, IslowInJpeg);
pub(super) const ISLOW12_ROWS: Paths<DequantisingPutRows<u16>> =
    two_pass_paths!(DequantisingPutRows<u16>, Islow12, wrapping);

pub(super) const FORWARD10: Paths<ForwardInPlace> = forward_paths!(ForwardInPlace, Forward10);
pub(super) const FORWARD10_QUANTISE: Paths<ForwardQuantised> =
    forward_paths!(ForwardQuantised, Forward10);
pub(super) const ISLOW_FORWARD: Paths<ForwardStrided> =
    forward_paths!(ForwardStrided, IslowForward);
pub(super) const ISLOW_FORWARD_ROWS: Paths<ForwardRows> = forward_paths!(ForwardRows, IslowForward);
pub(super) const ISLOW_FORWARD12_ROWS: Paths<ForwardRows<u16, LibjpegDivisors12>> =
    forward_paths!(ForwardRows<u16, LibjpegDivisors12>, IslowForward12);
