//! What was noticed about a subject on the way, over all of its instances.

use idct_core::WideBlock;
use idct_core::conformance::Reference;

use super::KernelFault;
use super::host::protocol::Guards;
use crate::sys::printed::sanitizer_report;

/// A block, with the table and the role that give it its meaning.
pub type Input = (Reference, WideBlock);

/// Of what further instances print, new lines are kept until there are this many bytes.
const MOST_BYTES: usize = 3900;
/// What was printed before a fault is kept regardless, but only so often.
const MOST_LAST_WORDS: usize = 2;

#[derive(Default)]
pub struct Journal {
    /// An excerpt, and whether a fault followed it.
    printed: Vec<(String, bool)>,
    pub faults: Vec<FaultOnBlock>,
    /// The first error that was no fault of the subject's function, such as a lost link.
    pub runner_error: Option<String>,
    /// All that guarded calls did to their caller, and the first block that clobbered something.
    pub guards: Option<(Guards, Input)>,
    /// The largest error on a block of moderate size, if that is gross.
    pub gross_error: Option<(i32, Input)>,
    /// Whether some block gave other samples in another instance.
    pub is_unrepeatable: bool,
}

/// A fault, with the input that caused it if that is known.
#[derive(Clone)]
pub struct FaultOnBlock {
    pub fault: KernelFault,
    pub block: Option<WideBlock>,
    pub reference: Reference,
}

impl Journal {
    pub fn note_runner_error(&mut self, error: &anyhow::Error) {
        let line = || format!("{error:#}").lines().next().unwrap_or_default().into();
        self.runner_error.get_or_insert_with(line);
    }

    pub fn note_output(&mut self, text: &str, is_before_fault: bool) {
        if !text.is_empty() && self.printed.iter().all(|(other, _)| other != text) {
            self.printed.push((text.into(), is_before_fault));
        }
    }

    pub fn note_guards(&mut self, new: Guards, input: Input) {
        let (seen, first) = self.guards.get_or_insert((new, input));
        if seen.clobbered == 0 {
            *first = input;
        }
        seen.clobbered |= new.clobbered;
        seen.lacks_vzeroupper |= new.lacks_vzeroupper;
        for (seen, new) in seen.stray_writes.iter_mut().zip(new.stray_writes) {
            *seen = if *seen == 0 { new } else { *seen };
        }
        for (i, seen_after) in seen.controls_after.iter_mut().enumerate() {
            if *seen_after == seen.controls_before[i] {
                *seen_after = new.controls_after[i];
            }
        }
    }

    pub fn note_gross_error(&mut self, error: i32, input: Input) {
        if self.gross_error.is_none_or(|(worst, _)| error > worst) {
            self.gross_error = Some((error, input));
        }
    }

    /// The first line in which a sanitizer reports an error.
    pub fn sanitizer_report(&self) -> Option<&str> {
        self.printed.iter().find_map(|(text, _)| sanitizer_report(text))
    }

    /// Takes over all that `later` holds.
    pub fn absorb(&mut self, later: &mut Self) {
        self.append_output(later);
        self.faults.append(&mut later.faults);
        self.runner_error = self.runner_error.take().or(later.runner_error.take());
        if let Some((guards, input)) = later.guards {
            self.note_guards(guards, input);
        }
        if let Some((error, input)) = later.gross_error {
            self.note_gross_error(error, input);
        }
        self.is_unrepeatable |= later.is_unrepeatable;
    }

    pub fn append_output(&mut self, later: &Self) {
        later.printed.iter().for_each(|(text, is_last)| self.note_output(text, *is_last));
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
