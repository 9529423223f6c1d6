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

use idct_core::conformance::Run;

use super::blocks;
use super::families::Findings;
use super::options::CheckOptions;
use super::report::{Example, TestReport, Unchecked, Warning};
use crate::subject::Subject;
use prober::Prober;

const SEARCHES: [&Search; 16] = [
    &crash::SEARCH,
    &corrupt::SEARCH,
    &sanitizer::SEARCH,
    &accuracy::SEARCH,
    &dc_bias::SEARCH,
    &sparse::SEARCH,
    &overflow::SEARCH,
    &alignment::SEARCH,
    &out_of_bounds::SEARCH,
    &state::SEARCH,
    &float_state::SEARCH,
    &registers::SEARCH,
    &stack::SEARCH,
    &stride::SEARCH,
    &input::SEARCH,
    &threads::SEARCH,
];

pub const OVERFLOW: &str = overflow::SEARCH.code;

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

impl Search {
    const fn warning(code: &'static str, needs: Needs) -> Self {
        Self {
            code,
            is_defect: false,
            applies: |_| true,
            needs,
            run: |_| Ok(None),
            review: |_| None,
        }
    }

    const fn defect(code: &'static str, needs: Needs) -> Self {
        Self { is_defect: true, ..Self::warning(code, needs) }
    }
}

#[derive(Clone, Copy, PartialEq)]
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

fn joined(complaints: impl IntoIterator<Item = String>) -> Option<Found> {
    let complaints: Vec<_> = complaints.into_iter().collect();
    (!complaints.is_empty()).then(|| Found(complaints.join("; "), None))
}

pub fn codes() -> impl Iterator<Item = &'static str> {
    SEARCHES.iter().map(|search| search.code)
}

#[derive(Default)]
pub struct Searched {
    pub warnings: Vec<Warning>,
    pub unchecked: Vec<Unchecked>,
    pub headroom: Option<u32>,
}

/// Runs every search. All that they meet on the way goes into the subject's journal.
pub fn search(
    subject: &Subject,
    runs: &[Run],
    tests: &[TestReport],
    findings: &Findings,
    options: &CheckOptions,
) -> Searched {
    let mut prober = Prober::new(subject, runs, tests, findings, options.is_brief(runs));
    let limit = |needs, is_brief| match needs {
        _ if !options.searches => Some("--no-warnings"),
        _ if tests.iter().any(|test| test.fault.is_some()) => {
            Some("a required test did not finish")
        }
        Needs::Blocks | Needs::Host if !subject.is_callable() => {
            Some("a recording cannot be given other blocks")
        }
        Needs::Blocks if is_brief => {
            Some("too long for a profile of under 1,000 blocks; --strict waits for it")
        }
        Needs::Host if subject.native().is_none() => {
            Some("only for libraries, sources and objects")
        }
        _ => None,
    };
    if limit(Needs::Host, false).is_none() {
        prober.inspect().unwrap_or_else(|error| subject.journal().note_runner_error(&error));
    }
    let searches = Vec::from_iter(SEARCHES.into_iter().filter(|it| (it.applies)(subject)));
    let outcomes = options.jobs.map(&searches, |_, search| {
        let prober = Prober { subject: prober.subject.with_own_journal(), ..prober.clone() };
        let outcome = limit(search.needs, prober.is_brief)
            .map_or_else(|| (search.run)(&prober), |reason| Err(NotRun::Limit(reason)));
        if let Err(NotRun::Error(error)) = &outcome {
            prober.subject.journal().note_runner_error(error);
        }
        // An experiment that could not be made must not count as one that found nothing.
        let error = prober.subject.journal().runner_error.clone();
        (outcome, error, prober.subject)
    });
    outcomes.iter().for_each(|(.., copy)| subject.journal().absorb(&mut copy.journal()));

    let mut searched = Searched::default();
    for (search, (outcome, error, _)) in searches.into_iter().zip(outcomes) {
        let code = search.code;
        let (found, not_run) = match (outcome, error) {
            (_, Some(reason)) => (None, Some((reason, false))),
            (Ok(found), _) => (found, None),
            (Err(NotRun::Limit(reason)), _) => (None, Some((reason.into(), false))),
            (Err(NotRun::Hindered(reason)), _) => (None, Some((reason.into(), true))),
            (Err(NotRun::Error(_)), None) => unreachable!("the journal has the error"),
        };
        match warning(search, found, &prober) {
            Some(warning) => searched.warnings.push(warning),
            None => searched.unchecked.extend(not_run.map(|(reason, is_needed)| Unchecked {
                code,
                reason,
                is_needed,
            })),
        }
    }
    // The gross errors of a corrupt kernel would pass for wraps.
    let is_corrupt = searched.warnings.iter().any(|it| it.code == corrupt::SEARCH.code);
    searched.headroom = prober.headroom.get().copied().filter(|_| !is_corrupt);
    searched
}

/// What the journal alone shows, with no search of its own.
pub fn review(subject: &Subject, runs: &[Run], tests: &[TestReport]) -> Vec<Warning> {
    let findings = Findings::default();
    let prober = Prober::new(subject, runs, tests, &findings, false);
    SEARCHES.iter().filter_map(|search| warning(search, None, &prober)).collect()
}

/// What a search found, together with what the journal shows of that kind.
fn warning(search: &Search, found: Option<Found>, prober: &Prober) -> Option<Warning> {
    let all = [(search.review)(prober), found].into_iter().flatten();
    let Found(message, example) =
        all.reduce(|first, second| Found(first.0 + "; " + &second.0, first.1.or(second.1)))?;
    Some(Warning { code: search.code, defect: search.is_defect, message, example, allowed: false })
}
