//! Every question about the CPU is answered here.

use core::fmt;

/// An instruction set that kernels are written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Isa {
    /// Plain Rust, for any CPU.
    Scalar,
    /// x86-64's baseline.
    Sse2,
    /// AVX2 with FMA.
    Avx2,
    /// AVX-512.
    Avx512,
    /// AArch64's baseline.
    Neon,
}

impl Isa {
    /// Every instruction set; within an architecture, the slowest comes first.
    pub const ALL: &[Self] = &[
        Self::Scalar,
        Self::Sse2,
        Self::Avx2,
        Self::Avx512,
        Self::Neon,
    ];

    /// The name on the command line, such as `avx2`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            Self::Sse2 => "sse2",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
        }
    }

    /// Whether this CPU and operating system can run it.
    pub fn is_supported(self) -> bool {
        match self {
            Self::Scalar => true,
            Self::Sse2 => cfg!(target_arch = "x86_64"),
            Self::Avx2 => has_avx2(),
            Self::Avx512 => false,
            Self::Neon => cfg!(target_arch = "aarch64"),
        }
    }
}

#[cfg(target_arch = "x86_64")]
fn has_avx2() -> bool {
    cpufeatures::new!(avx2_and_fma, "avx2", "fma");
    avx2_and_fma::get()
}

#[cfg(not(target_arch = "x86_64"))]
fn has_avx2() -> bool {
    false
}

/// Holding one proves that this CPU runs the instruction set inside.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Supported(Isa);

impl Supported {
    pub(crate) fn new(isa: Isa) -> Result<Self, UnsupportedIsa> {
        isa.is_supported()
            .then_some(Self(isa))
            .ok_or(UnsupportedIsa(isa))
    }

    pub(crate) fn best() -> Self {
        let best = Isa::ALL.iter().rfind(|isa| isa.is_supported());
        Self(best.copied().unwrap_or(Isa::Scalar))
    }

    pub(crate) fn isa(self) -> Isa {
        self.0
    }
}

/// The error for an instruction set that this CPU lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnsupportedIsa(Isa);

impl fmt::Display for UnsupportedIsa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "this CPU does not support {}", self.0.name())
    }
}

impl core::error::Error for UnsupportedIsa {}
