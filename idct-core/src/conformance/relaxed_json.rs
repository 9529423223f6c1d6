//! JSON as people write it: with comments, trailing commas, and `256.0` for an integer.
//!
//! The crates that strip comments need `std`, or do not know `#`.

use alloc::format;
use alloc::string::String;

use serde::Deserialize;
use serde_json::Number;

/// An integer, which may be written as a whole real such as `256.0` or `1e6`.
#[derive(Deserialize)]
#[serde(try_from = "Number", bound = "T: TryFrom<i64>")]
pub(super) struct Whole<T>(pub(super) T);

impl<T: TryFrom<i64>> TryFrom<Number> for Whole<T> {
    type Error = String;

    fn try_from(number: Number) -> Result<Self, String> {
        let whole = |real: f64| (real as i64 as f64 == real).then_some(real as i64);
        let value = number.as_i64().or_else(|| whole(number.as_f64()?));
        let value = value.and_then(|value| value.try_into().ok());
        value.map(Self).ok_or_else(|| format!("{number} is not a whole number in this key's range"))
    }
}

/// Blanks out comments and trailing commas, so that errors keep their line and column.
pub(super) fn strict_json(text: &str) -> String {
    let mut bytes = text.as_bytes().to_vec();
    let (mut at, mut last_comma) = (0, None);
    while at < bytes.len() {
        let rest = &text.as_bytes()[at..];
        let comment = match rest {
            [b'/', b'/', ..] | [b'#', ..] => {
                Some(rest.iter().take_while(|byte| !b"\r\n".contains(byte)).count())
            }
            // An open comment stays, for the JSON parser to point at.
            [b'/', b'*', body @ ..] => match body.windows(2).position(|pair| pair == b"*/") {
                None => break,
                end => end.map(|end| end + 4),
            },
            _ => None,
        };
        if let Some(length) = comment {
            bytes[at..at + length]
                .iter_mut()
                .filter(|byte| **byte != b'\n')
                .for_each(|byte| *byte = b' ');
            at += length;
            continue;
        }
        if let (b']' | b'}', Some(comma)) = (rest[0], last_comma) {
            bytes[comma] = b' ';
        }
        if !rest[0].is_ascii_whitespace() {
            last_comma = (rest[0] == b',').then_some(at);
        }
        at += if rest[0] == b'"' { string_length(rest) } else { 1 };
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn string_length(string: &[u8]) -> usize {
    let mut length = 1;
    while string.get(length).is_some_and(|byte| *byte != b'"') {
        length += if string[length] == b'\\' { 2 } else { 1 };
    }
    length + 1
}
