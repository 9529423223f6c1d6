//! Splits a line into numbers, and follows the brackets around them from line to line.

use std::cell::LazyCell;

use super::code::{Code, Declaration, Language};
use super::token::{Notation, magnitude, shown};

#[derive(Clone, Copy, Default)]
pub struct Scanner {
    pub count: u64,
    /// Open braces and brackets.
    pub depth: usize,
    is_in_braces: bool,
    /// Open calls, such as `np.array(`. No other parenthesis is allowed.
    calls: usize,
    /// The count at which each of the outer brackets was opened.
    opened_at: [u64; Declaration::MOST_DIMENSIONS],
    declared: Declaration,
}

impl Scanner {
    /// Ready for the data of `code`.
    pub fn within(mut self, code: &Code) -> Self {
        if let Some(declared) = code.declaration {
            (self.declared, self.depth) = (declared, 0);
        }
        self.declared.bits = code.bits.or(self.declared.bits);
        self.calls += code.calls;
        self
    }

    /// Fills `row` with the numbers of `line`, as far as they can be read.
    pub fn scan(
        &mut self,
        line: &str,
        notation: &Notation,
        row: &mut Vec<i32>,
    ) -> Result<(), String> {
        row.clear();
        // Bare commas may be the inside of a C array, unless zeros pad every cell to one width.
        let padded =
            LazyCell::new(|| cells(line).map(str::len).min().filter(|_| line.contains(',')));
        let (mut at, mut gap_start) = (0, 0);
        while let Some(&byte) = line.as_bytes().get(at) {
            if self.is_separator(byte) {
                at += 1;
                self.follow(byte, &line[at..])?;
                continue;
            }
            let (gap, word) = (&line[gap_start..at], self.first_word(&line[at..]));
            at += word.len();
            gap_start = at;
            if !row.is_empty() && !matches!(gap.as_bytes(), [b' ']) {
                self.check_gap(gap, word)?;
            }
            let digits = || word.matches(char::is_numeric).count();
            let radix = || match (self.is_in_braces, self.declared.language) {
                (true, language) => (language == Language::C).then_some(8),
                _ => (self.depth > 0 || padded.is_none_or(|width| digits() <= width)).then_some(10),
            };
            row.push(match word.strip_prefix('@') {
                _ if !notation.is_hex => notation.integer(word, self.declared.bits, radix)?,
                None => notation.word(word)?,
                Some(address) if magnitude(address, 16) == Some(self.count as i64) => continue,
                Some(_) => {
                    let (wanted, rule) = (self.count, "words must come in order from @0");
                    return Err(format!(
                        "the address here is @{wanted:x}, not {}; {rule}",
                        shown(word)
                    ));
                }
            });
            self.count += 1;
        }
        Ok(())
    }

    fn is_separator(&self, byte: u8) -> bool {
        is_separator(byte) || byte == b')' && self.calls > 0
    }

    /// A quoted cell stays whole, so that a comma inside it is seen.
    fn first_word<'a>(&self, text: &'a str) -> &'a str {
        let is_quoted = matches!(text.as_bytes(), [b'"', ..]);
        let least = is_quoted.then(|| text[1..].find('"')).flatten().map_or(0, |at| at + 2);
        &text[..least + text[least..].bytes().take_while(|&byte| !self.is_separator(byte)).count()]
    }

    fn follow(&mut self, separator: u8, rest: &str) -> Result<(), String> {
        match separator {
            b'{' | b'[' => {
                if let Some(count) = self.opened_at.get_mut(self.depth) {
                    *count = self.count;
                }
                self.depth += 1;
                self.is_in_braces = separator == b'{';
            }
            b'}' | b']' if self.depth > 0 => {
                self.depth -= 1;
                // C fills a short initialiser with zeros, which would shift all that follows.
                if separator == b'}'
                    && (self.depth > 0 || rest.trim_start().starts_with(';'))
                    && let Some(&Some(size)) = self.declared.sizes.get(self.depth)
                    && let count = self.count - self.opened_at[self.depth]
                    && count < size
                {
                    let advice = "write every value, zeros too";
                    return Err(format!(
                        "these braces hold {count} of their {size} values; {advice}"
                    ));
                }
                if self.depth == 0 {
                    (self.declared, self.is_in_braces) = (Declaration::default(), false);
                }
            }
            b')' => self.calls -= 1,
            _ => {}
        }
        Ok(())
    }

    fn check_gap(&self, gap: &str, word: &str) -> Result<(), String> {
        let mut between = gap.as_bytes().split(|byte| matches!(byte, b',' | b';'));
        between.next_back();
        if between.skip(1).any(|cell| cell.trim_ascii().is_empty()) {
            return Err(format!("the cell before `{}` is empty", shown(word)));
        }
        if self.declared.language == Language::Rust && gap.trim() == ";" {
            return Err(format!("`; {}` repeats a value; write every value", shown(word)));
        }
        Ok(())
    }
}

fn is_separator(byte: u8) -> bool {
    // As a set of bits, since branches on hexadecimal digits cannot be predicted.
    let bits = b" \t\n\r\x0c,;{}[]".iter().fold(0_u128, |bits, separator| bits | 1 << separator);
    byte.is_ascii() && bits >> byte & 1 == 1
}

/// What stands between the separators.
pub fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| u8::try_from(c).is_ok_and(is_separator)).filter(|cell| !cell.is_empty())
}
