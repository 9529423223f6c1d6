//! Looks for faults that the standard's tests cannot find. What it finds is a warning, and the
//! gravest kinds are defects.
//!
//! Every input here is a legal one, and every search is of a fixed size.

mod accuracy;
mod alignment;
mod corrupt;
mod crash;
mod dc_bias;
mod float_state;
mod input;
mod inspection;
mod interruption;
mod out_of_bounds;
mod overflow;
mod prober;
mod registers;
mod sanitizer;
mod sparse;
mod stack;
mod state;
mod stride;
mod threads;

use idct_core::WideBlock;

use super::blocks;
use super::options::Check;
use super::report::{Example, TestReport, Unchecked, Warning};
use crate::subject::{Journal, Subject};
use Needs::{Blocks, Figures, Host};
use prober::Prober;

static SEARCHES: [Search; 16] = [
    Search { review: crash::review, ..defect("crash", Blocks) },
    Search { review: corrupt::review, ..defect(CORRUPT, Blocks) },
    Search { review: sanitizer::review, ..defect("sanitizer", Figures) },
    Search { applies: accuracy::applies, run: accuracy::run, ..warning("accuracy", Figures) },
    Search { applies: Subject::is_inverse, run: dc_bias::run, ..warning("dc-bias", Blocks) },
    Search { applies: Subject::is_inverse, run: sparse::run, ..warning("sparse", Blocks) },
    Search { run: overflow::run, review: crash::of_oversized_tables, ..warning(OVERFLOW, Blocks) },
    Search { run: alignment::run, ..warning("alignment", Host) },
    Search {
        run: out_of_bounds::run,
        review: out_of_bounds::review,
        ..defect("out-of-bounds", Host)
    },
    Search { run: state::run, review: state::review, ..defect("state", Blocks) },
    Search {
        run: |it| it.knows_machine(),
        review: float_state::review,
        ..warning("fp-state", Host)
    },
    Search { run: registers::run, review: registers::review, ..defect("registers", Host) },
    Search { run: stack::run, review: stack::review, ..defect("stack", Host) },
    Search { applies: stride::applies, run: stride::run, ..warning("stride", Host) },
    Search { applies: input::applies, run: input::run, ..warning("input", Host) },
    Search { run: threads::run, ..warning("threads", Host) },
];

pub const OVERFLOW: &str = "overflow";
const CORRUPT: &str = "corrupt";

/// One kind of warning.
struct Search {
    code: &'static str,
    /// Whether it makes a kernel unfit to call.
    is_defect: bool,
    /// Whether such a fault is possible at all. If not, the report does not mention it.
    applies: fn(&Subject) -> bool,
    needs: Needs,
    /// Makes calls of its own.
    run: fn(&Prober) -> Outcome,
    /// Reads the journal of all calls, whichever test, family or search made them.
    review: fn(&Prober) -> Option<Found>,
}

const fn warning(code: &'static str, needs: Needs) -> Search {
    Search { code, is_defect: false, applies: |_| true, needs, run: |_| Ok(None), review: |_| None }
}

const fn defect(code: &'static str, needs: Needs) -> Search {
    Search { is_defect: true, ..warning(code, needs) }
}

impl Search {
    /// What it found, together with what the journal shows of that kind.
    fn warning(&self, found: Option<Found>, prober: &Prober) -> Option<Warning> {
        let Found(message, example) = joined((self.review)(prober).into_iter().chain(found))?;
        Some(Warning { code: self.code, defect: self.is_defect, message, example, allowed: false })
    }

    /// `journal` is that of its own calls.
    fn sorted(&self, outcome: Outcome, journal: &mut Journal) -> Result<Option<Found>, Unchecked> {
        if let Err(NotRun::Error(error)) = &outcome {
            journal.note_runner_error(error);
        }
        // An experiment that could not be made must not count as one that found nothing.
        let (reason, is_needed) = match (outcome, journal.runner_error.clone()) {
            (Ok(found), None) => return Ok(found),
            (Err(NotRun::Limit(reason)), None) => (reason.into(), false),
            (Err(NotRun::Hindered(reason)), None) => (reason.into(), true),
            (_, error) => (error.unwrap_or_default(), false),
        };
        Err(Unchecked { code: self.code, reason, is_needed, can_be_waived: true })
    }
}

