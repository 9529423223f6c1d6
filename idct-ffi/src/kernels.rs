//! The table of function pointers.

use idct_core::{Algorithm, DequantisingKernels, Isa, Kernels, UnsupportedIsa};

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
// The twins leave a gap, so that a program that counts up until an error still meets only
// algorithms that clip and store bytes.
/// The algorithm of `idct_ffmpeg_simple`.
pub const IDCT_ALGORITHM_FFMPEG_SIMPLE: u32 = 16;
/// The algorithm of `idct_ffmpeg_simple10`. Its put and add take `uint16_t` pixels.
pub const IDCT_ALGORITHM_FFMPEG_SIMPLE10: u32 = 17;
/// The algorithm of `idct_ffmpeg_simple12`. Its put and add take `uint16_t` pixels.
pub const IDCT_ALGORITHM_FFMPEG_SIMPLE12: u32 = 18;
/// The transform of `idct_libjpeg_islow_put`, with quantisers of 1 and no level shift. In place it
/// does not clip. `idct_dequantising_kernels_init` gives the whole function.
pub const IDCT_ALGORITHM_LIBJPEG_ISLOW: u32 = 19;

/// The fastest instruction set of this CPU, for each entry point. On AMD's Zen 4 that is AVX2 for
/// one block, and AVX-512 for a batch.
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
/// set uses its next lower one. Those of a twin behave like its own functions.
///
/// Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER`, `IDCT_ERROR_UNKNOWN_ALGORITHM`,
/// `IDCT_ERROR_UNKNOWN_ISA` or `IDCT_ERROR_UNSUPPORTED_ISA`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_kernels_init(
    kernels: *mut IdctKernels,
    algorithm: u32,
    isa: u32,
) -> i32 {
    // SAFETY: the C caller vouches for the pointer.
    unsafe { fill(kernels, table(algorithm, isa)) }
}

/// Function pointers to four of the twins that take quantisers. This layout is final.
#[repr(C)]
pub struct IdctDequantisingKernels {
    /// Called like `idct_ffmpeg_prores10_put`.
    pub ffmpeg_prores10_put: unsafe extern "C" fn(
        dest: *mut u16,
        stride: isize,
        block: *mut i16,
        quantisers: *const i16,
    ),
    /// Called like `idct_ffmpeg_prores12_put`.
    pub ffmpeg_prores12_put: unsafe extern "C" fn(
        dest: *mut u16,
        stride: isize,
        block: *mut i16,
        quantisers: *const i16,
    ),
    /// Called like `idct_libjpeg_islow_put`.
    pub libjpeg_islow_put: unsafe extern "C" fn(
        dest: *mut u8,
        stride: isize,
        coefficients: *const i16,
        quantisers: *const u16,
    ),
    /// Called like `idct_libjpeg_islow_put_rows`.
    pub libjpeg_islow_put_rows: unsafe extern "C" fn(
        rows: *const *mut u8,
        column: usize,
        coefficients: *const i16,
        quantisers: *const u16,
    ),
}

/// Fills `kernels` with the entry points for an `IDCT_ISA_*`, with no dispatch in front.
///
/// Returns `IDCT_OK`, `IDCT_ERROR_NULL_POINTER`, `IDCT_ERROR_UNKNOWN_ISA` or
/// `IDCT_ERROR_UNSUPPORTED_ISA`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn idct_dequantising_kernels_init(
    kernels: *mut IdctDequantisingKernels,
    isa: u32,
) -> i32 {
    let table = on(isa, DequantisingKernels::best, DequantisingKernels::new).map(|kernels| {
        let raw = kernels.raw();
        IdctDequantisingKernels {
            ffmpeg_prores10_put: raw.ffmpeg_prores10_put,
            ffmpeg_prores12_put: raw.ffmpeg_prores12_put,
            libjpeg_islow_put: raw.libjpeg_islow_put,
            libjpeg_islow_put_rows: raw.libjpeg_islow_put_rows,
        }
    });
    // SAFETY: the C caller vouches for the pointer.
    unsafe { fill(kernels, table) }
}

/// # Safety
/// `dest` must be null or writable.
pub(crate) unsafe fn fill<T>(dest: *mut T, table: Result<T, i32>) -> i32 {
    match table {
        _ if dest.is_null() => return IDCT_ERROR_NULL_POINTER,
        // SAFETY: the caller vouches for the pointer.
        Ok(table) => unsafe { dest.write(table) },
        Err(status) => return status,
    }
    IDCT_OK
}

/// The kernels for an `IDCT_ISA_*`.
pub(crate) fn on<T>(
    isa: u32,
    best: impl Fn() -> T,
    new: impl Fn(Isa) -> Result<T, UnsupportedIsa>,
) -> Result<T, i32> {
    let isa = match isa {
        IDCT_ISA_BEST => return Ok(best()),
        IDCT_ISA_SCALAR => Isa::Scalar,
        IDCT_ISA_SSE2 => Isa::Sse2,
        IDCT_ISA_AVX2 => Isa::Avx2,
        IDCT_ISA_AVX512 => Isa::Avx512,
        IDCT_ISA_NEON => Isa::Neon,
        _ => return Err(IDCT_ERROR_UNKNOWN_ISA),
    };
    new(isa).map_err(|_| IDCT_ERROR_UNSUPPORTED_ISA)
}

fn table(algorithm: u32, isa: u32) -> Result<IdctKernels, i32> {
    let algorithm = match algorithm {
        IDCT_ALGORITHM_FAST => Algorithm::Fast,
        IDCT_ALGORITHM_IDEAL => Algorithm::Ideal,
        IDCT_ALGORITHM_ANNEX_W => Algorithm::AnnexW,
        IDCT_ALGORITHM_ANNEX_W_PUBLISHED => Algorithm::AnnexWPublished,
        IDCT_ALGORITHM_ISO23002_2 => Algorithm::Iso23002_2,
        IDCT_ALGORITHM_TDC1010 => Algorithm::Tdc1010,
        IDCT_ALGORITHM_FFMPEG_SIMPLE => Algorithm::FfmpegSimple,
        IDCT_ALGORITHM_FFMPEG_SIMPLE10 => Algorithm::FfmpegSimple10,
        IDCT_ALGORITHM_FFMPEG_SIMPLE12 => Algorithm::FfmpegSimple12,
        IDCT_ALGORITHM_LIBJPEG_ISLOW => Algorithm::LibjpegIslow,
        _ => return Err(IDCT_ERROR_UNKNOWN_ALGORITHM),
    };
    let raw = on(isa, || Kernels::best(algorithm), |isa| Kernels::new(algorithm, isa))?.raw();
    Ok(IdctKernels { idct: raw.idct, put: raw.put, add: raw.add, batch: raw.batch })
}
