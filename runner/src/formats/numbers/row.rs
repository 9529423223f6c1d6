//! Splits a line into numbers, and follows the brackets around them from line to line.

use std::cell::LazyCell;

use super::code::{Code, Declaration, Language};
use super::token::{self, Context, LeadingZero, Notation};

#[derive(Clone, Copy, Default)]
pub struct Scanner {
    count: u64,
    /// Open braces and brackets.
    depth: usize,
    is_in_braces: bool,
    /// Open calls, such as `np.array(`. No other parenthesis is allowed.
    calls: usize,
    /// The count at which each of the outer brackets was opened.
    opened_at: [u64; Declaration::MOST_DIMENSIONS],
    declared: Declaration,
}

impl Scanner {
    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn is_in_brackets(&self) -> bool {
        self.depth > 0
    }

    pub fn is_between_blocks(&self) -> bool {
        self.depth == 0 && self.count.is_multiple_of(64)
    }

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
        line: &[u8],
        notation: &Notation,
        row: &mut Vec<i32>,
    ) -> Result<(), String> {
        row.clear();
        let (mut at, mut gap_start, style) = (0, 0, LazyCell::new(|| Style::of(line)));
        while let Some(&byte) = line.get(at) {
            if self.is_separator(byte) {
                at += 1;
                self.follow(byte, &line[at..])?;
                continue;
            }
            let (gap, word) = (&line[gap_start..at], self.first_word(&line[at..]));
            at += word.len();
            gap_start = at;
            if !row.is_empty() && gap != b" " {
                self.check_gap(gap, word)?;
            }
            row.push(match word {
                [b'@', address @ ..] if notation.is_hex => {
                    token::check_address(address, self.count)?;
                    continue;
                }
                _ if notation.is_hex => token::word(word, notation)?,
                _ => token::integer(word, notation, self.declared.bits, || Context {
                    leading_zero: self.leading_zero(word, *style),
                    has_three_decimals: style.has_three_decimals,
                })?,
            });
            self.count += 1;
        }
        Ok(())
    }

    fn is_separator(&self, byte: u8) -> bool {
        is_separator(byte) || byte == b')' && self.calls > 0
    }

    /// A quoted cell stays whole, so that a comma inside it is seen.
    fn first_word<'a>(&self, text: &'a [u8]) -> &'a [u8] {
        let quoted = text.strip_prefix(b"\"").and_then(|rest| rest.iter().position(|&c| c == b'"'));
        let least = quoted.map_or(0, |length| length + 2);
        let rest = text[least..].iter().take_while(|&&byte| !self.is_separator(byte));
        &text[..least + rest.count()]
    }

    fn follow(&mut self, separator: u8, rest: &[u8]) -> Result<(), String> {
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
                if separator == b'}' && (self.depth > 0 || rest.trim_ascii().starts_with(b";")) {
                    self.check_size()?;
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

    /// C fills a short initialiser with zeros, which would shift all that follows.
    fn check_size(&self) -> Result<(), String> {
        let Some(&Some(size)) = self.declared.sizes.get(self.depth) else {
            return Ok(());
        };
        match self.count - self.opened_at[self.depth] {
            count if count < size => Err(format!(
                "these braces hold {count} of their {size} values; write every value, zeros too"
            )),
            _ => Ok(()),
        }
    }

    fn check_gap(&self, gap: &[u8], word: &[u8]) -> Result<(), String> {
        let mut between = gap.split(|byte| matches!(byte, b',' | b';'));
        between.next_back();
        if between.skip(1).any(|cell| cell.trim_ascii().is_empty()) {
            return Err(format!("the cell before `{}` is empty", token::shown(word)));
        }
        if self.declared.language == Language::Rust && gap.trim_ascii() == b";" {
            return Err(format!("`; {}` repeats a value; write every value", token::shown(word)));
        }
        Ok(())
    }

    fn leading_zero(&self, word: &[u8], style: Style) -> LeadingZero {
        let digits = word.iter().filter(|byte| byte.is_ascii_digit()).count();
        match (self.is_in_braces, self.declared.language) {
            (true, Language::C) => LeadingZero::Octal,
            (true, _) => LeadingZero::Ambiguous,
            // Bare commas may be the inside of a C array, unless the zeros pad all to one width.
            _ if self.depth == 0 && style.has_commas && digits > style.narrowest => {
                LeadingZero::Ambiguous
            }
            _ => LeadingZero::Padding,
        }
    }
}

/// What the other numbers of a line tell about one that could be read in two ways.
#[derive(Clone, Copy)]
struct Style {
    has_commas: bool,
    narrowest: usize,
    /// As `%.3f` writes a row.
    has_three_decimals: bool,
}

impl Style {
    fn of(line: &[u8]) -> Self {
        let words = || line.split(|&byte| is_separator(byte)).filter(|word| !word.is_empty());
        Self {
            has_commas: line.contains(&b','),
            narrowest: words().map(<[u8]>::len).min().unwrap_or(0),
            has_three_decimals: words().count() >= 8 && words().all(|word| word.ends_with(b".000")),
        }
    }
}

pub fn is_separator(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b',' | b';' | b'{' | b'}' | b'[' | b']')
}
