//! Tells a title or a header from a row of numbers that is damaged.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::row::is_separator;
use crate::formats::pattern;

/// Fewer than half a row.
const MOST_NUMBERS: usize = 3;
const MAX_DECLARATION_BYTES: usize = 1000;

/// What programs write in place of a number.
const NOT_NUMBERS: [&str; 9] =
    ["nan", "inf", "infinity", "na", "n/a", "none", "null", "true", "false"];

/// An assignment, unless it only numbers a block as `frame=2` does, or a method's call.
static CHANGE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"\x20=\x20|^\w+(\s*([(\[][^=]*[)\]]|[-+*/.<>|&^]+)\s*=|\s*=[-+~\s]*[A-Za-z_]|\.\w+\()")
});

/// An assignment that computes, or goes on to: `F = 2 * [`, `F = -`, `scale *`.
static ARITHMETIC: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^\w([^=]*=(.*[^-+*/])?([-+/^~]$|\*\s*[^\d\s*])|.*[^*]\*$)"));

/// Why a line that is no row of numbers cannot be skipped, even if it looks like a title.
pub fn objection(line: &str, follows_numbers: bool) -> Option<&'static str> {
    static NUMBERED: LazyLock<Regex> = LazyLock::new(|| pattern(r#"^"?([A-Za-z_]+)(\d+)"?$"#));
    let label = |cell| {
        let found = NUMBERED.captures(cell)?;
        Some((found.get(1)?.as_str(), found[2].parse::<u32>().ok()?))
    };
    let labels: Vec<_> = cells(line).filter_map(label).collect();
    if labels.len() >= 8 && labels.iter().all(|it| it.0 == labels[0].0) && !labels.is_sorted() {
        return Some("the header's columns are not in order, and values are read by their place");
    }
    let line = line.trim();
    let may_change = follows_numbers && CHANGE.is_match(line) && !line.contains("std::array");
    (may_change || ARITHMETIC.is_match(line))
        .then_some("code that may change the numbers is not run")
}

/// Whether a title may be the start of a declaration, which the next lines finish.
pub fn may_go_on(title: &str) -> bool {
    let title = title.trim();
    title.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && title.len() <= MAX_DECLARATION_BYTES
        && (is_open(title) || !title.ends_with(';'))
}

pub fn is_open(text: &str) -> bool {
    text.matches(['(', '[']).count() > text.matches([')', ']']).count()
        || text.rfind("std::array<") > text.rfind('>')
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| u8::try_from(c).is_ok_and(is_separator))
}

pub fn is_title(line: &str) -> bool {
    let line = line.trim();
    // A prompt, Markdown's fence, or a rule.
    if line == ">>"
        || line.starts_with("```")
        || line.len() >= 3 && line.bytes().all(|byte| b"-=*_> ".contains(&byte))
    {
        return true;
    }
    let (mut words, mut others) = (0, 0);
    for cell in cells(line).filter(|cell| cell.contains(char::is_alphanumeric)) {
        if is_word(cell.trim_matches(['"', '\'', '(', ')', '*', '=', '-', '+'])) {
            words += 1;
        } else {
            others += 1;
        }
    }
    let is_whole = match is_open(line) {
        true => may_go_on(line) && (!line.contains('=') || line.contains("std::array")),
        false => line.matches(['(', '[', '{']).count() == line.matches([')', ']', '}']).count(),
    };
    words > 0
        && others <= words.max(MOST_NUMBERS)
        && is_whole
        && !line.contains(|c: char| c.is_control() && !c.is_whitespace())
}

fn is_word(cell: &str) -> bool {
    let is_unknown = |c: char| "xXzZ".contains(c);
    let is_simulated = cell.chars().all(is_unknown)
        || cell.len() >= 4 && cell.chars().all(|c| c.is_ascii_hexdigit() || is_unknown(c));
    cell.starts_with(char::is_alphabetic)
        && !is_simulated
        && !NOT_NUMBERS.iter().any(|other| other.eq_ignore_ascii_case(cell))
}
