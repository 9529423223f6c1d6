//! Text for a person: colours, and names that cannot act on the terminal.

use std::io::Write;

use anstyle::{AnsiColor, Style};

use super::os;

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub const STRONG: Style = Style::new().bold();

/// `text` on one line, with control characters and direction overrides spelt out.
pub fn plain(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        let is_invisible = matches!(
            character,
            '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}'
        );
        if character.is_control() || is_invisible {
            result.extend(character.escape_default());
        } else {
            result.push(character);
        }
    }
    result
}

/// Each line made [`plain`], and all but the first indented, so that none can pass for ours.
pub fn plain_lines(text: &str, indent: &str) -> String {
    let lines: Vec<_> = text.lines().map(|line| plain(&line.replace('\t', "    "))).collect();
    lines.join(&format!("\n{indent}"))
}

/// A command line that this system's shell reads back as these words.
pub fn shell_command<'a>(words: impl IntoIterator<Item = &'a String>) -> String {
    words.into_iter().map(|word| os::quote(word)).collect::<Vec<_>>().join(" ")
}

/// `word` as a POSIX shell must be given it, here or on another machine.
pub fn posix_word(word: &str) -> String {
    // shlex would quote `,` and `=`, which most targets have and which are safe in an argument.
    let is_safe = |c: char| c.is_ascii_alphanumeric() || "+,-./:=@_".contains(c);
    if !word.is_empty() && word.chars().all(is_safe) {
        return word.into();
    }
    shlex::Quoter::new().allow_nul(true).quote(word).expect("only NUL is refused").into()
}

pub fn error(message: &str) {
    tell(BAD, "error", message);
}

pub fn note(message: &str) {
    tell(STRONG, "note", message);
}

fn tell(style: Style, label: &str, message: &str) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", plain_lines(message, "  "));
}
