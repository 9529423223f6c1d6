//! The lines of a text file, without their comments.

use std::io::BufRead;

use anyhow::{Result, bail, ensure};

use super::grammar::{Directive, parse};

const MAX_LINE_BYTES: usize = 4 << 20;

#[derive(Default)]
pub struct Lines {
    /// The current line and those that were read ahead, each with an LF.
    pub text: String,
    lines_in_text: u64,
    lines_read: u64,
    /// The last line that was read, as it is in the file.
    bytes: Vec<u8>,
    /// The line on which an open comment starts, and what will end it.
    comment: Option<(u64, &'static str)>,
    /// Of the preprocessor's conditions, only a header's guards are known to hide no values.
    open_guards: u64,
}

impl Lines {
    pub fn current(&self) -> &str {
        let end = (self.lines_in_text > 1).then(|| self.text.find('\n')).flatten();
        end.map_or(&self.text, |end| &self.text[..=end])
    }

    /// Of the current line, or of the one that could not be read.
    pub fn number(&self) -> u64 {
        (self.lines_read - self.lines_in_text.saturating_sub(1)).max(1)
    }

    /// Leaves the current line.
    pub fn pass(&mut self) {
        self.text.drain(..self.current().len());
        self.lines_in_text = self.lines_in_text.saturating_sub(1);
    }

    /// Reads until `text` has so many lines, or the file ends.
    pub fn fill(&mut self, file: &mut dyn BufRead, lines: u64) -> Result<()> {
        while self.lines_in_text < lines
            && self.read(file).inspect_err(|_| self.lines_in_text = 0)?
        {
            self.lines_in_text += 1;
        }
        Ok(())
    }

    /// Reads up to LF, CRLF or CR. False at the end.
    fn read(&mut self, file: &mut dyn BufRead) -> Result<bool> {
        if self.bytes.ends_with(b"\r") && file.fill_buf()?.starts_with(b"\n") {
            file.consume(1);
        }
        self.bytes.clear();
        while !matches!(self.bytes.last(), Some(b'\n' | b'\r'))
            && self.bytes.len() <= MAX_LINE_BYTES
            && let buffer @ [_, ..] = file.fill_buf()?
        {
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.map_or(buffer.len(), |end| end + 1);
            self.bytes.extend_from_slice(&buffer[..length]);
            file.consume(length);
        }
        self.lines_read += u64::from(!self.bytes.is_empty());
        match (&self.bytes[..], self.comment) {
            ([], None) => Ok(false),
            ([], Some((line, _))) => bail!("the comment that starts on line {line} never ends"),
            ([0xff, 0xfe, ..] | [0xfe, 0xff, ..], _) => bail!("it is UTF-16; save it as UTF-8"),
            _ => self.keep_all_but_comments().map(|()| true),
        }
    }

    fn keep_all_but_comments(&mut self) -> Result<()> {
        ensure!(self.bytes.len() <= MAX_LINE_BYTES, "the line is longer than 4 MiB");
        let line = String::from_utf8_lossy(&self.bytes);
        // Any line may have a byte-order mark, as files get joined.
        let mut line = line.trim_start_matches('\u{feff}').trim_ascii();
        if let Some((_, end)) = self.comment {
            let after = line.split_once(end).map(|(_, after)| after);
            line = after.unwrap_or("");
            self.comment = self.comment.filter(|_| after.is_none());
        }
        match line.starts_with('#').then(|| parse::directive(line)) {
            Some(Ok(Directive::Guard)) => self.open_guards += 1,
            Some(Ok(Directive::EndIf)) if self.open_guards > 0 => self.open_guards -= 1,
            Some(Ok(_)) => bail!("the preprocessor is not run; remove the unused branch"),
            _ => {}
        }
        // Octave says in two comments how it saved a matrix.
        let is_kept = line.starts_with("# name: ") || line.starts_with("# ndims: ");
        if is_kept || !line.bytes().any(|byte| matches!(byte, b'/' | b'#' | b'%' | b'.' | 0xc2)) {
            self.text += line;
        } else {
            let (parts, end) = parse::comments(line)?;
            self.comment = end.map(|end| (self.lines_read, end));
            // MATLAB's continuation. Alone on a line, it stands for rows that NumPy left out.
            let data = parts.join(" ");
            self.text +=
                data.trim_end().strip_suffix("...").filter(|it| !it.is_empty()).unwrap_or(&data);
        }
        self.text.push('\n');
        Ok(())
    }
}
