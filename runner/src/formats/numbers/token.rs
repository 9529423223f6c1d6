//! The spellings of one number. An error is the cause alone, without the place.

use std::borrow::Cow;
use std::ops::RangeInclusive;

const UNKNOWN_BITS: &str = ": a simulator writes x for unknown bits and z for undriven ones";

pub fn integer(token: &[u8], range: &RangeInclusive<i32>) -> Result<i32, String> {
    let unquoted = match token {
        [b'"', inner @ .., b'"'] => inner,
        _ => token,
    };
    let (sign, digits) = match unquoted {
        [b'-', digits @ ..] | [0xe2, 0x88, 0x92, digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let magnitude = match digits {
        [b'0', b'x' | b'X', digits @ ..] => magnitude(digits, 16),
        [b'1'..=b'9', .., b'.', b'0', b'0', b'0'] if digits.len() <= 7 => {
            let cause = "is ambiguous, as the point may group thousands; write it without one";
            return Err(format!("`{}` {cause}", shown(token)));
        }
        _ => magnitude(digits, 10).or_else(|| whole_real(digits)),
    };
    let magnitude =
        magnitude.ok_or_else(|| malformed(token, "an integer", token.iter().all(is_unknown)))?;
    within(sign * magnitude, range)
        .ok_or_else(|| format!("{} is outside {}..{}", shown(token), range.start(), range.end()))
}

/// A hexadecimal word: two's complement if it has `signed_digits` or 8 digits, or else in `range`.
pub fn word(
    token: &[u8],
    signed_digits: usize,
    range: &RangeInclusive<i32>,
) -> Result<i32, String> {
    let is_signed = |count: usize| count == signed_digits || count == 8;
    let digits = match token {
        // In a word of the usual length, `0x` is a zero and an unknown digit.
        [b'0', b'x' | b'X', digits @ ..] if is_signed(digits.len()) => digits,
        _ => token,
    };
    let digits = if digits.contains(&b'_') {
        Cow::Owned(digits.iter().copied().filter(|digit| *digit != b'_').collect())
    } else {
        Cow::Borrowed(digits)
    };
    let value = magnitude(&digits, 16).ok_or_else(|| {
        let is_simulated =
            digits.iter().all(|digit| is_unknown(digit) || digit.is_ascii_hexdigit());
        malformed(token, "a hexadecimal word", is_simulated)
    })?;
    if is_signed(digits.len()) {
        let unused = 32 - 4 * digits.len();
        return Ok((value as i32) << unused >> unused);
    }
    within(value, range).ok_or_else(|| {
        format!(
            "`{}` has {} digits, so its sign is not known; write one value in each word, sign-extended to {signed_digits} digits",
            shown(token),
            digits.len()
        )
    })
}

pub fn check_address(address: &[u8], wanted: u64) -> Result<(), String> {
    if magnitude(address, 16) == Some(wanted as i64) {
        return Ok(());
    }
    Err(format!(
        "the address here is @{wanted:x}, not @{}; words must come in order from @0",
        shown(address)
    ))
}

fn within(value: i64, range: &RangeInclusive<i32>) -> Option<i32> {
    i32::try_from(value).ok().filter(|value| range.contains(value))
}

fn is_unknown(digit: &u8) -> bool {
    b"xXzZ".contains(digit)
}

fn malformed(token: &[u8], wanted: &str, is_simulated: bool) -> String {
    let hint = match token {
        _ if is_simulated => UNKNOWN_BITS,
        _ if token.contains(&0) => ": the file is binary or UTF-16, not UTF-8 text",
        _ => "",
    };
    format!("`{}` is not {wanted}{hint}", shown(token))
}

/// The value of at least one digit. It saturates, far beyond any range.
fn magnitude(digits: &[u8], radix: u32) -> Option<i64> {
    let value = digits.iter().try_fold(0i64, |sum, &digit| {
        let digit = char::from(digit).to_digit(radix)?;
        Some(sum.saturating_mul(radix.into()).saturating_add(digit.into()))
    });
    value.filter(|_| !digits.is_empty())
}

/// The value of a real number without a sign, such as `9.50e+02`, if it is whole.
fn whole_real(digits: &[u8]) -> Option<i64> {
    digits.first().filter(|first| first.is_ascii_digit())?;
    let value: f64 = str::from_utf8(digits).ok()?.parse().ok()?;
    (value.fract() == 0.0).then_some(value as i64)
}

pub fn shown(token: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(&token[..token.len().min(40)])
}
