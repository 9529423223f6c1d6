//! The spellings of one number. An error is the cause alone, without the place.

use std::ops::RangeInclusive;

/// Of C, Rust and MATLAB. A longer one stands before any that ends it.
const SUFFIXES: [&str; 23] = [
    "ull", "llu", "ul", "lu", "ll", "u", "l", "i8", "u8", "i16", "u16", "s16", "i32", "u32", "s32",
    "i64", "u64", "s64", "isize", "usize", "f", "f32", "f64",
];
const MINUS: [char; 2] = ['-', '\u{2212}'];
pub const UNKNOWN_BITS: [char; 4] = ['x', 'X', 'z', 'Z'];

pub struct Notation {
    pub range: RangeInclusive<i32>,
    /// A hexadecimal number of this many digits, or of 8, is two's complement.
    pub word_digits: usize,
    /// Whether numbers are hexadecimal without `0x`.
    pub is_hex: bool,
}

impl Notation {
    /// `declared_bits` is the width of the signed type that holds the number, if the file names
    /// one. `radix` is that of a number with a leading zero, unless it is ambiguous.
    pub fn integer(
        &self,
        token: &str,
        declared_bits: Option<u32>,
        radix: impl Fn() -> Option<u32>,
    ) -> Result<i32, String> {
        if let Some(value) = plain_decimal(token).filter(|value| self.range.contains(value)) {
            return Ok(value);
        }
        let quoted = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let signed = quoted.map_or(token, str::trim);
        let (sign, digits) = match signed.strip_prefix(MINUS) {
            Some(digits) => (-1, digits),
            None => (1, signed.strip_prefix('+').unwrap_or(signed)),
        };
        let digits = bare(digits);
        let value = if let Some(digits) = digits.strip_prefix("0x") {
            let usual_bits = if digits.len() == self.word_digits { 4 * digits.len() } else { 32 };
            magnitude(digits, 16).map(|value| {
                let widths = [declared_bits.unwrap_or(usual_bits as u32), 32];
                let width = widths.into_iter().find(|bits| sign > 0 && value >> (bits - 1) == 1);
                width.map_or(value, |bits| value - (1 << bits))
            })
        } else if digits.starts_with('0') && magnitude(&digits, 10) > Some(7) {
            let cause = "has a leading zero, which in C makes it octal; write it without one";
            let value = radix().and_then(|radix| magnitude(&digits, radix));
            Some(value.ok_or_else(|| format!("`{}` {cause}", shown(token)))?)
        } else {
            digits.parse().ok().filter(|real: &f64| real.fract() == 0.0).map(|real| real as i64)
        };
        let is_simulated = || token.chars().all(|c| UNKNOWN_BITS.contains(&c));
        let value = value.ok_or_else(|| malformed(token, "an integer", is_simulated()))?;
        let (low, high) = (self.range.start(), self.range.end());
        self.within(sign * value)
            .ok_or_else(|| format!("{} is outside {low}..{high}", shown(token)))
    }

    /// A hexadecimal word. One that is not two's complement has no known sign, so must be in range.
    pub fn word(&self, token: &str) -> Result<i32, String> {
        let is_signed = |digits: &&str| [self.word_digits, 8].contains(&digits.len());
        // In a word of the usual length, `0x` is a zero and an unknown digit.
        let has_prefix = matches!(token.as_bytes(), [b'0', b'x' | b'X', ..]);
        let prefixed = has_prefix.then(|| &token[2..]).filter(is_signed);
        let ungrouped = token.contains('_').then(|| prefixed.unwrap_or(token).replace('_', ""));
        let digits = ungrouped.as_deref().or(prefixed).unwrap_or(token);
        let is_simulated = |c: char| c.is_ascii_hexdigit() || UNKNOWN_BITS.contains(&c);
        let value = magnitude(digits, 16).ok_or_else(|| {
            malformed(token, "a hexadecimal word", digits.chars().all(is_simulated))
        })?;
        if is_signed(&digits) {
            let unused = 32 - 4 * digits.len();
            return Ok((value as i32) << unused >> unused);
        }
        let (count, wanted) = (digits.len(), self.word_digits);
        if count > 8 && value > 1 && magnitude(digits, 2).is_some() {
            let advice = "write one value in each word, with $writememh, not $writememb";
            return Err(format!("`{}` looks binary; {advice}", shown(token)));
        }
        self.within(value).ok_or_else(|| format!(
            "`{}` has {count} digits, so its sign is not known; write one value in each word, sign-extended to {wanted} digits",
            shown(token)
        ))
    }

    fn within(&self, value: i64) -> Option<i32> {
        i32::try_from(value).ok().filter(|value| self.range.contains(value))
    }
}

/// The form of nearly all the numbers in a long recording.
fn plain_decimal(token: &str) -> Option<i32> {
    let is_plain = matches!(token.as_bytes(), [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..]);
    is_plain.then(|| token.parse().ok())?
}

/// In lower case, without a suffix and the `_` or `'` that group digits. Empty if it is no number.
fn bare(digits: &str) -> String {
    if !digits.starts_with(|c: char| c.is_ascii_digit()) || digits.ends_with('\'') {
        return String::new();
    }
    let mut digits = digits.to_ascii_lowercase();
    let is_digit = |suffix: &str| suffix.starts_with('f') && digits.starts_with("0x");
    let suffix = SUFFIXES.iter().find(|suffix| digits.ends_with(*suffix) && !is_digit(suffix));
    digits.truncate(digits.len() - suffix.map_or(0, |suffix| suffix.len()));
    digits.retain(|c| c != '_' && c != '\'');
    digits
}

fn malformed(token: &str, wanted: &str, is_simulated: bool) -> String {
    let hint = match token {
        _ if is_simulated => ": a simulator writes x for unknown bits and z for undriven ones",
        _ if token.contains('\0') => ": the file is binary or UTF-16, not UTF-8 text",
        "..." | "\u{2026}" => {
            ": values were left out; in NumPy, use savetxt or set_printoptions(threshold=sys.maxsize)"
        }
        "*" => ": a printed scale factor loses digits; use `format long g`, or save the matrix",
        "'" | ".'" | ".T" => ": a transposition is not carried out; save its result",
        _ if token.contains(',') => ": it has a decimal comma, or groups thousands",
        _ if token.starts_with(char::is_numeric) && token.ends_with(':') => {
            ": save the values without an index"
        }
        _ => "",
    };
    format!("`{}` is not {wanted}{hint}", shown(token))
}

/// The value of at least one digit. It saturates, far beyond any range.
pub fn magnitude(digits: &str, radix: u32) -> Option<i64> {
    let value = digits.bytes().try_fold(0i64, |sum, digit| {
        let digit = char::from(digit).to_digit(radix)?;
        Some(sum.saturating_mul(radix.into()).saturating_add(digit.into()))
    });
    value.filter(|_| !digits.is_empty())
}

pub fn shown(token: &str) -> &str {
    &token[..token.floor_char_boundary(40)]
}
