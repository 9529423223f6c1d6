//! The arithmetic of [`Overflow::Never`](super::Overflow) in AVX2's `f64`, for weights beyond 16
//! bits. Every sum is an integer below 2^53 times a power of two, so nothing is rounded.

use core::arch::x86_64::*;
use core::marker::PhantomData;
use core::mem::transmute;

use super::unbounded::Unbounded;
use super::{Kernel, Pass};
use crate::simd::{both, opaque};
use crate::transforms::entry_points::{EntryPoints, Input, InversePath, Portable};
use crate::transforms::output::Output;

/// Each coefficient times its quantiser must lie in `-LIMIT..LIMIT`.
const LIMIT: i32 = 1 << 17;

/// For a kernel that dequantises, and puts deep pixels from 0 on.
pub(crate) struct InDoubles<K>(PhantomData<K>);

impl<K: Kernel> InversePath for InDoubles<K> {
    #[inline(always)]
    unsafe fn transform<O: Output>(input: Input, output: O) {
        const {
            let kernel = K::DEFINITION;
            let largest =
                ((LIMIT as i64 * kernel.first.gain()) >> kernel.first.shift) * kernel.second.gain();
            assert!(largest < 1 << 52 && largest >> kernel.second.shift < 1 << 30);
        }
        // SAFETY: the caller vouches for the CPU and the memory.
        unsafe {
            match products(input) {
                Some(products) => row_pass::<K, O>(&column_pass::<K>(&products), output),
                None => Portable::call::<Unbounded<K>, O>(input, output),
            }
        }
    }
}

/// By frequency and position, with the shift.
const fn weights(pass: &Pass) -> [[f64; 4]; 8] {
    array!(|k| array!(|position| pass.weights[k][position] as f64 / (1 << pass.shift) as f64))
}

#[inline]
#[target_feature(enable = "avx2")]
unsafe fn products(input: Input) -> Option<[[__m128i; 2]; 8]> {
    let (mut rows, mut bits) = ([[_mm_setzero_si128(); 2]; 8], _mm256_setzero_si256());
    for (v, row) in rows.iter_mut().enumerate() {
        // SAFETY: the caller vouches for the memory.
        let [coefficients, quantisers] = [input.block, input.quantisers.cast()]
            .map(|words| unsafe { _mm_loadu_si128(words.add(8 * v).cast()) });
        let whole = _mm256_mullo_epi32(
            _mm256_cvtepi16_epi32(coefficients),
            _mm256_cvtepu16_epi32(quantisers),
        );
        bits = _mm256_or_si256(bits, _mm256_add_epi32(whole, _mm256_set1_epi32(LIMIT)));
        *row = [_mm256_castsi256_si128(whole), _mm256_extracti128_si256::<1>(whole)];
    }
    (_mm256_testz_si256(bits, _mm256_set1_epi32(-2 * LIMIT)) != 0).then_some(rows)
}

/// The sums at a position and at its mirror image, from each frequency's two factors.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn sums(start: f64, factors: impl Fn(usize) -> [__m256d; 2]) -> [__m256d; 2] {
    let add = |sum, k: usize| _mm256_fmadd_pd(factors(k)[0], factors(k)[1], sum);
    let even = add(add(add(add(_mm256_set1_pd(start), 0), 2), 4), 6);
    let odd = add(add(add(_mm256_mul_pd(factors(1)[0], factors(1)[1]), 3), 5), 7);
    [_mm256_add_pd(even, odd), _mm256_sub_pd(even, odd)]
}

#[inline]
#[target_feature(enable = "avx2,fma")]
fn column_pass<K: Kernel>(products: &[[__m128i; 2]; 8]) -> [[f64; 8]; 8] {
    let (pass, weights) = const { &(K::DEFINITION.first, weights(&K::DEFINITION.first)) };
    let mut middle = [[_mm256_setzero_pd(); 2]; 8];
    both!(|half| {
        let columns = products.map(|row| _mm256_cvtepi32_pd(row[half]));
        for y in 0..4 {
            let rounding = f64::from(pass.rounding) / f64::from(1 << pass.shift);
            let [upper, lower] = sums(rounding, |v| [columns[v], _mm256_set1_pd(weights[v][y])]);
            (middle[y][half], middle[7 - y][half]) =
                (_mm256_floor_pd(upper), _mm256_floor_pd(lower));
        }
    });
    // SAFETY: each vector is four `f64`.
    unsafe { transmute(middle) }
}

/// Each value is broadcast from memory, which takes no transpose.
#[inline]
#[target_feature(enable = "avx2,fma")]
unsafe fn row_pass<K: Kernel, O: Output>(middle: &[[f64; 8]; 8], output: O) {
    let (kernel, weights) =
        (const { &K::DEFINITION }, opaque(const { &weights(&K::DEFINITION.second) }));
    // SAFETY: each frequency has four weights.
    let weights = weights.map(|weights| unsafe { _mm256_loadu_pd(weights.as_ptr()) });
    let rounding = i64::from(kernel.bias * kernel.second.weights[0][0]) + kernel.second_rounding();
    let rounding = rounding as f64 / f64::from(1 << kernel.second.shift);
    for (y, row) in core::hint::black_box(middle).iter().enumerate() {
        // A negative sum gives the pixel 0, whichever way it is rounded.
        let [front, back] = sums(rounding, |u| [_mm256_set1_pd(row[u]), weights[u]]);
        let (front, back) = (_mm256_cvttpd_epi32(front), _mm256_cvttpd_epi32(back));
        let pixels = _mm_packus_epi32(front, _mm_shuffle_epi32::<0x1B>(back));
        let pixels = _mm_min_epu16(pixels, _mm_set1_epi16(kernel.pixels.highest));
        // SAFETY: the caller vouches for the rows.
        unsafe { _mm_storeu_si128(output.row(y).cast(), pixels) }
    }
}
