//! Tells a title or a header from a row of numbers that is damaged, and from a statement.

use std::collections::HashSet;

use super::grammar::{Piece, parse};
use super::notation::is_simulated;

/// Fewer than half a row.
const MOST_NUMBERS: usize = 3;

/// What programs write in place of a number.
const NOT_NUMBERS: [&str; 11] =
    ["nan", "inf", "infinity", "na", "n/a", "none", "null", "true", "false", "x", "z"];

/// Whether a line of these pieces has words, and few numbers.
pub fn is_text(pieces: &[Piece]) -> bool {
    let (words, numbers) = words_and_numbers(pieces);
    words > 0 && numbers <= words.max(MOST_NUMBERS)
}

/// Whether a line of text can be left out.
pub fn is_harmless(line: &str, follows_values: bool, variables: &HashSet<String>) -> bool {
    let text = line.trim_matches('=');
    let depth = |byte| i64::from(b"([{".contains(&byte)) - i64::from(b")]}".contains(&byte));
    // An open bracket or a lone operator would act on the values below or above.
    let is_whole = (variables.is_empty() || parse::continuation(text).is_err())
        && text.bytes().map(depth).sum::<i64>() == 0
        && !matches!(text.as_bytes(), [first, .., before, last]
            if b"+-*/^~\\".contains(last) && last != first && last != before);
    // To change the values above, a statement must name their variable, or assign to something.
    let changes_nothing =
        match !variables.is_empty() && names(text).any(|name| variables.contains(name)) {
            true => parse::prose(text).is_ok(),
            false => !follows_values || parse::labels(text).is_ok(),
        };
    is_whole && changes_nothing && !text.contains(|c: char| c.is_control() && !c.is_whitespace())
}

/// Whether it is nothing but words. A long log is skipped much faster without the parser.
pub fn is_only_words(line: &str) -> bool {
    line.bytes().all(|byte| byte.is_ascii_alphabetic() || b" \n,.:".contains(&byte))
        && line.split([' ', '\n', ',']).all(|cell| cell.is_empty() || is_word(cell))
        && line.starts_with(char::is_alphabetic)
}

fn is_word(cell: &str) -> bool {
    let cell = cell.trim_matches(['"', '\'', '*', '=', '-', '+', '_', '(', ')']);
    cell.starts_with(char::is_alphabetic)
        && !(cell.len() >= 4 && is_simulated(cell))
        && !NOT_NUMBERS.iter().any(|other| other.eq_ignore_ascii_case(cell))
}

/// How many words it has, and how many cells that are numbers or stand in for one.
pub fn words_and_numbers(pieces: &[Piece]) -> (usize, usize) {
    pieces.iter().fold((0, 0), |(words, numbers), piece| match piece {
        Piece::Value(cell, _) if is_word(cell) => (words + 1, numbers),
        Piece::Value(cell, _) if cell.contains(char::is_alphanumeric) => (words, numbers + 1),
        _ => (words, numbers),
    })
}

/// Such as `np`, `flip` and `b` in `np.flip(b, 0)`.
pub fn names(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    parts.filter(|part| part.starts_with(|c: char| !c.is_numeric()))
}

/// Whether it numbers its columns out of order, as `c0,c1,c10` does.
pub fn is_shuffled_header(line: &str) -> bool {
    let labels = names(line).filter_map(|label| {
        let (name, number) = label.split_at(label.find(char::is_numeric)?);
        Some((name, number.parse::<u32>().ok()?))
    });
    let labels: Vec<_> = labels.collect();
    labels.len() >= 8 && labels.iter().all(|it| it.0 == labels[0].0) && !labels.is_sorted()
}
