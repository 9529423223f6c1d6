//! Rows of floating-point numbers, for the ideal transforms.

use core::ops::RangeInclusive;

use super::Supported;

/// Eight values.
pub(crate) trait Reals: Copy {
    /// Whether they are `f64`, and not `f32`.
    const IS_DOUBLE: bool = true;
    /// Whether each operation takes many instructions, so that callers should share its code.
    const IS_BULKY: bool = false;

    /// Clips the values to `range` first.
    fn load(values: &[i32; 8], range: &RangeInclusive<i32>) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn over(self, divisors: Self) -> Self;
    fn multiply(self, other: Self) -> Self;
    fn plus(self, term: f64) -> Self;
    fn times(self, factor: f64) -> Self;
    fn plus_product(self, row: Self, factor: f64) -> Self;
    fn transpose(rows: [Self; 8]) -> [Self; 8];
    /// Moves values 0 and 4 away from zero by 1/16.
    fn nudge(self) -> Self;
    /// The nearest integers, whatever the rounding mode.
    fn nearest(self) -> Self;
    /// The larger of each value and the magnitude of `other`'s.
    fn max_magnitude(self, other: Self) -> Self;
    fn any_above(self, limit: f64) -> bool;
    /// Stores the values, rounded toward zero and clipped to `range`.
    fn store(self, values: &mut [i32; 8], range: &RangeInclusive<i32>);
}

/// Work on any [`Reals`]. It is the only way to get at those of an instruction set, so they are
/// safe to make. Mark `run` `#[inline(always)]`, so that it is compiled for that set.
pub(crate) trait OnReals: Sized {
    type Result;

    fn run<R: Reals>(self) -> Self::Result;

    /// Runs in `f32`, where that is faster.
    #[inline]
    fn run_on_singles(self, cpu: Supported) -> Option<Self::Result> {
        match cpu.isa() {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            super::Isa::Avx2 | super::Isa::Avx512 => {
                // SAFETY: `cpu` proves AVX2, or AVX-512, which includes it.
                Some(unsafe { super::x86::singles_avx2::run(self) })
            }
            _ => None,
        }
    }

    /// Runs in `f64`.
    #[inline]
    fn run_on(self, cpu: Supported) -> Self::Result {
        match cpu.isa() {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: `cpu` proves it.
            super::Isa::Avx512 => unsafe { super::x86::doubles_avx512::run(self) },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: `cpu` proves it.
            super::Isa::Avx2 => unsafe { super::x86::doubles_avx2::run(self) },
            _ => run_portably(self),
        }
    }
}

#[inline(never)]
fn run_portably<W: OnReals>(work: W) -> W::Result {
    work.run::<Portable>()
}

#[derive(Clone, Copy)]
pub(crate) struct Portable(pub(crate) [f64; 8]);

impl Reals for Portable {
    const IS_BULKY: bool = true;

    #[inline(always)]
    fn load(values: &[i32; 8], range: &RangeInclusive<i32>) -> Self {
        Self(values.map(|value| value.max(*range.start()).min(*range.end()).into()))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(core::array::from_fn(|i| self.0[i] + other.0[i]))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(core::array::from_fn(|i| self.0[i] - other.0[i]))
    }

    #[inline(always)]
    fn over(self, divisors: Self) -> Self {
        Self(core::array::from_fn(|i| self.0[i] / divisors.0[i]))
    }

    #[inline(always)]
    fn multiply(self, other: Self) -> Self {
        Self(core::array::from_fn(|i| self.0[i] * other.0[i]))
    }

    #[inline(always)]
    fn plus(self, term: f64) -> Self {
        Self(self.0.map(|value| value + term))
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        Self(self.0.map(|value| value * factor))
    }

    #[inline(always)]
    fn plus_product(self, row: Self, factor: f64) -> Self {
        self.add(row.times(factor))
    }

    #[inline(always)]
    fn transpose(rows: [Self; 8]) -> [Self; 8] {
        core::array::from_fn(|y| Self(core::array::from_fn(|x| rows[x].0[y])))
    }

    #[inline(always)]
    fn nudge(mut self) -> Self {
        for x in [0, 4] {
            self.0[x] += 0.0625f64.copysign(self.0[x]);
        }
        self
    }

    #[inline(never)]
    fn nearest(self) -> Self {
        Self(self.0.map(|value| ((value + 0.5f64.copysign(value)) as i32).into()))
    }

    #[inline(always)]
    fn max_magnitude(self, other: Self) -> Self {
        Self(core::array::from_fn(|i| self.0[i].max(other.0[i].abs())))
    }

    #[inline(always)]
    fn any_above(self, limit: f64) -> bool {
        self.0.iter().any(|&value| value > limit)
    }

    #[inline(never)]
    fn store(self, values: &mut [i32; 8], range: &RangeInclusive<i32>) {
        *values = self.0.map(|value| (value as i32).max(*range.start()).min(*range.end()));
    }
}
