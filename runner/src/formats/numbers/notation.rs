//! The value of one number. An error is the cause alone, without the place.

use std::ops::RangeInclusive;

use super::grammar::{Digits, parse};

pub struct Notation {
    pub range: RangeInclusive<i32>,
    /// A hexadecimal number of this many digits, or of 8, is two's complement.
    pub word_digits: usize,
    /// Whether numbers are hexadecimal without `0x`, as for `$readmemh`.
    pub is_hex: bool,
}

impl Notation {
    /// The form of nearly all the numbers in a long recording. It means the same in any scope.
    pub(super) fn plain(&self, token: &str) -> Option<i32> {
        match token.as_bytes() {
            _ if self.is_hex => self.hex_word(token).ok(),
            [b'0'] | [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] => {
                self.within(token.parse().ok()?)
            }
            _ => None,
        }
    }

    /// `bits` is the width of the signed type that holds the number, if the file names one.
    /// `padded_radix` is the radix of a number with a leading zero, unless that is ambiguous.
    pub(super) fn integer(
        &self,
        token: &str,
        bits: Option<u32>,
        is_compiled: bool,
        padded_radix: impl Fn() -> Option<u32>,
    ) -> Result<i32, String> {
        if let Some(value) = self.plain(token) {
            return Ok(value);
        }
        let is_grouped = !token.starts_with(['_', '\'']) && !token.ends_with('\'');
        let bare =
            token.replace(|c| is_grouped && matches!(c, '_' | '\''), "").to_ascii_lowercase();
        let (is_negative, digits) =
            parse::number(&bare).map_err(|_| malformed(token, "an integer"))?;
        // `001f` and `01e2` may as well be words of a dump. These are too usual to refuse.
        let is_usual_real = matches!(bare.as_bytes(), [b'1'..=b'9', b'e', _])
            || is_compiled && (bare.ends_with("f32") || bare.ends_with("f64"));
        let value = match digits {
            Digits::Hex(digits) => magnitude(digits, 16).map(|value| {
                let usual =
                    if digits.len() == self.word_digits { 4 * digits.len() as u32 } else { 32 };
                let is_sign = |bits: &u32| !is_negative && value >> (bits - 1) == 1;
                let width = [bits.unwrap_or(usual), 32].into_iter().find(is_sign);
                width.map_or(value, |bits| value - (1 << bits))
            }),
            Digits::Whole(digits) if digits.starts_with('0') && magnitude(digits, 10) > Some(7) => {
                let cause = "has a leading zero, which in C makes it octal; write it without one";
                let value = padded_radix().and_then(|radix| magnitude(digits, radix));
                Some(value.ok_or_else(|| format!("`{}` {cause}", shown(token)))?)
            }
            Digits::Whole(digits) => magnitude(digits, 10),
            Digits::Real(_) if magnitude(token, 16).is_some() && !is_usual_real => None,
            Digits::Real(real) => {
                real.parse().ok().filter(|it: &f64| it.fract() == 0.0).map(|it| it as i64)
            }
        };
        let value = value.ok_or_else(|| malformed(token, "an integer"))?;
        let (low, high) = (self.range.start(), self.range.end());
        self.within(if is_negative { -value } else { value })
            .ok_or_else(|| format!("{} is outside {low}..{high}", shown(token)))
    }

    /// A word that is not two's complement has no known sign, so it must be in range.
    pub(super) fn hex_word(&self, token: &str) -> Result<i32, String> {
        let is_signed = |digits: &&str| [self.word_digits, 8].contains(&digits.len());
        // In a word of the usual length, `0x` is a zero and an unknown digit.
        let prefixed = token.strip_prefix("0x").or(token.strip_prefix("0X")).filter(is_signed);
        let ungrouped = token.contains('_').then(|| prefixed.unwrap_or(token).replace('_', ""));
        let digits = ungrouped.as_deref().or(prefixed).unwrap_or(token);
        let value = magnitude(digits, 16).ok_or_else(|| malformed(token, "a hexadecimal word"))?;
        let count = digits.len();
        let wanted = self.word_digits;
        let token = shown(token);
        if is_signed(&digits) {
            return Ok((value as i32) << (32 - 4 * count) >> (32 - 4 * count));
        } else if count > 8 && value > 1 && magnitude(digits, 2).is_some() {
            return Err(format!("`{token}` looks binary; use $writememh, not $writememb"));
        }
        self.within(value).ok_or_else(|| format!(
            "`{token}` has {count} digits, so its sign is not known; write one value in each word, sign-extended to {wanted} digits"
        ))
    }

    fn within(&self, value: i64) -> Option<i32> {
        i32::try_from(value).ok().filter(|value| self.range.contains(value))
    }
}

/// Whether it is hexadecimal, with a simulator's digits for bits that have no value.
pub fn is_simulated(token: &str) -> bool {
    token.chars().all(|c| c.is_ascii_hexdigit() || "xXzZ".contains(c))
}

fn malformed(token: &str, wanted: &str) -> String {
    let hint = match token {
        _ if magnitude(token, 16).is_some() && token.len() > 1 => ": a hexadecimal one needs `0x`",
        _ if is_simulated(token) && token.contains(['x', 'X', 'z', 'Z']) => {
            ": a simulator writes x for unknown bits and z for undriven ones"
        }
        _ if token.contains(char::is_control) => ": it is binary or UTF-16, not UTF-8 text",
        _ if token.contains(',') => ": it has a decimal comma, or groups thousands",
        _ if token.starts_with(char::is_numeric) && token.ends_with(':') => ": leave out the index",
        "..." | "\u{2026}" => ": values were left out; in NumPy, use savetxt",
        "*" => ": a printed scale factor loses digits; use `format long g`, or save the matrix",
        "'" | ".'" | ".T" => ": a transposition is not carried out; save its result",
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
