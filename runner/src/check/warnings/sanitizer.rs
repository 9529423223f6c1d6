//! `sanitizer`: an error that a sanitizer reports, if the user has built one in.

use super::{Found, Prober, crash};
use crate::sys::printed::sanitizer_report;

pub fn review(prober: &Prober) -> Option<Found> {
    let journal = prober.subject.journal();
    let report = journal.sanitizer_report()?;
    // The number of the process would make each run's message another.
    let report = report.rsplit("==").next()?.split(" (pid=").next()?.to_string();
    let fatal = journal.faults.iter().find(|it| sanitizer_report(&it.fault.output).is_some());
    let example = fatal.and_then(|met| crash::described(prober, met).1);
    Some(Found(format!("a sanitizer reports: {report}"), example))
}
