//! Looks for faults that the standard's tests cannot find. What it finds is a warning.
//!
//! Every input here is a legal one: its coefficients lie within the bit depth's range.

mod blocks;
mod dc_bias;
mod machine;
mod overflow;
mod sparse;
mod state;

use std::ops::ControlFlow;
use std::time::Instant;

use idct_core::{WideBlock, ideal};

use crate::diagnosis::peak;
use crate::parallel::Jobs;
use crate::report::{Example, Unchecked, Warning};
use crate::subject::{Generated, Source, Stop, Subject};

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Off,
    /// A slow IDCT gets as long for all probes as it has for one call.
    Bounded,
    Full,
}

type Probe = fn(&Prober) -> Outcome;
type Outcome = Result<Option<Found>, Halt>;

const PROBES: [(&str, Probe); 8] = [
    ("dc-bias", dc_bias::probe),
    ("sparse", sparse::probe),
    ("overflow", overflow::probe),
    ("alignment", machine::alignment),
    ("out-of-bounds", machine::out_of_bounds),
    ("state", state::probe),
    ("fp-state", machine::float_state),
    ("registers", machine::registers),
];

/// A fault that a probe found.
struct Found(String, Option<Example>);

/// Why a probe did not finish.
enum Halt {
    Unchecked(String),
    /// It crashed, hung or exited on a legal block.
    Fatal(Box<Found>),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Unchecked(stop.to_string().lines().next().unwrap_or_default().into())
    }
}

fn unchecked<T>(reason: &str) -> Result<T, Halt> {
    Err(Halt::Unchecked(reason.into()))
}

pub fn run(
    subject: &Subject,
    has_fault: bool,
    effort: Effort,
    jobs: Jobs,
) -> (Vec<Warning>, Vec<Unchecked>) {
    let deadline =
        (effort == Effort::Bounded).then(|| Instant::now() + subject.target.options.timeout());
    let prober = Prober { subject, deadline };
    // Last to first: the cheap probes must not wait for a slow IDCT's time to run out.
    let order: Vec<_> = PROBES.into_iter().rev().collect();
    let outcomes = jobs.map(&order, |_, (_, probe)| match effort {
        Effort::Off => unchecked("--no-warnings"),
        _ if has_fault => unchecked("a required test did not finish"),
        _ if !subject.is_callable() => unchecked("a recording cannot be given other blocks"),
        _ => probe(&prober),
    });
    let (mut warnings, mut skipped) = (Vec::new(), Vec::new());
    for ((code, _), outcome) in order.into_iter().zip(outcomes).rev() {
        let found = outcome.unwrap_or_else(|halt| match halt {
            Halt::Fatal(found) => Some(*found),
            Halt::Unchecked(reason) => {
                skipped.push(Unchecked { code, reason });
                None
            }
        });
        warnings.extend(found.map(|Found(message, example)| Warning {
            code,
            message,
            example,
        }));
    }
    (warnings, skipped)
}

struct Prober<'a> {
    subject: &'a Subject,
    deadline: Option<Instant>,
}

/// What the subject made of one block.
struct Response<'a> {
    index: u64,
    coefficients: &'a WideBlock,
    /// As the subject gave them.
    samples: &'a WideBlock,
    /// Not clipped.
    ideal: WideBlock,
    /// With both sides clipped.
    errors: WideBlock,
}

impl<'a> Response<'a> {
    fn new(
        subject: &Subject,
        index: u64,
        coefficients: &'a WideBlock,
        samples: &'a WideBlock,
    ) -> Self {
        let ideal = ideal::idct_wide(coefficients);
        let mut errors = [0; 64];
        if ideal != *samples {
            let (expected, actual) = (subject.clip(&ideal), subject.clip(samples));
            errors = std::array::from_fn(|i| actual[i] - expected[i]);
        }
        Self {
            index,
            coefficients,
            samples,
            ideal,
            errors,
        }
    }

    fn peak(&self) -> i32 {
        peak(&self.errors)
    }

    fn ideal_is_within(&self, low: i32, high: i32) -> bool {
        self.ideal
            .iter()
            .fold(true, |all, sample| all & (low..=high).contains(sample))
    }

    /// The errors, less those that only round an exact half the other way.
    fn faults(&self) -> WideBlock {
        if self.errors == [0; 64] {
            return self.errors;
        }
        let real = ideal::idct_real(self.coefficients);
        std::array::from_fn(|i| {
            if (f64::from(self.samples[i]) - real[i]).abs() < 0.5 + 1e-6 {
                0
            } else {
                self.errors[i]
            }
        })
    }
}

impl Prober<'_> {
    fn check_time(&self) -> Result<(), Halt> {
        match self.deadline {
            Some(deadline) if Instant::now() > deadline => {
                unchecked("the IDCT is too slow; --strict waits for it")
            }
            _ => Ok(()),
        }
    }

    /// Shows `visit` the response to each block of `source`, from one fresh instance.
    fn scan(&self, source: &dyn Source, mut visit: impl FnMut(&Response)) -> Result<(), Halt> {
        self.check_time()?;
        let streamed = self.subject.stream(source, |first, coefficients, samples| {
            for ((index, input), output) in (first..).zip(coefficients.iter()).zip(samples) {
                visit(&Response::new(self.subject, index, input, output));
            }
            if self.check_time().is_ok() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        match streamed {
            Ok(Some(_)) => Ok(()),
            Ok(None) => self.check_time(),
            Err(Stop::Fault(fault)) => {
                let example = self.subject.native().map(|_| {
                    Example::against_ideal(self.subject, &source.block(fault.block), None)
                });
                let input = example
                    .as_ref()
                    .map_or(String::new(), |example| format!(": {}", example.input()));
                Err(Halt::Fatal(Box::new(Found(
                    format!("on legal input, it {}{input}", fault.ending),
                    example,
                ))))
            }
            Err(error) => Err(error.into()),
        }
    }

    /// An IDCT that is wrong everywhere would trip every accuracy probe for the wrong reason.
    fn require_ordinary_accuracy(&self) -> Result<(), Halt> {
        let mut worst = 0;
        let dense = Generated(32, |index| blocks::dense(index, self.subject.depth));
        self.scan(&dense, |response| worst = worst.max(response.peak()))?;
        if worst > 2 {
            unchecked("it is wrong on ordinary blocks")
        } else {
            Ok(())
        }
    }
}

/// Leaves a crash to the probe that it says most about.
fn not_fatal(halt: Halt) -> Halt {
    match halt {
        Halt::Fatal(found) => Halt::Unchecked(found.0),
        other => other,
    }
}
