//! Chooses an algorithm's entry points for an instruction set, once.

use crate::simd::{Isa, Supported, UnsupportedIsa};
use crate::transforms::{Algorithm, Kernels, annex_w, fast, ideal, iso23002_2, matrix};

impl Kernels {
    /// The algorithm's fastest path on this CPU.
    pub fn best(algorithm: Algorithm) -> Self {
        Self::on(algorithm, Supported::best())
    }

    /// The algorithm's path for `isa`, or its next lower one if it has none.
    pub fn new(algorithm: Algorithm, isa: Isa) -> Result<Self, UnsupportedIsa> {
        Ok(Self::on(algorithm, Supported::new(isa)?))
    }

    fn on(algorithm: Algorithm, cpu: Supported) -> Self {
        match algorithm {
            Algorithm::Fast => fast::kernels(cpu),
            Algorithm::Ideal => ideal::kernels(cpu),
            Algorithm::AnnexW => annex_w::draft_kernels(cpu),
            Algorithm::AnnexWPublished => annex_w::published_kernels(cpu),
            Algorithm::Iso23002_2 => iso23002_2::kernels(cpu),
            Algorithm::Tdc1010 => matrix::tdc1010_kernels(cpu),
        }
    }
}