#[derive(Clone, Copy)]
enum Needs {
    /// Only the results of the required tests.
    Figures,
    /// The answers to thousands of blocks of its own.
    Blocks,
    /// A function that a host calls.
    Host,
}

/// A search is clean, has a finding, or was not run.
type Outcome = Result<Option<Found>, NotRun>;

/// A fault that a search found.
struct Found(String, Option<Example>);

impl Found {
    /// The text, followed by the block that shows it.
    fn shown(text: &str, example: Example) -> Self {
        Self(format!("{text}: {}", example.summary()), Some(example))
    }
}

impl From<String> for Found {
    fn from(message: String) -> Self {
        Self(message, None)
    }
}

/// Several findings of one kind as one, with the first example.
fn joined(all: impl IntoIterator<Item = impl Into<Found>>) -> Option<Found> {
    all.into_iter().map(Into::into).reduce(|a, b| Found(a.0 + "; " + &b.0, a.1.or(b.1)))
}

enum NotRun {
    /// The user's choice, or a limit of this kind of target or of this system.
    Limit(&'static str),
    /// The kernel kept the search from working, so it may hide that fault.
    Hindered(&'static str),
    /// The runner could not make the calls.
    Error(anyhow::Error),
}

impl From<anyhow::Error> for NotRun {
    fn from(error: anyhow::Error) -> Self {
        Self::Error(error)
    }
}

pub fn codes() -> impl Iterator<Item = &'static str> {
    SEARCHES.iter().map(|search| search.code)
}

/// Runs every search, and adds what they find to the report. `suspects` come from the families.
pub fn search(subject: &Subject, suspects: &[WideBlock], check: &mut Check) {
    const BRIEF: &str = "too long for a profile of under 1,000 blocks; --strict waits for it";
    let Check { options, runs, report } = check;
    let families = &report.families;
    let is_brief = options.is_brief(runs);
    let mut prober =
        Prober { runs, families, suspects, is_brief, ..Prober::new(subject, &report.tests) };
    let limit = |needs| match needs {
        _ if !options.searches => Err("--no-warnings"),
        _ if report.output_sha256.is_none() => Err("a required test did not finish"),
        Figures => Ok(()),
        _ if !subject.is_callable() => Err("a recording cannot be given other blocks"),
        Blocks if is_brief => Err(BRIEF),
        Host if subject.plugin().is_none() => Err("only for libraries, sources and objects"),
        _ => Ok(()),
    };
    if limit(Host).is_ok() {
        prober.inspect().unwrap_or_else(|error| subject.journal().note_runner_error(&error));
    }
    let searches = Vec::from_iter(SEARCHES.iter().filter(|it| (it.applies)(subject)));
    let outcomes = options.jobs.map(&searches, |_, search| {
        let prober = Prober { subject: prober.subject.with_own_journal(), ..prober.clone() };
        let outcome =
            limit(search.needs).map_err(NotRun::Limit).and_then(|()| (search.run)(&prober));
        (search.sorted(outcome, &mut prober.subject.journal()), prober.subject.clone())
    });
    outcomes.iter().for_each(|(_, copy)| subject.journal().absorb(&mut copy.journal()));
    for (search, (outcome, _)) in searches.into_iter().zip(outcomes) {
        let (found, unchecked) = outcome.map_or_else(|it| (None, Some(it)), |found| (found, None));
        match search.warning(found, &prober) {
            Some(warning) => report.warnings.push(warning),
            None => report.unchecked.extend(unchecked),
        }
    }
    // The gross errors of a corrupt kernel would pass for wraps.
    let is_corrupt = report.warnings.iter().any(|it| it.code == CORRUPT);
    report.headroom = prober.headroom.get().copied().filter(|_| !is_corrupt);
}

/// What the journal alone shows, with no search of its own.
pub fn review(subject: &Subject, tests: &[TestReport]) -> Vec<Warning> {
    let prober = Prober::new(subject, tests);
    SEARCHES.iter().filter_map(|search| search.warning(None, &prober)).collect()
}
