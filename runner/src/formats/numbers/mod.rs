//! Reads integers as people save them: the one reader of blocks, permutations and recordings.
//!
//! A line is a row, a declaration, the heading of some columns or a title. Any other line is
//! refused. `docs/files.md` describes the grammar for users.

mod columns;
mod grammar;
mod lines;
mod notation;
#[cfg(test)]
mod properties;
mod scope;
mod table;
mod title;

use std::collections::{HashSet, VecDeque};
use std::fmt::Display;
use std::io::BufRead;
use std::ops::RangeInclusive;

use anyhow::{Error, Result, anyhow, bail};

use grammar::parse;
use notation::Notation;
use scope::Scope;

const MAX_LINES_WITHOUT_A_NUMBER: u64 = 1_000_000;
const MAX_LINES_BEFORE_VALUES: u64 = 32;
/// So that a declaration can never hide a block.
const MOST_NUMBERS_IN_A_DECLARATION: usize = 8;
/// Each of Rust's declarations has one.
const KEYWORDS: [&str; 3] = ["let", "const", "static"];

/// A stream of integers, in rows of a block or of blocks.
///
/// Some mistakes show only in the shape of the whole, so act on no number before the end is read.
pub struct Numbers<R> {
    file: R,
    name: String,
    pub notation: Notation,
    parser: Parser,
}

#[derive(Default)]
struct Parser {
    lines: lines::Lines,
    scope: Scope,
    variables: HashSet<String>,
    table: table::Table,
    columns: columns::Columns,
    row: Vec<i32>,
    ready: VecDeque<i32>,
    last_number_on: u64,
}

impl<R: BufRead> Numbers<R> {
    /// `name` is the file's name in messages. A number outside `range` is an error.
    pub fn new(file: R, name: &str, range: RangeInclusive<i32>) -> Self {
        let is_int16 = *range.start() < 0 && *range.end() <= i16::MAX.into();
        let notation = Notation { range, word_digits: if is_int16 { 4 } else { 8 }, is_hex: false };
        Self { file, name: name.into(), notation, parser: Parser::default() }
    }

    /// An error that names the file and the line of the last number, and what may explain it.
    pub fn error(&self, cause: impl Display) -> Error {
        let hint = self.parser.table.hint().map_or(String::new(), |hint| format!("; {hint}"));
        anyhow!("{}, line {}: {cause}{hint}", self.name, self.parser.lines.number())
    }

    /// The next number, or `None` at the end.
    pub fn next(&mut self) -> Result<Option<i32>> {
        let Self { file, name, notation, parser } = self;
        let number = parser.next(file, notation);
        number.map_err(|cause| anyhow!("{name}, line {}: {cause}", parser.lines.number()))
    }

    /// The next 64 numbers, or `None` at the end.
    pub fn next_block(&mut self) -> Result<Option<[i32; 64]>> {
        let mut block = [0; 64];
        for (count, value) in block.iter_mut().enumerate() {
            match self.next()? {
                Some(number) => *value = number,
                None if count == 0 => return Ok(None),
                None => Err(self.error(format!("too short: the last block has {count} values")))?,
            }
        }
        Ok(Some(block))
    }
}

impl Parser {
    fn next(&mut self, file: &mut dyn BufRead, notation: &Notation) -> Result<Option<i32>> {
        while self.ready.is_empty() {
            self.lines.pass();
            self.lines.fill(file, 1)?;
            if self.lines.text.is_empty() {
                self.columns.finish(&mut self.ready)?;
                self.table.check()?;
                break;
            } else if self.lines.number() - self.last_number_on > MAX_LINES_WITHOUT_A_NUMBER {
                bail!("more than {MAX_LINES_WITHOUT_A_NUMBER} lines have passed without a number");
            }
            let is_row = self.scope.takes_plain(self.lines.current(), notation, &mut self.row)
                || self.parse_line(file, notation)?;
            if is_row && !self.row.is_empty() {
                self.last_number_on = self.lines.number();
                self.table.is_bracketed |= !self.scope.open.is_empty();
                if !self.columns.takes_row(&self.row, &mut self.ready)? {
                    self.table.add(self.lines.current(), self.last_number_on, &self.row);
                    self.ready.extend(&self.row);
                }
            }
        }
        Ok(self.ready.pop_front())
    }

