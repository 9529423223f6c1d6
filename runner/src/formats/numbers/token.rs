//! The spellings of one number. An error is the cause alone, without the place.

use std::borrow::Cow;
use std::ops::RangeInclusive;

const UNKNOWN_BITS: &str = ": a simulator writes x for unknown bits and z for undriven ones";

/// Of C, Rust and MATLAB. A longer one stands before any that ends it.
const SUFFIXES: [&str; 20] = [
    "ull", "llu", "ul", "lu", "ll", "u", "l", "i8", "u8", "i16", "u16", "s16", "i32", "u32", "s32",
    "i64", "u64", "s64", "isize", "usize",
];
const REAL_SUFFIXES: [&str; 3] = ["f", "f32", "f64"];

pub struct Notation {
    pub range: RangeInclusive<i32>,
    /// A hexadecimal number of this many digits, or of 8, is two's complement.
    pub word_digits: usize,
    /// Whether numbers are hexadecimal without `0x`.
    pub is_hex: bool,
}

/// How the spellings that have two readings are meant here.
pub struct Context {
    pub leading_zero: LeadingZero,
    pub has_three_decimals: bool,
}

pub enum LeadingZero {
    Padding,
    Octal,
    Ambiguous,
}

/// `declared_bits` is the width of the signed type that holds the number, if the file names one.
pub fn integer(
    token: &[u8],
    notation: &Notation,
    declared_bits: Option<u32>,
    context: impl Fn() -> Context,
) -> Result<i32, String> {
    let unquoted = match token {
        [b'"', inner @ .., b'"'] => inner.trim_ascii(),
        _ => token,
    };
    let (sign, digits) = match unquoted {
        [b'-', digits @ ..] | [0xe2, 0x88, 0x92, digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let usual = magnitude(digits, 10).filter(|_| !matches!(digits, [b'0', _, ..]));
    let value = match usual {
        Some(value) => Some(value),
        None => match &*without_suffix(digits) {
            [b'0', b'x' | b'X', digits @ ..] => magnitude(digits, 16).map(|value| {
                let is_word = digits.len() == notation.word_digits;
                let bits =
                    declared_bits.unwrap_or(if is_word { 4 * digits.len() as u32 } else { 32 });
                let width = [bits, 32].into_iter().find(|bits| value >> (bits - 1) == 1);
                width.filter(|_| sign > 0).map_or(value, |bits| value - (1 << bits))
            }),
            digits @ [b'1'..=b'9', .., b'.', b'0', b'0', b'0']
                if digits.len() <= 7 && !context().has_three_decimals =>
            {
                let cause = "is ambiguous, as the point may group thousands; write it without one";
                return Err(format!("`{}` {cause}", shown(token)));
            }
            digits @ [b'0', ..] if magnitude(digits, 10).is_some_and(|value| value > 7) => {
                let value = match context().leading_zero {
                    LeadingZero::Padding => magnitude(digits, 10),
                    LeadingZero::Octal => magnitude(digits, 8),
                    LeadingZero::Ambiguous => None,
                };
                let cause = "has a leading zero, which in C makes it octal; write it without one";
                Some(value.ok_or_else(|| format!("`{}` {cause}", shown(token)))?)
            }
            digits => magnitude(digits, 10).or_else(|| whole_real(digits)),
        },
    };
    let value =
        value.ok_or_else(|| malformed(token, "an integer", token.iter().all(is_unknown)))?;
    let range = &notation.range;
    within(sign * value, range)
        .ok_or_else(|| format!("{} is outside {}..{}", shown(token), range.start(), range.end()))
}

/// Also without the `_` or `'` that group digits.
fn without_suffix(digits: &[u8]) -> Cow<'_, [u8]> {
    if !digits.first().is_some_and(u8::is_ascii_digit) {
        return digits.into();
    }
    let is_hex = matches!(digits, [b'0', b'x' | b'X', ..]);
    let mut suffixes = SUFFIXES.iter().chain(if is_hex { &[][..] } else { &REAL_SUFFIXES });
    let bare = suffixes.find_map(|suffix| {
        let (bare, end) = digits.split_at(digits.len().checked_sub(suffix.len())?);
        end.eq_ignore_ascii_case(suffix.as_bytes()).then_some(bare)
    });
    let bare = bare.unwrap_or(digits);
    let groups = |digit: &u8| matches!(digit, b'_' | b'\'');
    if bare.iter().any(groups) && !bare.ends_with(b"'") {
        return bare.iter().copied().filter(|digit| !groups(digit)).collect();
    }
    bare.into()
}

/// A hexadecimal word. One that is not two's complement has no known sign, so must be in range.
pub fn word(token: &[u8], notation: &Notation) -> Result<i32, String> {
    let (signed_digits, range) = (notation.word_digits, &notation.range);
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
    if digits.len() > 8 && value > 1 && digits.iter().all(|digit| b"01".contains(digit)) {
        let cause = "write one value in each word, in hexadecimal: with $writememh, not $writememb";
        return Err(format!("`{}` looks binary; {cause}", shown(token)));
    }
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
        b"..." | [0xe2, 0x80, 0xa6] => {
            ": values were left out; in NumPy, use savetxt or set_printoptions(threshold=sys.maxsize)"
        }
        b"*" => ": a printed scale factor loses digits; use `format long g`, or save the matrix",
        b"'" | b".'" | b".T" => ": a transposition is not carried out; save its result",
        [b'"', ..] if token.contains(&b',') => ": it has a decimal comma, or groups thousands",
        [b'0'..=b'9', .., b':'] => ": save the values without an index",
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
