//! Looks for faults that the standard's tests cannot find. What it finds is a warning.
//!
//! Every input here is a legal one, and every search is of a fixed size.

mod accidents;
mod accuracy;
mod alignment;
mod dc_bias;
mod float_state;
mod input;
mod inspection;
mod out_of_bounds;
mod overflow;
mod prober;
mod race;
mod registers;
mod sparse;
mod stack;
mod state;
mod stride;
mod threads;

use idct_core::conformance::Run;

use super::blocks;
use super::certify::Settings;
use super::report::{Example, FamilyFault, FamilyReport, TestReport, Unchecked, Warning};
use crate::subject::Subject;
use prober::{Prober, Response};

const SEARCHES: [&Search; 13] = [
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

impl Effort {
    /// Whether the IDCT is taken to be very slow.
    pub fn is_brief(self, runs: &[Run]) -> bool {
        self != Self::Full && runs.iter().map(Run::blocks).sum::<u64>() < BRIEF_PROFILE
    }
}

type Outcome = Result<Option<Found>, Halt>;

/// A fault that a search found.
struct Found(String, Option<Example>);

/// Why a search did not finish. A crash or a hang is in the subject's journal as well.
enum Halt {
    /// The search does not work on this subject, for this reason.
    Unchecked(String),
    /// The same call gave different samples, so no change of them shows anything.
    Unrepeatable,
    /// The subject could not be reached.
    Broken(anyhow::Error),
}

impl From<anyhow::Error> for Halt {
    fn from(error: anyhow::Error) -> Self {
        Self::Broken(error)
    }
}

fn unchecked<T>(reason: &str) -> Result<T, Halt> {
    Err(Halt::Unchecked(reason.into()))
}

fn found(complaints: impl IntoIterator<Item = String>) -> Outcome {
    let complaints: Vec<_> = complaints.into_iter().collect();
    Ok((!complaints.is_empty()).then(|| Found(complaints.join("; "), None)))
}

pub fn codes() -> impl Iterator<Item = &'static str> {
    SEARCHES.iter().map(|search| search.code)
}

#[derive(Default)]
pub struct Searched {
    pub warnings: Vec<Warning>,
    pub unchecked: Vec<Unchecked>,
    pub headroom: Option<u32>,
    pub breakdown: Option<String>,
}

/// `explaining` is the subject as the families and a failure's diagnosis left it. All that was
/// printed goes into the journal of `subject`.
pub fn run(
    subject: &Subject,
    explaining: &Subject,
    runs: &[Run],
    tests: &[TestReport],
    families: &[FamilyReport],
    settings: &Settings,
) -> Searched {
    let has_fault = tests.iter().any(|test| test.fault.is_some());
    let is_brief = settings.effort.is_brief(runs);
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

    let mut searched = Searched::default();
    let (mut crashes, mut unrepeatable) = (Vec::new(), Vec::new());
    // The diagnosis of a crash repeats it on purpose.
    if !has_fault {
        subject.journal().append_output(&explaining.journal());
    }
    for (Search { code, .. }, (outcome, accidents, apart, headroom)) in
        searches.into_iter().zip(outcomes)
    {
        subject.journal().append_output(&apart.journal());
        searched.headroom = searched.headroom.or(headroom);
        if let Err(Halt::Broken(error)) = &outcome {
            apart.journal().note_breakdown(error);
        }
        // An experiment that could not be made must not count as one that found nothing.
        if let Some(reason) = apart.journal().breakdown.take() {
            searched.breakdown.get_or_insert(reason.clone());
            searched.unchecked.push(Unchecked { code, reason });
            crashes.extend(accidents);
            continue;
        }
        match outcome {
            Ok(Some(Found(message, example))) => {
                searched.warnings.push(Warning::new(code, message, example))
            }
            Ok(None) if accidents.is_empty() => {}
            Ok(None) => {
                searched.unchecked.push(Unchecked { code, reason: prober::DID_NOT_SURVIVE.into() })
            }
            Err(Halt::Unchecked(reason)) => searched.unchecked.push(Unchecked { code, reason }),
            Err(Halt::Unrepeatable) => unrepeatable.push(*code),
            Err(Halt::Broken(_)) => {}
        }
        crashes.extend(accidents);
    }
    if !has_fault && settings.effort != Effort::Off {
        crashes.extend(accidents::warnings(explaining, sparse::SEARCH.code));
    }
    searched.warnings.extend(accidents::without_repeats(crashes));
    let is_unrepeatable = |family: &FamilyReport| {
        family.is_in_range && family.fault == Some(FamilyFault::Unrepeatable)
    };
    let is_any_unrepeatable =
        settings.effort != Effort::Off && families.iter().any(is_unrepeatable);
    explain_unrepeatable(&mut searched.warnings, unrepeatable, is_any_unrepeatable);
    searched.warnings.sort_by_key(|warning| codes().position(|code| code == warning.code));
    let warnings = &searched.warnings;
    searched
        .unchecked
        .retain(|unchecked| warnings.iter().all(|warning| warning.code != unchecked.code));
    searched
}

/// Output that is not repeatable is always a warning. `hindered` are the searches that it stopped.
fn explain_unrepeatable(
    warnings: &mut Vec<Warning>,
    mut hindered: Vec<&'static str>,
    is_family_unrepeatable: bool,
) {
    let place = |warnings: &[Warning], search: Search| {
        warnings.iter().position(|warning| warning.code == search.code)
    };
    // A second thread has another stack, which would look like shared memory.
    if let (Some(_), Some(at)) = (place(warnings, stack::SEARCH), place(warnings, threads::SEARCH))
    {
        hindered.push(warnings.remove(at).code);
    }
    if hindered.is_empty() && !is_family_unrepeatable {
        return;
    }
    let at =
        place(warnings, stack::SEARCH).or(place(warnings, state::SEARCH)).unwrap_or_else(|| {
            let message = "its output is not repeatable: the same block gives different samples";
            warnings.push(Warning::new(state::SEARCH.code, message.into(), None));
            warnings.len() - 1
        });
    if !hindered.is_empty() {
        warnings[at].message += &format!(". That hides other faults ({})", hindered.join(", "));
    }
}
