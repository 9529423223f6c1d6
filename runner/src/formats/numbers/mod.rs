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

use anyhow::{Error, Result, anyhow, bail, ensure};

use grammar::parse;
use notation::Notation;
use scope::Scope;

const MAX_LINES_WITHOUT_A_NUMBER: u64 = 1_000_000;
const MAX_LINES_BEFORE_VALUES: u64 = 32;
/// So that a declaration can never hide a block.
const MOST_NUMBERS_IN_A_DECLARATION: usize = 8;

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
        while parser.ready.is_empty()
            && (parser.take_line(file, notation))
                .map_err(|cause| anyhow!("{name}, line {}: {cause}", parser.lines.number()))?
        {
        }
        Ok(parser.ready.pop_front())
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
    /// False at the end.
    fn take_line(&mut self, mut file: &mut dyn BufRead, notation: &Notation) -> Result<bool> {
        self.lines.pass();
        self.lines.fill(&mut file, 1)?;
        if self.lines.text.is_empty() {
            self.columns.finish(&mut self.ready)?;
            return self.table.check().map(|()| false);
        }
        ensure!(
            self.lines.number() - self.last_number_on <= MAX_LINES_WITHOUT_A_NUMBER,
            "more than {MAX_LINES_WITHOUT_A_NUMBER} lines have passed without a number"
        );
        if self.scope.takes_plain(self.lines.current(), notation, &mut self.row) {
            return self.take_row().map(|()| true);
        }
        let pieces = parse::row(self.lines.current())?;
        match self.scope.clone().after(self.lines.current(), &pieces, notation, &mut self.row) {
            Ok(scope) => self.take_parsed_row(scope)?,
            Err(cause) => {
                let is_text = title::is_text(&pieces);
                self.lines.fill(&mut file, 1 + MAX_LINES_BEFORE_VALUES)?;
                self.take_other_line(notation, cause, is_text)?;
            }
        }
        Ok(true)
    }

    fn take_parsed_row(&mut self, scope: Scope) -> Result<()> {
        self.scope = scope;
        self.table.check_marks(self.lines.current())?;
        self.take_row()
    }

    fn take_row(&mut self) -> Result<()> {
        if !self.row.is_empty() {
            self.last_number_on = self.lines.number();
            self.table.is_bracketed |= !self.scope.open.is_empty();
            if !self.columns.takes_row(&self.row, &mut self.ready)? {
                self.table.add(self.lines.current(), self.last_number_on, &self.row);
                self.ready.extend(&self.row);
            }
        }
        Ok(())
    }

    /// `cause` says why the line is not a row.
    fn take_other_line(
        &mut self,
        notation: &Notation,
        mut cause: String,
        mut is_text: bool,
    ) -> Result<()> {
        let line = self.lines.current().trim();
        let part = parse::columns(line).ok();
        if part.is_none_or(|(first, _)| first == 1) {
            self.columns.finish(&mut self.ready)?;
        }
        if let Some((first, last)) = part {
            return self.columns.start_part(first, last);
        } else if line.starts_with("# ndims: ") {
            self.lines.pass();
            return self.columns.start_saved(self.lines.current());
        } else if line.starts_with("# name: ") {
            return Ok(());
        } else if self.scope.open.iter().all(|open| open.0 != '(')
            && let Some((declaration, values, is_compiled)) = declaration(&self.lines.text)
        {
            let scope = self.scope.within(declaration, is_compiled).after(
                values,
                &parse::row(values)?,
                notation,
                &mut self.row,
            );
            self.variables
                .extend(title::names(declaration).filter(|_| scope.is_ok()).map(String::from));
            let is_one_line = !declaration.contains('\n');
            (0..declaration.matches('\n').count()).for_each(|_| self.lines.pass());
            match scope {
                Ok(scope) => return self.take_parsed_row(scope),
                Err(other) => (cause, is_text) = (other, is_text && is_one_line),
            }
        }
        let line = self.lines.current().trim();
        let is_title = is_text && title::is_harmless(line, self.scope.count > 0, &self.variables);
        if title::is_shuffled_header(line) {
            bail!("the header's columns are not in order, and values are read by their place");
        } else if !is_title && parse::ornament(line).is_err() {
            let is_code = line.contains(['=', '(', '*']);
            bail!(
                cause + if is_code { "; code that may change the numbers is not run" } else { "" }
            );
        } else if !self.scope.open.is_empty() || !self.scope.count.is_multiple_of(64) {
            bail!("{cause}; a title may stand only between blocks, and outside brackets");
        }
        self.table.last_title_on = Some(self.lines.number());
        Ok(())
    }
}

/// The declaration that `text` starts with, the rest of its last line, and whether it is C or Rust.
fn declaration(text: &str) -> Option<(&str, &str, bool)> {
    let declaration =
        parse::declaration((text.contains('=') || text.contains('{')).then_some(text)?).ok()?;
    let rest = text[declaration.len()..].lines().next()?;
    let is_compiled = rest.starts_with('{')
        || title::names(declaration).any(|name| ["let", "const", "static"].contains(&name));
    // In other languages each line is a statement of its own.
    let is_one = is_compiled || !declaration.contains('\n');
    (is_one
        && title::words_and_numbers(&parse::row(declaration).ok()?).1
            <= MOST_NUMBERS_IN_A_DECLARATION)
        .then_some((declaration, rest, is_compiled))
}

/// What stands between the separators.
fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(grammar::is_separator).filter(|cell| !cell.is_empty())
}
