//! Tells a title or a header from a row of numbers that is damaged.

use std::sync::LazyLock;

use regex_lite::Regex;

use super::row::is_separator;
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

/// After numbers, a line such as `F = F'` might change them, so it is no title.
pub fn is_title(line: &str, follows_numbers: bool) -> bool {
    let line = line.trim();
    // A prompt, Markdown's fence, or a rule.
    if line == ">>"
        || line.starts_with("```")
        || line.len() >= 3 && line.bytes().all(|byte| b"-=*_> ".contains(&byte))
    {
        return true;
    }
    let cells = line.split(|c: char| u8::try_from(c).is_ok_and(is_separator));
    let (mut words, mut others) = (0, 0);
    for cell in cells.filter(|cell| cell.contains(char::is_alphanumeric)) {
        if is_word(cell.trim_matches(['"', '\'', '(', ')', '*', '=', '-', '+'])) {
            words += 1;
        } else {
            others += 1;
        }
    }
    words > 0
        && others <= words.max(MOST_NUMBERS)
        && line.matches(['(', '[', '{']).count() == line.matches([')', ']', '}']).count()
        && !line.contains(|c: char| c.is_control() && !c.is_whitespace())
        && !(follows_numbers && CHANGE.is_match(line))
}

fn is_word(cell: &str) -> bool {
    let is_unknown = |c: char| "xXzZ".contains(c);
    let is_simulated = cell.chars().all(is_unknown)
        || cell.len() >= 4 && cell.chars().all(|c| c.is_ascii_hexdigit() || is_unknown(c));
    cell.starts_with(char::is_alphabetic)
        && !is_simulated
        && !NOT_NUMBERS.iter().any(|other| other.eq_ignore_ascii_case(cell))
}
