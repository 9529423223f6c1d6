//! Text for a person: colours, progress, and names that cannot act on the terminal.

use std::io::Write;

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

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

pub fn capitalised(text: &str) -> String {
    text.split_at_checked(1).map_or(text.into(), |(first, rest)| first.to_uppercase() + rest)
}

/// A command line that this system's shell reads back as these words.
pub fn shell_command<'a>(words: impl IntoIterator<Item = &'a String>) -> String {
    words.into_iter().map(|word| os::quote(word)).collect::<Vec<_>>().join(" ")
}

/// The command that is running, with one more option, and perhaps another name for the `program`.
pub fn own_command_with(program: Option<&str>, option: [&str; 2]) -> String {
    let mut words = Vec::from_iter(std::env::args_os().map(|word| word.display().to_string()));
    if let Some(program) = program {
        words[0] = program.into();
    }
    let end = words.iter().position(|word| word == "--").unwrap_or(words.len());
    words.splice(end..end, option.map(String::from));
    shell_command(&words)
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

/// It shows only where standard error is a terminal, and clears itself when dropped.
pub fn progress_bar(label: &str, total: u64, quiet: bool) -> ProgressBar {
    if quiet {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{msg:30!} [{wide_bar}] {percent:>3}%")
        .expect("the template is valid");
    ProgressBar::new(total)
        .with_style(style.progress_chars("=> "))
        .with_message(plain(label))
        .with_finish(ProgressFinish::AndClear)
}
