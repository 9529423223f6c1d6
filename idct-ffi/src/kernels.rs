//! The table of function pointers.

use idct_core::{Algorithm, Isa, Kernels};

use crate::status::*;

/// The algorithm of `idct_fast`.
pub const IDCT_ALGORITHM_FAST: u32 = 0;
/// The algorithm of `idct_ideal`.
pub const IDCT_ALGORITHM_IDEAL: u32 = 1;
/// The algorithm of `idct_annex_w`.
pub const IDCT_ALGORITHM_ANNEX_W: u32 = 2;
/// The algorithm of `idct_annex_w_published`.
pub const IDCT_ALGORITHM_ANNEX_W_PUBLISHED: u32 = 3;
/// The algorithm of `idct_iso23002_2`.
pub const IDCT_ALGORITHM_ISO23002_2: u32 = 4;
/// The algorithm of `idct_tdc1010`.
pub const IDCT_ALGORITHM_TDC1010: u32 = 5;

/// The fastest instruction set of this CPU.
pub const IDCT_ISA_BEST: u32 = 0;
/// Portable code, for any CPU.
pub const IDCT_ISA_SCALAR: u32 = 1;
/// SSE2, on any x86-64 CPU.
pub const IDCT_ISA_SSE2: u32 = 2;
/// AVX2 with FMA.
pub const IDCT_ISA_AVX2: u32 = 3;
/// AVX-512 as in Ice Lake and Zen 4: F, BW, DQ, VL, VBMI and VNNI.
pub const IDCT_ISA_AVX512: u32 = 4;
/// NEON, on any AArch64 CPU.
pub const IDCT_ISA_NEON: u32 = 5;

/// Function pointers for a decoder's DSP table. This layout is final.
#[repr(C)]
pub struct IdctKernels {
    /// Called like `idct_fast`.
    pub idct: unsafe extern "C" fn(block: *mut i16),
    /// Called like `idct_fast_put`.
    pub put: unsafe extern "C" fn(dest: *mut u8, stride: isize, block: *mut i16),
    /// Called like `idct_fast_add`.
    pub add: unsafe extern "C" fn(dest: *mut u8, stride: isize, block: *mut i16),
    /// Called like `idct_fast_batch`.
    pub batch: unsafe extern "C" fn(blocks: *mut i16, count: usize),
}

/// Fills `kernels` with the entry points of an `IDCT_ALGORITHM_*` on an `IDCT_ISA_*`. They are the
/// kernels themselves, with no dispatch in front. An algorithm with no path for the instruction
/// set uses its next lower one.
///
/// Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER`, `IDCT_ERROR_UNKNOWN_ALGORITHM`,
/// `IDCT_ERROR_UNKNOWN_ISA` or `IDCT_ERROR_UNSUPPORTED_ISA`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_kernels_init(
    kernels: *mut IdctKernels,
    algorithm: u32,
    isa: u32,
) -> i32 {
    if kernels.is_null() {
        return IDCT_ERROR_NULL_POINTER;
    }
    match table(algorithm, isa) {
        // SAFETY: the C caller vouches for the pointer.
        Ok(table) => unsafe { kernels.write(table) },
        Err(status) => return status,
    }
    IDCT_OK
}

fn table(algorithm: u32, isa: u32) -> Result<IdctKernels, i32> {
    let algorithm = match algorithm {
        IDCT_ALGORITHM_FAST => Algorithm::Fast,
        IDCT_ALGORITHM_IDEAL => Algorithm::Ideal,
        IDCT_ALGORITHM_ANNEX_W => Algorithm::AnnexW,
        IDCT_ALGORITHM_ANNEX_W_PUBLISHED => Algorithm::AnnexWPublished,
        IDCT_ALGORITHM_ISO23002_2 => Algorithm::Iso23002_2,
        IDCT_ALGORITHM_TDC1010 => Algorithm::Tdc1010,
        _ => return Err(IDCT_ERROR_UNKNOWN_ALGORITHM),
    };
    let on = |isa| Kernels::new(algorithm, isa).map_err(|_| IDCT_ERROR_UNSUPPORTED_ISA);
    let raw = match isa {
        IDCT_ISA_BEST => Kernels::best(algorithm),
        IDCT_ISA_SCALAR => on(Isa::Scalar)?,
        IDCT_ISA_SSE2 => on(Isa::Sse2)?,
        IDCT_ISA_AVX2 => on(Isa::Avx2)?,
        IDCT_ISA_AVX512 => on(Isa::Avx512)?,
        IDCT_ISA_NEON => on(Isa::Neon)?,
        _ => return Err(IDCT_ERROR_UNKNOWN_ISA),
    }
    .raw();
    Ok(IdctKernels { idct: raw.idct, put: raw.put, add: raw.add, batch: raw.batch })
}
