//! Turns the one function of an [`InversePath`] or a [`ForwardPath`] into every entry point, for an instruction set.

use super::forward::{ForwardPath, LibjpegDivisors, Operands, QuantisingPath, Scaling};
use super::output::{InPlace, Listed, Output, Strided};
use crate::simd::{Isa, Supported};

/// The entry points behind [`Kernels`](crate::Kernels), for a C decoder's table of function
/// pointers.
///
/// A block is 64 `i16` with no further alignment. `put` and `add` leave the block unchanged, and
/// touch 8 rows of 8 pixels that lie `stride` bytes apart; the stride may be negative. A pixel is
/// a byte, or a `u16` for an algorithm of more than 8 bits.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RawKernels {
    /// Transforms one block in place.
    pub idct: unsafe extern "C" fn(block: *mut i16),
    /// Stores the samples, clamped to the range of a pixel.
    pub put: unsafe extern "C" fn(dest: *mut u8, stride: isize, block: *mut i16),
    /// Adds the samples to the pixels, and clamps.
    pub add: unsafe extern "C" fn(dest: *mut u8, stride: isize, block: *mut i16),
    /// Transforms `count` consecutive blocks in place. With a count of 0 the pointer is unused.
    pub batch: unsafe extern "C" fn(blocks: *mut i16, count: usize),
}

/// The entry point of a kernel that dequantises. The stride counts bytes.
pub(crate) type DequantisingPut = unsafe extern "C" fn(*mut u8, isize, *const i16, *const u16);

/// The same, with a pointer for each row of pixels `U`, and a column.
pub(crate) type DequantisingPutRows<U = u8> =
    unsafe extern "C" fn(*const *mut U, usize, *const i16, *const u16);

/// The entry point of a forward kernel that works in place.
pub(crate) type ForwardInPlace = unsafe extern "C" fn(block: *mut i16);

/// The same with the quantiser of DNxHR.
pub(crate) type ForwardQuantised =
    unsafe extern "C" fn(block: *mut i16, multipliers: *const i32, bias: i32, shift: u32) -> i32;

/// The entry point of a forward kernel that takes bytes and quantises.
pub(crate) type ForwardStrided = unsafe extern "C" fn(
    coefficients: *mut i16,
    source: *const u8,
    stride: isize,
    divisors: *const LibjpegDivisors,
);

/// The same for blocks side by side, with a pointer for each row of samples `S`.
pub(crate) type ForwardRows<S = u8, D = LibjpegDivisors> = unsafe extern "C" fn(
    coefficients: *mut i16,
    rows: *const *const S,
    column: usize,
    count: usize,
    divisors: *const D,
);

/// 64 coefficients, and their quantisers if the kernel takes any.
#[derive(Clone, Copy)]
pub(crate) struct Input {
    pub(crate) block: *const i16,
    pub(crate) quantisers: *const u16,
}

impl Input {
    #[inline(always)]
    pub(crate) fn of(block: *const i16) -> Self {
        Self { block, quantisers: core::ptr::null() }
    }
}

/// One way to compute an inverse kernel. Mark its functions `#[inline(always)]`, so that they are compiled
/// for the instruction set of their entry point.
///
/// Both need a CPU that has the path's instructions, and valid memory.
pub(crate) trait InversePath {
    unsafe fn transform<O: Output>(input: Input, output: O);

    #[inline(always)]
    unsafe fn batch(blocks: *mut i16, count: usize) {
        for index in 0..count {
            // SAFETY: the caller vouches for the CPU and the blocks.
            unsafe {
                let block = blocks.add(64 * index);
                Self::transform(Input::of(block), InPlace(block));
            }
        }
    }
}

/// The entry points of any path, compiled for one instruction set. They have the contract of [`InversePath`].
pub(crate) trait EntryPoints {
    const ISA: Isa;

    /// A call that stays one, which keeps a rare case out of the registers of the usual one.
    unsafe fn call<P: InversePath, O: Output>(input: Input, output: O);
    unsafe extern "C" fn idct<P: InversePath>(block: *mut i16);
    unsafe extern "C" fn store<P: InversePath, const ADD: bool>(_: *mut u8, _: isize, _: *mut i16);
    unsafe extern "C" fn batch<P: InversePath>(blocks: *mut i16, count: usize);
    unsafe extern "C" fn put<P: InversePath>(_: *mut u8, _: isize, _: *const i16, _: *const u16);
    unsafe extern "C" fn put_rows<P: InversePath, U>(
        _: *const *mut U,
        _: usize,
        _: *const i16,
        _: *const u16,
    );
    unsafe extern "C" fn forward<P: ForwardPath>(block: *mut i16);
    unsafe extern "C" fn forward_quantised<P: QuantisingPath>(
        _: *mut i16,
        _: *const i32,
        _: i32,
        _: u32,
    ) -> i32;
    unsafe extern "C" fn forward_strided<P: ForwardPath>(
        _: *mut i16,
        _: *const u8,
        _: isize,
        _: *const LibjpegDivisors,
    );
    unsafe extern "C" fn forward_rows<P: ForwardPath, S, D>(
        _: *mut i16,
        _: *const *const S,
        _: usize,
        _: usize,
        _: *const D,
    );
}

