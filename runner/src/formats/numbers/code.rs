//! The code that may stand around numbers: a declaration, and what changes no value or order.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::title::words_and_numbers;
use crate::formats::pattern;

/// So that a declaration over several lines can never hide a block.
const MOST_NUMBERS: usize = 8;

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
            | [^={}]* = \s* ( [A-Za-z_][\w:]* (\s*<[^={}]*>)? | \([\w\s\[\]]*\) )? \s* \{
            | [^={}*]* \{ )",
    )
});

/// Names and what they have in brackets, through `{`, `=` or `= Type {`. Lines may break anywhere.
static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
    let text = r"(?x) ^\s* ( [A-Za-z_][\w:]* ( [\s:&*] | GROUP )* )+ ( \{ | = (\s* [\w:]* \s* GROUP? \s* \{)? )";
    pattern(&text.replace("GROUP", r"( [\[(<] [^={}.]* [\])>] )"))
});

static NARROW_TYPE: LazyLock<Regex> = LazyLock::new(|| pattern(r"\b(uint\d*|int8)"));
/// Signed types of 8, 16 and 32 bits, and then the unsigned ones.
static TYPE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?x) \b(?: (int8(?:_t)? | i8 | signed\s+char) | (int16(?:_t)? | i16 | short(?:\s+int)?)
            | (int(?:32|64)?(?:_t)? | i32 | long) | unsigned(?:\s+(?:char|short|int|long))* )\b",
    )
});
static RUST: LazyLock<Regex> = LazyLock::new(|| pattern(r"\blet\b|:\s*&?\s*\["));
static DIMENSIONS: LazyLock<Regex> = LazyLock::new(|| pattern(r"(\[[^\[\]]*\]\s*)+"));

/// If `text` starts with a declaration of several lines, how many of them follow the first.
pub fn further_lines(text: &str) -> Option<usize> {
    let start = DECLARATION.find(text.contains(['=', '{']).then_some(text)?)?.as_str();
    let count = start.matches('\n').count();
    let lines = text.split_inclusive('\n').take(count + 1).collect::<String>();
    let may_be = count > 0 && words_and_numbers(start).1 <= MOST_NUMBERS;
    (may_be && strip(&lines)?.declaration.is_some()).then_some(count)
}

/// `None` if the line has no code that is known.
pub fn strip(line: &str) -> Option<Code> {
    let (mut calls, mut conversions) = (0, Vec::new());
    let rest = NEUTRAL.replace_all(line, |found: &regex_lite::Captures| {
        calls += usize::from(found.name("call").is_some());
        conversions.extend(NARROW_TYPE.find(&found[0]).map(|name| name.as_str().to_string()));
        " "
    });
    let head = HEAD.find(&rest).map(|head| head.as_str().trim_end_matches(['[', '{']));
    (head.is_some() || rest != line).then(|| Code {
        data: rest[head.map_or(0, str::len)..].into(),
        declaration: head.map(|head| Declaration::of(head, RUST.is_match(&rest))),
        // The last type wins, as a title above the declaration may name one too.
        bits: TYPE.captures_iter(line).last().and_then(|found| {
            (1..=3).find(|&group| found.get(group).is_some()).map(|group| 4 << group)
        }),
        calls,
        conversions,
    })
}

impl Declaration {
    pub const MOST_DIMENSIONS: usize = 4;

    fn of(head: &str, is_rust: bool) -> Self {
        let dimensions = DIMENSIONS.find_iter(head).last().map_or("", |found| found.as_str());
        let size = |depth: usize| {
            let lengths = dimensions.split('[').skip(depth + 1);
            let lengths = lengths.map(|it| it.replace(']', "").trim().parse::<u64>().ok());
            lengths.reduce(|a, b| a?.checked_mul(b?))?
        };
        let language = if is_rust { Language::Rust } else { Language::C };
        Self { language, bits: None, sizes: std::array::from_fn(size) }
    }
}
