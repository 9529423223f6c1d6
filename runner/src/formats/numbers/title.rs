//! Tells a title or a header from a row of numbers that is damaged, and from code.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::row::cells;
use super::token::UNKNOWN_BITS;
use crate::formats::pattern;

/// Fewer than half a row.
const MOST_NUMBERS: usize = 3;

/// What programs write in place of a number.
const NOT_NUMBERS: [&str; 9] =
    ["nan", "inf", "infinity", "na", "n/a", "none", "null", "true", "false"];

/// An assignment, unless it only numbers a block as `frame=2` does, or a method's call.
static CHANGE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"\x20=\x20|^\w+(\s*([(\[][^=]*[)\]]|[-+*/.<>|&^]+)\s*=|\s*=[-+~\s]*[A-Za-z_]|\.\w+\()")
});

/// A line that computes, or goes on to: `F = 2 * [`, `F = -`, `scale *`, `flipud(`.
static ARITHMETIC: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^\w([^=]*=(.*[^-+*/])?([-+/^~]$|\*\s*[^\d\s*])|.*([^*]\*|\()$)"));

/// Whether it may change the numbers after it, or those before it if there are any.
pub fn is_computation(line: &str, follows_numbers: bool) -> bool {
    follows_numbers && CHANGE.is_match(line.trim()) || ARITHMETIC.is_match(line.trim())
}

/// Whether it numbers its columns out of order, as `c0,c1,c10` does.
pub fn is_shuffled_header(line: &str) -> bool {
    let labels = cells(line).filter_map(|cell| {
        let (name, number) =
            cell.trim_matches('"').split_at(cell.trim_matches('"').find(char::is_numeric)?);
        Some((name, number.parse::<u32>().ok().filter(|_| name.starts_with(char::is_alphabetic))?))
    });
    let labels: Vec<_> = labels.collect();
    labels.len() >= 8 && labels.iter().all(|it| it.0 == labels[0].0) && !labels.is_sorted()
}

pub fn is_title(line: &str) -> bool {
    let line = line.trim();
    let is_rule = line.len() >= 3 && line.bytes().all(|byte| b"-=*_> ".contains(&byte));
    let (words, numbers) = words_and_numbers(line);
    let is_text = words > 0
        && numbers <= words.max(MOST_NUMBERS)
        && line.matches(['(', '[', '{']).count() == line.matches([')', ']', '}']).count()
        && !line.contains(|c: char| c.is_control() && !c.is_whitespace());
    // The last two are MATLAB's prompt and Markdown's fence.
    is_text || is_rule || line == ">>" || line.starts_with("```")
}

/// How many words it has, and how many cells that are numbers or stand in for one.
pub fn words_and_numbers(text: &str) -> (usize, usize) {
    let is_word = |cell: &&str| {
        let cell = cell.trim_matches(['"', '\'', '(', ')', '*', '=', '-', '+']);
        let is_digit =
            |c: char| UNKNOWN_BITS.contains(&c) || cell.len() >= 4 && c.is_ascii_hexdigit();
        cell.starts_with(char::is_alphabetic)
            && !cell.chars().all(is_digit)
            && !NOT_NUMBERS.iter().any(|other| other.eq_ignore_ascii_case(cell))
    };
    let cells = || cells(text).filter(|cell| cell.contains(char::is_alphanumeric));
    let words = cells().filter(is_word).count();
    (words, cells().count() - words)
}