    /// True if the line is a row, perhaps after a declaration. Its values are then in `row`.
    fn parse_line(&mut self, file: &mut dyn BufRead, notation: &Notation) -> Result<bool> {
        if title::is_only_words(self.lines.current()) && self.scope.is_between_blocks() {
            self.lines.fill(file, 1 + MAX_LINES_BEFORE_VALUES)?;
            if !may_declare(&self.lines) {
                self.table.last_title_on = Some(self.lines.number());
                return self.columns.finish(&mut self.ready).map(|()| false);
            }
        }
        let line = self.lines.current();
        let pieces = parse::row(self.lines.current())?;
        let mut scope = self.scope.clone().after(line, &pieces, notation, &mut self.row);
        let mut is_text = scope.is_err() && title::is_text(&pieces);
        if scope.is_err() {
            self.lines.fill(file, 1 + MAX_LINES_BEFORE_VALUES)?;
            if self.columns.takes_heading(&mut self.lines, &mut self.ready)? {
                return Ok(false);
            } else if self.scope.open.iter().all(|open| open.0 != '(')
                && may_declare(&self.lines)
                && let Some((declaration, values, is_compiled)) = declaration(&self.lines.text)
            {
                let within = self.scope.within(declaration, is_compiled);
                scope = within.after(values, &parse::row(values)?, notation, &mut self.row);
                let names = title::names(declaration).filter(|_| scope.is_ok());
                self.variables.extend(names.map(String::from));
                is_text &= !declaration.contains('\n');
                (0..declaration.matches('\n').count()).for_each(|_| self.lines.pass());
            }
        }
        match scope {
            Ok(scope) => self.scope = scope,
            Err(cause) => return self.skip_title(is_text, &cause).map(|()| false),
        }
        self.table.check_marks(self.lines.current()).map(|()| true)
    }

    /// `cause` says why the line is not a row.
    fn skip_title(&mut self, is_text: bool, cause: &str) -> Result<()> {
        let line = self.lines.current().trim();
        let is_title = is_text && title::is_harmless(line, self.scope.count > 0, &self.variables)
            || parse::ornament(line).is_ok();
        if title::is_shuffled_header(line) {
            bail!("the header's columns are not in order, and values are read by their place");
        } else if !is_title && line.contains(['=', '(', '*']) {
            bail!("{cause}; code that may change the numbers is not run");
        } else if !is_title {
            bail!("{cause}");
        } else if !self.scope.is_between_blocks() {
            bail!("{cause}; a title may stand only between blocks, and outside brackets");
        }
        self.table.last_title_on = Some(self.lines.number());
        Ok(())
    }
}

/// A quick look, which spares most titles a search of the lines below them.
fn may_declare(lines: &lines::Lines) -> bool {
    let line = lines.current();
    lines.text.contains('{') || line.contains('=') || KEYWORDS.iter().any(|it| line.contains(it))
}

/// The declaration that `text` starts with, the rest of its last line, and whether it is C or Rust.
fn declaration(text: &str) -> Option<(&str, &str, bool)> {
    let declaration = parse::declaration(text).ok()?;
    let rest = text[declaration.len()..].lines().next()?;
    let is_compiled =
        rest.starts_with('{') || title::names(declaration).any(|name| KEYWORDS.contains(&name));
    // In other languages each line is a statement of its own.
    let is_one = is_compiled || !declaration.contains('\n');
    let (_, numbers) = title::words_and_numbers(&parse::row(declaration).ok()?);
    (is_one && numbers <= MOST_NUMBERS_IN_A_DECLARATION).then_some((declaration, rest, is_compiled))
}

/// What stands between the separators.
fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(grammar::is_separator).filter(|cell| !cell.is_empty())
}
