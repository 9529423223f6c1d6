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
    /// The unsigned and 8-bit types that it converts to, such as `uint16`.
    pub conversions: Vec<String>,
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

/// Calls, whose parenthesis stays open, and then all else that changes nothing.
static NEUTRAL: LazyLock<Regex> = LazyLock::new(|| {
    let text = r#"(?x) \b(?<call> LIBRARY (array|asarray|matrix|tensor) | TYPE | static_cast<TYPE> ) \(
        | ^\s*Out\[\d+\]: | ^\s*& | \bvec! | \( \s* (short|int|int(16|32)_t) \s* \) | \bas\s+i(16|32)\b
        | \bdtype \s*=\s* ['"]? TYPE \b ['"]? | \.astype\( TYPE \) | \bshape=\([\d,\x20]*\)
        | \.reshape\( ( [\w.,\x20-]* | \([\d,\x20-]*\) ) \)"#;
    let name = r"(LIBRARY (u?int(8|16|32|64)?(_t)? | float(32|64)? | double | single | short | long) | <?[if][248])";
    pattern(&text.replace("TYPE", name).replace("LIBRARY", r"((np|numpy|torch)\.|std::)?"))
});

/// Through the bracket that opens the values: `b = [`, `b = Type{`, `Type b{`, or `b =` alone.
static HEAD: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?x) ^\s* [A-Za-z_] ( [^={}]* = \s* &? \s* (\[|\\?\s*$)
            | [^={}]* = \s* ( [A-Za-z_][\w:]* (<[^={}]*>)? | \([\w\s\[\]]*\) )? \s* \{
            | [^={}*]* \{ )",
    )
});

static NARROW_TYPE: LazyLock<Regex> = LazyLock::new(|| pattern(r"\b(uint\d*|int8)"));
static SIGNED_TYPE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"\b(?:(int8(?:_t)?|i8|signed\s+char)|(int16(?:_t)?|i16|short)|(int(?:32|64)?(?:_t)?|i32|long))\b",
    )
});
static RUST: LazyLock<Regex> = LazyLock::new(|| pattern(r"\blet\b|:\s*&?\s*\["));
static DIMENSION: LazyLock<Regex> = LazyLock::new(|| pattern(r"\[([^\[\]]*)\]"));

/// `None` if the line has no code that is known. A declaration may have started `above` it.
pub fn strip(above: &str, line: &str) -> Option<Code> {
    let (mut calls, mut conversions) = (0, Vec::new());
    let rest = NEUTRAL.replace_all(line, |found: &regex_lite::Captures| {
        calls += usize::from(found.name("call").is_some());
        conversions.extend(NARROW_TYPE.find(&found[0]).map(|name| name.as_str().to_string()));
        " "
    });
    let joined = format!("{above} {rest}");
    let head = [&*rest, &joined].into_iter().find_map(|text| {
        Some(text.split_at(HEAD.find(text)?.as_str().trim_end_matches(['[', '{']).len()))
    });
    (head.is_some() || rest != line).then(|| Code {
        data: head.map_or(&*rest, |(_, data)| data).into(),
        declaration: head.map(|(head, _)| Declaration::of(head, RUST.is_match(&joined))),
        bits: signed_bits(line).or(head.and_then(|_| signed_bits(&joined))),
        calls,
        conversions,
    })
}

fn signed_bits(line: &str) -> Option<u32> {
    let width = |found: regex_lite::Captures| (1..=3).find(|&i| found.get(i).is_some());
    let narrowest = SIGNED_TYPE.captures_iter(line).filter_map(width).min();
    narrowest.filter(|_| !line.contains("unsigned")).map(|group| 4 << group)
}

impl Declaration {
    pub const MOST_DIMENSIONS: usize = 4;

    fn of(head: &str, is_rust: bool) -> Self {
        let lengths: Vec<Option<u64>> =
            DIMENSION.captures_iter(head).map(|found| found[1].trim().parse().ok()).collect();
        let size = |depth: usize| {
            let inner = lengths.get(depth..).filter(|inner| !inner.is_empty())?;
            inner.iter().try_fold(1u64, |size, &length| size.checked_mul(length?))
        };
        let language = if is_rust { Language::Rust } else { Language::C };
        Self { language, bits: None, sizes: std::array::from_fn(size) }
    }
}
