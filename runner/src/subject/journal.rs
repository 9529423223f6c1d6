//! What a subject printed and where it broke down, over all of its instances.

use idct_core::WideBlock;
use idct_core::conformance::Reference;

use super::Fault;

/// Of what further instances print, new lines are kept until there are this many bytes.
const MOST_BYTES: usize = 3900;
/// What was printed before a fault is kept regardless, but only so often.
const MOST_LAST_WORDS: usize = 2;

#[derive(Default)]
pub struct Journal {
    /// An excerpt, and whether a fault followed it.
    printed: Vec<(String, bool)>,
    pub accidents: Vec<Accident>,
    /// The first error that was no fault of the subject's function, such as a lost link.
    pub breakdown: Option<String>,
}

/// A fault, with the input that caused it if that is known.
pub struct Accident {
    pub fault: Fault,
    pub block: Option<WideBlock>,
    pub reference: Reference,
}

impl Journal {
    pub fn note_breakdown(&mut self, error: &anyhow::Error) {
        let line = || format!("{error:#}").lines().next().unwrap_or_default().into();
        self.breakdown.get_or_insert_with(line);
    }

    pub fn note_output(&mut self, text: &str, is_before_fault: bool) {
        if !text.is_empty() && self.printed.iter().all(|(other, _)| other != text) {
            self.printed.push((text.into(), is_before_fault));
        }
    }

    pub fn append_output(&mut self, later: &Self) {
        later
            .printed
            .iter()
            .for_each(|(text, is_before_fault)| self.note_output(text, *is_before_fault));
    }

    /// Each instance starts afresh and so repeats the others; a line is given once.
    pub fn output(&self) -> String {
        let (mut output, mut last_words) = (String::new(), 0);
        for (text, is_before_fault) in &self.printed {
            let is_new = |line: &&str| output.lines().all(|old| old != *line);
            let new: String = text.lines().filter(is_new).map(|line| format!("{line}\n")).collect();
            last_words += usize::from(*is_before_fault);
            let room = match *is_before_fault && last_words <= MOST_LAST_WORDS {
                true => new.len(),
                false => MOST_BYTES.saturating_sub(output.len()),
            };
            if new.len() <= room {
                output += &new;
            } else if room > 0 {
                output += &new[..new.floor_char_boundary(room)];
                output += "\n[...]\n";
            }
        }
        output.trim_end().into()
    }
}
