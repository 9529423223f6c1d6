//! Follows the brackets, types and sizes around the values from line to line.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use super::cells;
use super::grammar::{Piece, Type, parse};
use super::notation::{Notation, magnitude, shown};

const MAX_DEPTH: usize = 64;

#[derive(Clone, Default)]
pub struct Scope {
    pub count: u64,
    /// Each open bracket, and the count at which it was opened.
    pub open: Vec<(char, u64)>,
    declared: Declared,
    /// The lowest and the highest value, which must fit each type that the file converts to.
    extent: [i32; 2],
    conversions: BTreeSet<Type>,
}

#[derive(Clone, Default)]
struct Declared {
    /// Whether it is C or Rust. In C a leading zero means octal, and in Rust `[0; 8]` repeats.
    is_compiled: bool,
    type_name: Option<Type>,
    /// As in C's `[2][64]`.
    dimensions: Vec<Option<u64>>,
}

impl Scope {
    pub fn is_between_blocks(&self) -> bool {
        self.open.is_empty() && self.count.is_multiple_of(64)
    }

    pub fn within(&self, declaration: &str, is_compiled: bool) -> Self {
        // The last of each counts, as a title above the declaration may look like a part of it.
        let type_name = parse::types(declaration).into_iter().flatten().flatten().last();
        let dimensions =
            parse::dimensions(declaration).into_iter().flatten().rfind(|it| !it.is_empty());
        let dimensions = dimensions.iter().flatten().map(|length| length.parse().ok()).collect();
        let declared = Declared { is_compiled, type_name, dimensions };
        Self { declared, open: Vec::new(), ..self.clone() }
    }

    /// Whether `line` is plain numbers between spaces, which are read much faster without the parser.
    pub fn takes_plain(&mut self, line: &str, notation: &Notation, row: &mut Vec<i32>) -> bool {
        row.clear();
        let mut values = line.split_ascii_whitespace().map(|token| notation.plain(token));
        let is_plain = self.conversions.is_empty()
            && values.all(|it| it.inspect(|&it| row.push(it)).is_some());
        row.iter().filter(|_| is_plain).for_each(|&value| self.add(value));
        is_plain
    }

    fn add(&mut self, value: i32) {
        self.extent = [self.extent[0].min(value), self.extent[1].max(value)];
        self.count += 1;
    }

    /// The scope after `line`, if that is a row. `row` gets its values.
    pub fn after(
        mut self,
        line: &str,
        pieces: &[Piece],
        notation: &Notation,
        row: &mut Vec<i32>,
    ) -> Result<Self, String> {
        // Bare commas may be the inside of a C array, unless zeros pad every cell to one width.
        let padded =
            LazyCell::new(|| cells(line).map(str::len).min().filter(|_| line.contains(',')));
        let (mut separators, mut lacks_a_cell) = (0, false);
        row.clear();
        for &piece in pieces {
            separators = if let Piece::Separator(_) = piece { separators + 1 } else { 0 };
            lacks_a_cell |= separators > 1 && !row.is_empty();
            let Piece::Value(token, cast) = piece else {
                self.follow(piece)?;
                continue;
            };
            let bits = cast.or(self.declared.type_name).filter(|it| it.1).map(|it| it.0);
            let is_padding = |width| token.matches(char::is_numeric).count() <= width;
            let radix = || match self.open.iter().rfind(|it| it.0 != '(') {
                Some(('{', _)) => self.declared.is_compiled.then_some(8),
                other => (other.is_some() || padded.is_none_or(is_padding)).then_some(10),
            };
            let value = match token.strip_prefix('@') {
                _ if lacks_a_cell => Err(format!("the cell before `{}` is empty", shown(token))),
                _ if !notation.is_hex => {
                    notation.integer(token, bits, self.declared.is_compiled, radix)
                }
                None => notation.hex_word(token),
                Some(address) if magnitude(address, 16) == Some(self.count as i64) => continue,
                Some(_) => {
                    Err(format!("the address here is @{:x}, not {}", self.count, shown(token)))
                }
            }?;
            self.conversions.extend(cast);
            self.add(value);
            row.push(value);
        }
        self.check_conversions().map(|()| self)
    }

    fn follow(&mut self, piece: Piece) -> Result<(), String> {
        match piece {
            Piece::Open(..) if self.open.len() == MAX_DEPTH => Err("too many brackets are open")?,
            Piece::Open(bracket, conversion) => {
                self.open.push((bracket, self.count));
                self.conversions.extend(conversion);
                self.declared.type_name = conversion.or(self.declared.type_name);
            }
            Piece::Close(bracket, ends_statement) => {
                let (opened, start) = self.open.pop().unwrap_or((' ', self.count));
                if (bracket == ')') != (opened == '(') {
                    return Err(format!("`{bracket}` closes nothing that is known"));
                }
                let lengths = self.declared.dimensions.iter().skip(self.open.len()).copied();
                let size = lengths.reduce(|a, b| a?.checked_mul(b?)).flatten().unwrap_or(0);
                // C fills a short initialiser with zeros, which would shift all that follows.
                let count = self.count - start;
                if bracket == '}' && count < size && (ends_statement || !self.open.is_empty()) {
                    return Err(format!(
                        "these braces hold {count} of their {size} values; write the zeros too"
                    ));
                } else if self.open.is_empty() {
                    self.declared = Declared::default();
                }
            }
            Piece::Conversion(conversion) => _ = self.conversions.insert(conversion),
            Piece::Separator(';')
                if self.declared.is_compiled && matches!(self.open[..], [.., ('[', _)]) =>
            {
                Err("`;` repeats a value; write every value")?
            }
            _ => {}
        }
        Ok(())
    }

    fn check_conversions(&self) -> Result<(), String> {
        for &(bits, is_signed) in &self.conversions {
            let (least, sign) = if is_signed { (-1_i64 << (bits - 1), "") } else { (0, "u") };
            if self.extent.iter().any(|&value| (i64::from(value) - least) >> bits != 0) {
                return Err(format!("the conversion to {sign}int{bits} would change some values"));
            }
        }
        Ok(())
    }
}
