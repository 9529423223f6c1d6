//! The code that may stand around numbers: a declaration, and what changes no value or order.

use std::sync::LazyLock;

use regex_lite::Regex;

use crate::formats::pattern;

/// A line without its code.
pub struct Code {
    pub data: String,
    pub declaration: Option<Declaration>,
    /// The width of a signed type that the line names.
    pub bits: Option<u32>,
    /// How many calls it opens.
    pub calls: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Declaration {
    pub language: Language,
    pub bits: Option<u32>,
    /// How many values a pair of braces holds at each depth, where C's `[8][8]` says so.
    pub sizes: [Option<u64>; Self::MOST_DIMENSIONS],
}

/// `C` stands for every declaration that is not Rust's. Only braces make C's rules apply.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Language {
    #[default]
    Undeclared,
    C,
    Rust,
}

static CALL: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?x) \b( ((np|numpy|torch)\.)? (array|asarray|matrix|tensor|float(32|64))
                 | ((np|numpy)\.|std::)? u?int(16|32|64)(_t)? | double | single | short
                 | static_cast<[\w:]+> ) \(",
    )
});

static NEUTRAL: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r#"(?x) ^\s*Out\[\d+\]: | ^\s*& | \bvec!
            | \( \s* (short|int|int(16|32)_t) \s* \) | \bas\s+i(16|32)\b
            | \bdtype\s*=\s*[\w.'"<>]+ | \bshape=\([\d,\x20]*\)
            | \.(reshape|astype)\( ( [\w.,\x20-]* | \([\d,\x20-]*\) ) \)"#,
    )
});

static SIGNED_TYPE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"\b(?:(int8(?:_t)?|i8|signed char)|(int16(?:_t)?|i16|short)|(int(?:32|64)?(?:_t)?|i32|long))\b",
    )
});
static RUST: LazyLock<Regex> = LazyLock::new(|| pattern(r"\blet\b|:\s*&?\["));
static DIMENSION: LazyLock<Regex> = LazyLock::new(|| pattern(r"\[([^\[\]]*)\]"));

/// `None` if the line has no code that is known.
pub fn strip(line: &str) -> Option<Code> {
    let (head, body) = line.split_at(head_length(line).unwrap_or(0));
    let rest = NEUTRAL.replace_all(body, " ");
    let data = CALL.replace_all(&rest, " ").into_owned();
    let is_code = match head {
        "" => data != line,
        // Unlike `frame = 12`.
        _ => matches!(data.trim_start().as_bytes(), [] | [b'{' | b'[', ..]),
    };
    is_code.then(|| Code {
        declaration: (!head.is_empty()).then(|| Declaration::of(head)),
        bits: signed_bits(line),
        calls: CALL.find_iter(&rest).count(),
        data,
    })
}

/// Up to the first brace, as in `std::array<int16_t, 64> ramp{`, or else through the `=`.
fn head_length(line: &str) -> Option<usize> {
    line.trim_start().chars().next().filter(|&first| first.is_alphabetic() || first == '_')?;
    let assigned = line.find('=').filter(|&at| !line[..at].ends_with("dtype"));
    let assigned = assigned.filter(|&at| !line[..at].ends_with("shape")).map(|at| at + 1);
    let start = assigned.unwrap_or(0);
    let brace = line[start..].find(['{', '}']).map(|at| start + at);
    brace.filter(|&at| line[at..].starts_with('{')).or(assigned)
}

fn signed_bits(line: &str) -> Option<u32> {
    let width = |found: regex_lite::Captures| (1..=3).find(|&i| found.get(i).is_some());
    let narrowest = SIGNED_TYPE.captures_iter(line).filter_map(width).min();
    narrowest.filter(|_| !line.contains("unsigned")).map(|group| 4 << group)
}

impl Declaration {
    pub const MOST_DIMENSIONS: usize = 4;

    fn of(head: &str) -> Self {
        let lengths: Vec<Option<u64>> =
            DIMENSION.captures_iter(head).map(|found| found[1].trim().parse().ok()).collect();
        let size = |depth: usize| {
            let inner = lengths.get(depth..).filter(|inner| !inner.is_empty())?;
            inner.iter().try_fold(1u64, |size, &length| size.checked_mul(length?))
        };
        let language = if RUST.is_match(head) { Language::Rust } else { Language::C };
        Self { language, bits: None, sizes: std::array::from_fn(size) }
    }
}
