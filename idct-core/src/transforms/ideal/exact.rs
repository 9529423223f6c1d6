//! Decides on which side of a half a transform value lies, in integers.
//!
//! With t(k) = 2 cos(k pi / 16), sixteen times any value is n0 + n1 t(1) + ... + n7 t(7) for
//! integers n. Such numbers are closed under multiplication, as t(j) t(k) = t(j + k) + t(j - k).

use core::cmp::Ordering;
use core::ops::{AddAssign, Neg};

use ethnum::I256;

use crate::WideBlock;

/// The value at `position` over `divisor`, rounded. `estimate` must be within 1 of the result.
#[cold]
pub(super) fn round<const IS_FORWARD: bool>(
    input: &WideBlock,
    position: usize,
    divisor: u16,
    estimate: i32,
) -> i32 {
    let mut value = [0i64; 8];
    for (source, &weight) in input.iter().enumerate().filter(|(_, weight)| **weight != 0) {
        let (frequency, place) = if IS_FORWARD { (position, source) } else { (source, position) };
        let (vertical, horizontal) =
            (angle(frequency / 8, place / 8), angle(frequency % 8, place % 8));
        add_product(&mut value, vertical, horizontal, weight.into());
    }
    let exceeds_half_above = |integer: i32| {
        let mut difference = value;
        difference[0] -= 8 * (2 * i64::from(integer) + 1) * i64::from(divisor);
        match sign(difference.map(I256::from)) {
            Ordering::Equal => integer >= 0,
            side => side.is_gt(),
        }
    };
    estimate - 1
        + i32::from(exceeds_half_above(estimate - 1))
        + i32::from(exceeds_half_above(estimate))
}

/// The k for which a basis function is t(k) / 4. Frequency 0 has sqrt(2), which is t(4).
fn angle(frequency: usize, place: usize) -> usize {
    if frequency == 0 { 4 } else { (2 * place + 1) * frequency }
}

/// Adds `weight` t(j) t(k).
fn add_product<T: Copy + AddAssign + Neg<Output = T>>(
    sum: &mut [T; 8],
    j: usize,
    k: usize,
    weight: T,
) {
    for angle in [j + k, j.abs_diff(k)] {
        let angle = (angle % 32).min(32 - angle % 32);
        let (index, weight) = if angle > 8 { (16 - angle, -weight) } else { (angle, weight) };
        if index == 0 {
            sum[0] += weight; // t(0) is 2, so it counts twice.
        }
        if let Some(term) = sum.get_mut(index) {
            *term += weight; // t(8) is 0.
        }
    }
}

type Number = [I256; 8];

/// Splits the number into two parts whose squares lie in a field of half the degree, and recurses.
///
/// Inputs up to 2^19 keep every conjugate below 2^29, so three squarings stay below 2^240.
fn sign(number: Number) -> Ordering {
    let has_step = |step: &usize| (*step..8).step_by(2 * step).any(|k| number[k] != 0);
    let Some(step) = [1, 2, 4].into_iter().find(has_step) else {
        return number[0].cmp(&I256::ZERO);
    };
    let part = |odd: bool| -> Number {
        core::array::from_fn(|k| if (k & step != 0) == odd { number[k] } else { I256::ZERO })
    };
    let (even, odd) = (part(false), part(true));
    let mut positive_unit = [I256::ZERO; 8];
    positive_unit[step] = I256::ONE;
    let (even_sign, odd_sign) = (sign(even), sign(product(&odd, &positive_unit)));
    if even_sign != odd_sign.reverse() {
        return odd_sign;
    }
    let conjugate = core::array::from_fn(|k| even[k] - odd[k]);
    if sign(product(&number, &conjugate)).is_gt() { even_sign } else { odd_sign }
}

fn product(a: &Number, b: &Number) -> Number {
    let mut result = [I256::ZERO; 8];
    for (j, &left) in a.iter().enumerate().filter(|(_, term)| **term != 0) {
        for (k, &right) in b.iter().enumerate().filter(|(_, term)| **term != 0) {
            if j == 0 || k == 0 {
                result[j + k] += left * right;
            } else {
                add_product(&mut result, j, k, left * right);
            }
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transforms::ideal::{FORWARD, INPUT_LIMIT, INVERSE, float};

    #[test]
    fn agrees_with_f64_wherever_that_is_sure() {
        let mut state = 1u32;
        for bits in 1..=20 {
            let input: WideBlock = core::array::from_fn(|_| {
                state = state.wrapping_mul(747_796_405).wrapping_add(1);
                state as i32 >> (32 - bits)
            });
            agrees::<FORWARD>(&input);
            agrees::<INVERSE>(&input);
        }
        agrees::<INVERSE>(&[-INPUT_LIMIT; 64]);
    }

    fn agrees<const IS_FORWARD: bool>(input: &WideBlock) {
        for (position, real) in float::real::<IS_FORWARD>(input).into_iter().enumerate() {
            if let (rounded, false) = float::round(real) {
                let estimate = rounded + position as i32 % 3 - 1;
                assert_eq!(round::<IS_FORWARD>(input, position, 1, estimate), rounded);
            }
        }
    }

    #[test]
    fn finds_the_sign_of_numbers_far_below_f64_precision() {
        // 2 - t(1) is 0.038, so its 12th power is 1e-17, with terms near 2^21.
        let small = [2, -1, 0, 0, 0, 0, 0, 0].map(I256::from);
        let tiny = (1..12).fold(small, |power, _| product(&power, &small));
        assert_eq!(sign(tiny), Ordering::Greater);
        assert_eq!(sign(tiny.map(|term| -term)), Ordering::Less);
    }
}
