//! Every question about the CPU is answered here.

use core::fmt;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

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
    /// AVX-512 as in Ice Lake and Zen 4: F, BW, DQ, VL, VBMI and VNNI.
    Avx512,
    /// AArch64's baseline.
    Neon,
}

impl Isa {
    /// Every instruction set; within an architecture, the slowest comes first.
    pub const ALL: &[Self] = &[Self::Scalar, Self::Sse2, Self::Avx2, Self::Avx512, Self::Neon];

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
            Self::Sse2 => cfg!(all(target_arch = "x86_64", target_feature = "sse2")),
            Self::Avx2 => has_avx2(),
            // Asked once, because CPUID is slow.
            Self::Avx512 => Supported::best().isa() == self,
            Self::Neon => cfg!(all(target_arch = "aarch64", target_feature = "neon")),
        }
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
fn has_avx2() -> bool {
    cpufeatures::new!(avx2_and_fma, "avx2", "fma");
    avx2_and_fma::get()
}

/// Asking for VBMI leaves out the older CPUs that slow their clock for 512-bit code.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
fn has_avx512() -> bool {
    cpufeatures::new!(avx512, "avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vbmi");
    // cpufeatures does not know VNNI. Leaf 7 exists wherever AVX-512 does.
    has_avx2() && avx512::get() && cpuid(7).ecx & (1 << 11) != 0
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unused_unsafe, reason = "it is safe only from Rust 1.94 on")]
fn cpuid(leaf: u32) -> core::arch::x86_64::CpuidResult {
    // SAFETY: every x86-64 CPU has the instruction.
    unsafe { core::arch::x86_64::__cpuid_count(leaf, 0) }
}

/// The best instruction set for one block at a time, given CPUID's vendor (EBX of leaf 0) and
/// signature (EAX of leaf 1). Zen 4 runs AVX-512 in two halves, and there only batches gain by it.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
fn for_one_block(best: Isa, vendor: u32, signature: u32) -> Isa {
    let family = (signature >> 8 & 0xF) + (signature >> 20 & 0xFF);
    let is_zen_3_or_4 = vendor.to_le_bytes() == *b"Auth" && family == 25;
    if best == Isa::Avx512 && is_zen_3_or_4 { Isa::Avx2 } else { best }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
fn has_avx512() -> bool {
    false
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
fn has_avx2() -> bool {
    false
}

/// Holding one proves that this CPU runs the instruction set inside.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Supported(Isa);

impl Supported {
    pub(crate) const SCALAR: Self = Self(Isa::Scalar);

    pub(crate) fn new(isa: Isa) -> Result<Self, UnsupportedIsa> {
        isa.is_supported().then_some(Self(isa)).ok_or(UnsupportedIsa(isa))
    }

    /// The widest instruction set, which is the fastest for batches.
    #[inline]
    pub(crate) fn best() -> Self {
        static PLACE: AtomicU8 = AtomicU8::new(u8::MAX);
        Self::remembered(&PLACE, || {
            let runs = |&isa: &Isa| match isa {
                Isa::Avx512 => has_avx512(),
                _ => isa.is_supported(),
            };
            Isa::ALL.iter().copied().rfind(runs).unwrap_or(Isa::Scalar)
        })
    }

    /// The fastest instruction set for one block at a time.
    #[inline]
    pub(crate) fn best_for_one_block() -> Self {
        static PLACE: AtomicU8 = AtomicU8::new(u8::MAX);
        Self::remembered(&PLACE, || {
            let best = Self::best().isa();
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            let best = for_one_block(best, cpuid(0).ebx, cpuid(1).eax);
            best
        })
    }

    /// `place` holds the answer's index in [`Isa::ALL`], once known. Racing threads agree on it.
    #[inline]
    fn remembered(place: &AtomicU8, detect: fn() -> Isa) -> Self {
        #[cold]
        fn first_time(place: &AtomicU8, detect: fn() -> Isa) -> Isa {
            let isa = detect();
            place.store(isa as u8, Relaxed);
            isa
        }
        match Isa::ALL.get(usize::from(place.load(Relaxed))) {
            Some(&isa) => Self(isa),
            None => Self(first_time(place, detect)),
        }
    }

    #[inline]
    pub(crate) fn isa(self) -> Isa {
        self.0
    }
}

/// The error for an instruction set that this CPU lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnsupportedIsa(Isa);

impl fmt::Display for UnsupportedIsa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let needs = match self.0 {
            Isa::Avx2 => ", which needs FMA too",
            Isa::Avx512 => ", which needs F, BW, DQ, VL, VBMI and VNNI",
            _ => "",
        };
        write!(f, "this CPU does not support {}{needs}", self.0.name())
    }
}

impl core::error::Error for UnsupportedIsa {}

/// Runs `work` compiled for the CPU's widest vectors. Mark the closure `#[inline(always)]`.
#[cfg(feature = "conformance")]
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if Isa::Avx512.is_supported() {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
        fn on_avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the CPU was just asked.
        return unsafe { on_avx512(work) };
    } else if Isa::Avx2.is_supported() {
        #[target_feature(enable = "avx2")]
        fn on_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the CPU was just asked.
        return unsafe { on_avx2(work) };
    }
    work()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_instruction_set_is_numbered_by_its_place() {
        assert!(Isa::ALL.iter().enumerate().all(|(place, &isa)| isa as usize == place));
    }

    #[cfg(target_arch = "x86_64")]
    #[test]
    fn only_zen_4_leaves_avx512_for_one_block() {
        let [amd, intel] = [*b"Auth", *b"Genu"].map(u32::from_le_bytes);
        for (name, vendor, signature, best, expected) in [
            ("Zen 3", amd, 0x00A0_0F11, Isa::Avx2, Isa::Avx2),
            ("Zen 4, server", amd, 0x00A1_0F11, Isa::Avx512, Isa::Avx2),
            ("Zen 4, desktop", amd, 0x00A6_0F12, Isa::Avx512, Isa::Avx2),
            ("Zen 4 with AVX turned off", amd, 0x00A1_0F11, Isa::Sse2, Isa::Sse2),
            ("Zen 5", amd, 0x00B0_0F21, Isa::Avx512, Isa::Avx512),
            ("Ice Lake", intel, 0x0006_06A6, Isa::Avx512, Isa::Avx512),
        ] {
            assert_eq!(for_one_block(best, vendor, signature), expected, "{name}");
        }
    }
}
