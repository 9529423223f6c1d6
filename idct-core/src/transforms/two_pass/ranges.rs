//! The tests by which a kernel that never overflows leaves its fast case.

use super::columns::{Groups, each_group};
use super::rows::load_rows;
use crate::simd::{Table, Vector, both, opaque, words};
use crate::transforms::entry_points::Input;

/// Combines the vectors of all groups with one method.
macro_rules! combined {
    ($method:ident, |$group:ident| $value:expr) => {{
        let [a, b, c, d] = each_group!(V, |$group| $value);
        match V::LANES {
            4 => a,
            2 => a.$method(b),
            _ => a.$method(b).$method(c.$method(d)),
        }
    }};
}

/// A range of words, in the form that is quickest to test.
pub(super) struct Range {
    /// Makes the words above the range wrap below it.
    offset: Table,
    start: Table,
}

impl Range {
    pub(super) const fn new(lowest: i16, highest: i16) -> Self {
        let offset = i16::MAX - highest;
        Self { offset: Table([offset; 32]), start: Table([lowest + offset; 32]) }
    }

    pub(super) const fn up_to(magnitude: i16) -> Self {
        Self::new(-magnitude, magnitude)
    }

    #[inline(always)]
    pub(super) fn misses_any<V: Vector>(&'static self, values: Groups<[V; 2]>) -> bool {
        let range = opaque(self);
        let offset = values[0][0].constant(&range.offset);
        let least =
            combined!(min, |group| values[group][0].add(offset).min(values[group][1].add(offset)));
        least.any_below(least.constant(&range.start))
    }
}

/// Whether some coefficient times its quantiser lies outside -2^14..2^14, or a quantiser is too
/// large for a word. The DC's product may be left out.
#[inline(always)]
pub(super) unsafe fn has_large_product<V: Vector, const WITH_DC: bool>(input: Input) -> bool {
    // SAFETY: the caller vouches for the CPU and the memory.
    let parts = each_group!(V, |group| unsafe {
        let first = both!(|half| group * V::LANES + 4 * half);
        let quantisers = both!(|half| V::load(input.quantisers.add(8 * first[half]).cast()));
        let rows = both!(|half| load_rows::<V>(input.block, first[half]));
        let mut large = both!(|half| rows[half].multiply_q15(quantisers[half]));
        if !WITH_DC && group == 0 {
            const AC: Table = words!(|word| if word == 0 { 0 } else { -1 });
            large[0] = large[0].and(large[0].constant(opaque(&AC)));
        }
        [large[0].or(large[1]), quantisers[0].or(quantisers[1])]
    });
    let [large, signs] = both!(|part| combined!(or, |group| parts[group][part]));
    large.splat(-1).any_below(signs.not_and(large.is_zero()))
}
