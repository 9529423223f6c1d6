//! The Test Anything Protocol, version 13: the newest that both `prove` and Meson read.

use super::cases::{self, Case, Outcome};
use crate::check::report::Report;
use crate::sys::terminal::plain;

pub fn render(report: &Report) -> String {
    let notes = report.notes.iter().map(|note| comment(&note.line()));
    let mut lines = Vec::from_iter(notes);
    let mut count = 0;
    for target in &report.targets {
        lines.push(comment(&format!("target: {}", target.name)));
        let properties = cases::properties(target).into_iter();
        lines.extend(properties.map(|(key, value)| comment(&format!("{key}: {value}"))));
        for case in cases::of(report, target) {
            count += 1;
            lines.extend(test_point(count, &target.name, &case));
        }
        lines.extend(target.output.lines().map(|line| comment(&format!("it printed: {line}"))));
    }
    format!("TAP version 13\n1..{count}\n{}\n", lines.join("\n"))
}

fn test_point(number: usize, target: &str, case: &Case) -> Vec<String> {
    let (name, message) =
        (description(&format!("{target}: {}", case.name)), description(&case.message));
    let point = match case.outcome {
        Outcome::Pass => format!("ok {number} - {name}"),
        Outcome::Skipped => format!("ok {number} - {name} # SKIP {message}"),
        Outcome::Tolerated => format!("not ok {number} - {name} # TODO {message}"),
        Outcome::Fail | Outcome::Error => {
            format!("not ok {number} - {name}\n{}", comment(&case.message))
        }
    };
    [point].into_iter().chain(case.details.iter().map(|line| comment(line))).collect()
}

/// A `#` could start a directive that excuses a failure, and Meson does not honour `\#`.
fn description(text: &str) -> String {
    plain(text).replace('#', r"\u{23}")
}

fn comment(text: &str) -> String {
    format!("# {}", plain(text))
}
