//! The lines of a text file, without their comments.

use std::collections::VecDeque;
use std::io::{self, BufRead};
use std::sync::LazyLock;

use regex_lite::Regex;

use super::columns::is_octave_heading;
use crate::formats::pattern;

const MAX_LINE_BYTES: usize = 4 << 20;
/// How far a declaration may reach beyond its first line.
const MOST_LINES_AHEAD: usize = 32;

/// These would pass for comments, and the rest of their row would be lost.
const SPREADSHEET_ERRORS: [&str; 6] = ["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"];

/// These would too, and values that the compiler leaves out would be read. A header's guards pass.
static BRANCH: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^#(\s*if\s+0\b|\s*else\s*($|/)|elif\b|if\s+[^!\s]|ifdef\s)"));

pub struct Lines<R> {
    /// The current line.
    pub text: String,
    reader: R,
    /// The last line that was read, as it is in the file.
    bytes: Vec<u8>,
    count: u64,
    ahead: VecDeque<String>,
    /// The line on which an open comment starts, and what will end it.
    comment: Option<(u64, &'static str)>,
}

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R) -> Self {
        let (text, bytes, ahead) = Default::default();
        Self { text, reader, bytes, count: 0, ahead, comment: None }
    }

    /// Of the current line, or of the one that could not be read.
    pub fn number(&self) -> u64 {
        (self.count - self.ahead.len() as u64).max(1)
    }

    /// Moves to the next line. False at the end.
    pub fn advance(&mut self) -> Result<bool, String> {
        let spare = std::mem::take(&mut self.text);
        let line =
            self.ahead.pop_front().map_or_else(|| self.read(spare), |line| Ok(Some(line)))?;
        Ok(line.map(|line| self.text = line).is_some())
    }

    /// Adds as many lines to the current one as `count` asks for, when it is shown what follows.
    pub fn join(&mut self, count: impl Fn(&str) -> Option<usize>) -> Result<(), String> {
        while self.ahead.len() < MOST_LINES_AHEAD
            && let Some(line) = self.read(String::new()).inspect_err(|_| self.ahead.clear())?
        {
            self.ahead.push_back(line);
        }
        let text = self.ahead.iter().fold(self.text.clone(), |text, line| text + line);
        self.text.extend(self.ahead.drain(..count(&text).unwrap_or(0)));
        Ok(())
    }

    /// Reads up to LF, CRLF or CR, or until the line is too long.
    fn read_bytes(&mut self) -> io::Result<()> {
        if self.bytes.last() == Some(&b'\r') && self.reader.fill_buf()?.first() == Some(&b'\n') {
            self.reader.consume(1);
        }
        self.bytes.clear();
        loop {
            let buffer = self.reader.fill_buf()?;
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.map_or(buffer.len(), |end| end + 1);
            self.bytes.extend_from_slice(&buffer[..length]);
            self.reader.consume(length);
            if end.is_some() || length == 0 || self.bytes.len() > MAX_LINE_BYTES {
                return Ok(());
            }
        }
    }

    /// The next line of the file, which ends in LF. `line` only lends its memory.
    fn read(&mut self, mut line: String) -> Result<Option<String>, String> {
        self.read_bytes().map_err(|error| format!("it cannot be read: {error}"))?;
        if self.bytes.is_empty() {
            let endless = |(line, _)| format!("the comment that starts on line {line} never ends");
            return self.comment.map(endless).map_or(Ok(None), Err);
        }
        self.count += 1;
        if matches!(self.bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
            return Err("the file is UTF-16; save it as UTF-8".into());
        }
        if self.bytes.len() > MAX_LINE_BYTES {
            return Err(format!("the line is longer than {} MiB", MAX_LINE_BYTES >> 20));
        }
        let text = String::from_utf8_lossy(&self.bytes);
        // Any line may have a byte-order mark, as files get joined.
        let mut rest = text.trim_start_matches('\u{feff}').trim_ascii();
        if self.comment.is_none() && rest.starts_with('#') && !rest.ends_with("__cplusplus") {
            if BRANCH.is_match(rest) {
                return Err("the preprocessor is not run; remove the unused branch".into());
            } else if is_octave_heading(rest) {
                return Ok(Some(format!("{rest}\n")));
            }
        }
        line.clear();
        while !rest.is_empty() {
            if let Some((_, end)) = self.comment {
                let Some((_, after)) = rest.split_once(end) else { break };
                (self.comment, rest) = (None, after);
            }
            let is_mark = |byte| matches!(byte, b'/' | b'#' | b'%' | 0xc2);
            let (data, tail) = rest.split_at(rest.bytes().position(is_mark).unwrap_or(rest.len()));
            line += data;
            let (kept, length) = match tail.as_bytes() {
                [] => break,
                [b'/', b'*', ..] | b"%{" => {
                    self.comment = Some((self.count, if tail == "%{" { "%}" } else { "*/" }));
                    (" ", 2)
                }
                // A no-break space, as pasted from a document.
                [0xc2, 0xa0, ..] => (" ", 2),
                [0xc2, ..] => (&tail[..2], 2),
                [b'%', ..] if line.ends_with(|c: char| c.is_ascii_digit()) => ("%", 1),
                _ if SPREADSHEET_ERRORS.iter().any(|error| tail.starts_with(error)) => ("#", 1),
                [b'#' | b'%', ..] | [b'/', b'/', ..] => break,
                _ => ("/", 1),
            };
            line += kept;
            rest = &tail[length..];
        }
        // MATLAB's continuation. Alone on a line, it stands for rows that NumPy left out.
        if let [row @ .., b'.', b'.', b'.'] = line.as_bytes().trim_ascii_end()
            && !row.is_empty()
        {
            line.truncate(row.len());
        }
        line.push('\n');
        Ok(Some(line))
    }
}