/// A target feature cannot be a generic parameter, so each set of features has its own copy.
macro_rules! entry_points {
    ($target:ident, $isa:ident $(, $features:literal)?) => {
        impl EntryPoints for $target {
            const ISA: Isa = Isa::$isa;

            #[inline(never)]
            $(#[target_feature(enable = $features)])?
            unsafe fn call<P: InversePath, O: Output>(input: Input, output: O) {
                // SAFETY: the caller vouches for the CPU and the memory.
                unsafe { P::transform(input, output) }
            }

            $(#[target_feature(enable = $features)])?
            unsafe extern "C" fn idct<P: InversePath>(block: *mut i16) {
                // SAFETY: the caller vouches for the CPU and the memory.
                unsafe { P::transform(Input::of(block), InPlace(block)) }
            }

            $(#[target_feature(enable = $features)])?
            unsafe extern "C" fn store<P: InversePath, const ADD: bool>(
                dest: *mut u8,
                stride: isize,
                block: *mut i16,
            ) {
                // SAFETY: the caller vouches for the CPU and the memory.
                unsafe { P::transform(Input::of(block), Strided::<ADD> { dest, stride }) }
            }

            $(#[target_feature(enable = $features)])?
            unsafe extern "C" fn batch<P: InversePath>(blocks: *mut i16, count: usize) {
                // SAFETY: the caller vouches for the CPU and the memory.
                unsafe { P::batch(blocks, count) }
            }

            $(#[target_feature(enable = $features)])?
            unsafe extern "C" fn put<P: InversePath>(
                dest: *mut u8,
                stride: isize,
                block: *const i16,
                quantisers: *const u16,
            ) {
                let output = Strided::<false> { dest, stride };
                // SAFETY: the caller vouches for the CPU and the memory.
                unsafe { P::transform(Input { block, quantisers }, output) }
            }

            $(#[target_feature(enable = $features)])?
            unsafe extern "C" fn put_rows<P: InversePath, U>(
                rows: *const *mut U,
                column: usize,
                block: *const i16,
                quantisers: *const u16,
            ) {
                let output = Listed { rows: rows.cast(), column: column * size_of::<U>() };
                // SAFETY: the caller vouches for the CPU and the memory.
                unsafe { P::transform(Input { block, quantisers }, output) }
            }

            $(#[target_feature(enable = $features)])?
            unsafe extern "C" fn forward<P: ForwardPath>(block: *mut i16) {
                // SAFETY: the caller vouches for the CPU and the memory.
                unsafe { P::transform(Operands::strided(block, block.cast(), 16, core::ptr::null())) }
            }

            $(#[target_feature(enable = $features)])?
            unsafe extern "C" fn forward_quantised<P: QuantisingPath>(
                block: *mut i16,
                multipliers: *const i32,
                bias: i32,
                shift: u32,
            ) -> i32 {
                // SAFETY: the caller vouches for the CPU and the memory.
                unsafe {
                    P::transform(Operands::strided(block, block.cast(), 16, core::ptr::null()));
                    P::quantise(block, Scaling { multipliers, bias, shift: shift.min(31) })
                }
            }

            $(#[target_feature(enable = $features)])?
            unsafe extern "C" fn forward_strided<P: ForwardPath>(
                coefficients: *mut i16,
                source: *const u8,
                stride: isize,
                divisors: *const LibjpegDivisors,
            ) {
                // SAFETY: the caller vouches for the CPU and the memory.
                unsafe { P::transform(Operands::strided(coefficients, source, stride, divisors.cast())) }
            }

            $(#[target_feature(enable = $features)])?
            unsafe extern "C" fn forward_rows<P: ForwardPath, S, D>(
                coefficients: *mut i16,
                rows: *const *const S,
                column: usize,
                count: usize,
                divisors: *const D,
            ) {
                let mut column = column;
                for index in 0..count {
                    // SAFETY: the caller vouches for the CPU and the memory.
                    unsafe {
                        let rows = core::array::from_fn(|y| rows.add(y).read().add(column).cast());
                        let coefficients = coefficients.add(64 * index);
                        P::transform(Operands { rows, divisors: divisors.cast(), coefficients });
                    }
                    column += 8;
                }
            }
        }
    };
}

pub(crate) struct Portable;
entry_points!(Portable, Scalar);

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86 {
    use super::*;

    pub(crate) type Sse2 = crate::simd::x86::Xmm;
    entry_points!(Sse2, Sse2);

    pub(crate) type Avx2 = crate::simd::x86::Ymm<true>;
    entry_points!(Avx2, Avx2, "avx2,fma");

    pub(crate) type Avx512 = crate::simd::x86::avx512::Zmm;
    entry_points!(Avx512, Avx512, "avx512f,avx512bw,avx512dq,avx512vl,avx512vnni");

    #[cfg(test)]
    pub(crate) type Model = crate::simd::x86::model::Zmm;
    #[cfg(test)]
    entry_points!(Model, Scalar);
}
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) use x86::*;

#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
pub(crate) use crate::simd::neon::Neon;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
entry_points!(Neon, Neon);

/// The entry points of one path.
#[derive(Clone, Copy)]
pub(crate) struct Compiled<E> {
    pub(crate) isa: Isa,
    pub(crate) entries: E,
}

impl Compiled<RawKernels> {
    pub(crate) const fn of<T: EntryPoints, P: InversePath>() -> Self {
        let (put, add) = (T::store::<P, false>, T::store::<P, true>);
        Self {
            isa: T::ISA,
            entries: RawKernels { idct: T::idct::<P>, put, add, batch: T::batch::<P> },
        }
    }
}

impl Compiled<DequantisingPut> {
    pub(crate) const fn of<T: EntryPoints, P: InversePath>() -> Self {
        Self { isa: T::ISA, entries: T::put::<P> }
    }
}

impl<U> Compiled<DequantisingPutRows<U>> {
    pub(crate) const fn of<T: EntryPoints, P: InversePath>() -> Self {
        Self { isa: T::ISA, entries: T::put_rows::<P, U> }
    }
}

impl Compiled<ForwardInPlace> {
    pub(crate) const fn of<T: EntryPoints, P: ForwardPath>() -> Self {
        Self { isa: T::ISA, entries: T::forward::<P> }
    }
}

impl Compiled<ForwardQuantised> {
    pub(crate) const fn of<T: EntryPoints, P: QuantisingPath>() -> Self {
        Self { isa: T::ISA, entries: T::forward_quantised::<P> }
    }
}

impl Compiled<ForwardStrided> {
    pub(crate) const fn of<T: EntryPoints, P: ForwardPath>() -> Self {
        Self { isa: T::ISA, entries: T::forward_strided::<P> }
    }
}

impl<S, D> Compiled<ForwardRows<S, D>> {
    pub(crate) const fn of<T: EntryPoints, P: ForwardPath>() -> Self {
        Self { isa: T::ISA, entries: T::forward_rows::<P, S, D> }
    }
}

/// A kernel's paths on this architecture, slowest first: one row of the table of kernels.
#[derive(Clone, Copy)]
pub(crate) struct Paths<E: 'static = RawKernels>(pub(crate) &'static [Compiled<E>]);

impl<E: Copy> Paths<E> {
    /// The path for the instruction set, or else the next lower one.
    #[inline]
    pub(crate) fn on(self, cpu: Supported) -> Compiled<E> {
        *self.0.iter().rfind(|path| path.isa as u8 <= cpu.isa() as u8).unwrap_or(&self.0[0])
    }

    /// The fastest path for one block at a time.
    #[inline]
    pub(crate) fn best(self) -> E {
        self.on(Supported::best_for_one_block()).entries
    }
}

impl Paths {
    /// Transforms one block in place, on this CPU's fastest path.
    #[inline]
    pub(crate) fn idct(self, block: &mut crate::Block) {
        // SAFETY: the path was chosen for this CPU, and the pointer covers one block.
        unsafe { (self.best().idct)(block.as_mut_ptr()) }
    }
}

/// Builds [`Paths`] with entry points of the given type. Tests get the AVX-512 path on a model too.
/// It comes before the portable path, and so is never chosen.
macro_rules! paths {
    (
        $entries:ty;
        portable: $portable:ty,
        $(sse2: $sse2:ty,)?
        $(avx2: $avx2:ty,)?
        $(avx512: $avx512:ty,)?
        $(model: $model:ty,)?
        $(neon: $neon:ty,)?
    ) => {{
        use $crate::transforms::entry_points::*;
        Paths(const { &[
            $(#[cfg(all(test, target_arch = "x86_64"))]
            Compiled::<$entries>::of::<Model, $model>(),)?
            Compiled::<$entries>::of::<Portable, $portable>(),
            $(#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Compiled::<$entries>::of::<Sse2, $sse2>(),)?
            $(#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Compiled::<$entries>::of::<Avx2, $avx2>(),)?
            $(#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Compiled::<$entries>::of::<Avx512, $avx512>(),)?
            $(#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
            Compiled::<$entries>::of::<Neon, $neon>(),)?
        ] })
    }};
}
pub(crate) use paths;
