//! Looks for faults that the standard's tests cannot find. What it finds is a warning.
//!
//! Every input here is a legal one, and every search is of a fixed size.

mod accidents;
mod accuracy;
mod alignment;
mod blocks;
mod dc_bias;
mod float_state;
mod input;
mod inspection;
mod out_of_bounds;
mod overflow;
mod prober;
mod registers;
mod sparse;
mod state;
mod stride;
mod threads;

use idct_core::conformance::Run;

use super::certify::Settings;
use super::report::{Example, TestReport, Unchecked, Warning};
use crate::subject::Subject;
use prober::{Prober, Response};

const SEARCHES: [&Search; 12] = [
    &accuracy::SEARCH,
    &dc_bias::SEARCH,
    &sparse::SEARCH,
    &overflow::SEARCH,
    &alignment::SEARCH,
    &out_of_bounds::SEARCH,
    &state::SEARCH,
    &float_state::SEARCH,
    &registers::SEARCH,
    &stride::SEARCH,
    &input::SEARCH,
    &threads::SEARCH,
];

/// A profile with fewer blocks than this is taken as a sign of a very slow IDCT.
const BRIEF_PROFILE: u64 = 1000;

/// One kind of warning.
struct Search {
    code: &'static str,
    /// Whether such a fault is possible at all. If not, the report does not mention it.
    applies: fn(&Subject) -> bool,
    needs: Needs,
    run: fn(&Prober) -> Outcome,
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

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Off,
    /// The long searches are left out after a brief profile.
    Bounded,
    Full,
}

type Outcome = Result<Option<Found>, Halt>;

/// A fault that a search found.
struct Found(String, Option<Example>);

/// Why a search did not finish. A crash or a hang is in the subject's journal as well.
struct Halt(String);

impl From<anyhow::Error> for Halt {
    fn from(error: anyhow::Error) -> Self {
        Self(format!("{error:#}").lines().next().unwrap_or_default().into())
    }
}

fn unchecked<T>(reason: &str) -> Result<T, Halt> {
    Err(Halt(reason.into()))
}

fn found(complaints: impl IntoIterator<Item = String>) -> Outcome {
    let complaints: Vec<_> = complaints.into_iter().collect();
    Ok((!complaints.is_empty()).then(|| Found(complaints.join("; "), None)))
}

pub fn codes() -> impl Iterator<Item = &'static str> {
    SEARCHES.iter().map(|search| search.code)
}

pub struct Searched {
    pub warnings: Vec<Warning>,
    pub unchecked: Vec<Unchecked>,
    pub headroom: Option<u32>,
}

/// `explaining` is the subject as a failure's diagnosis left it. All that was printed goes into the
/// journal of `subject`.
pub fn run(
    subject: &Subject,
    explaining: &Subject,
    runs: &[Run],
    tests: &[TestReport],
    settings: &Settings,
) -> Searched {
    let has_fault = tests.iter().any(|test| test.fault.is_some());
    let is_brief = settings.effort == Effort::Bounded
        && runs.iter().map(Run::blocks).sum::<u64>() < BRIEF_PROFILE;
    let searches: Vec<_> =
        SEARCHES.into_iter().filter(|search| (search.applies)(subject)).collect();
    let outcomes = settings.jobs.map(&searches, |_, search| {
        let prober = Prober::new(subject.unquantised().apart(), runs, tests, is_brief);
        let outcome = match search.needs {
            _ if settings.effort == Effort::Off => unchecked("--no-warnings"),
            _ if has_fault => unchecked("a required test did not finish"),
            Needs::Blocks | Needs::Host if !subject.is_callable() => {
                unchecked("a recording cannot be given other blocks")
            }
            Needs::Blocks if is_brief => {
                unchecked("too long for a profile of under 1,000 blocks; --strict waits for it")
            }
            Needs::Host if subject.native().is_none() => {
                unchecked("only for libraries, sources and objects")
            }
            _ => (search.run)(&prober),
        };
        (
            outcome,
            accidents::warnings(&prober.subject, search.code),
            prober.subject,
            prober.headroom.get(),
        )
    });

    let mut searched = Searched { warnings: Vec::new(), unchecked: Vec::new(), headroom: None };
    let mut crashes = Vec::new();
    // The diagnosis of a crash repeats it on purpose.
    if !has_fault {
        subject.journal().append_output(&explaining.journal());
    }
    for (Search { code, .. }, (outcome, accidents, apart, headroom)) in
        searches.into_iter().zip(outcomes)
    {
        subject.journal().append_output(&apart.journal());
        searched.headroom = searched.headroom.or(headroom);
        match outcome {
            Ok(Some(Found(message, example))) => {
                searched.warnings.push(Warning::new(code, message, example))
            }
            Ok(None) if accidents.is_empty() => {}
            Ok(None) => {
                searched.unchecked.push(Unchecked { code, reason: prober::DID_NOT_SURVIVE.into() })
            }
            Err(Halt(reason)) => searched.unchecked.push(Unchecked { code, reason }),
        }
        crashes.extend(accidents);
    }
    if !has_fault && settings.effort != Effort::Off {
        crashes.extend(accidents::warnings(explaining, sparse::SEARCH.code));
    }
    searched.warnings.extend(accidents::without_repeats(crashes));
    searched.warnings.sort_by_key(|warning| codes().position(|code| code == warning.code));
    let warnings = &searched.warnings;
    searched
        .unchecked
        .retain(|unchecked| warnings.iter().all(|warning| warning.code != unchecked.code));
    searched
}
