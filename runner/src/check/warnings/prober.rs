//! Puts a probe's blocks through the subject, within a time limit.

use std::ops::ControlFlow;
use std::time::Instant;

use idct_core::{WideBlock, ideal};

use super::{Halt, blocks, unchecked};
use crate::check::diagnosis::peak;
use crate::check::report::{Example, Warning};
use crate::subject::{Fault, FaultKind, Generated, Source, Stop, Subject};

pub struct Prober<'a> {
    pub subject: &'a Subject,
    pub code: &'static str,
    pub deadline: Option<Instant>,
}

impl Prober<'_> {
    pub fn check_time(&self) -> Result<(), Halt> {
        match self.deadline {
            Some(deadline) if Instant::now() > deadline => {
                unchecked("the IDCT is too slow; --strict waits for it")
            }
            _ => Ok(()),
        }
    }

    /// Shows `visit` the response to each block of `source`, from one fresh instance.
    pub fn scan(&self, source: &dyn Source, mut visit: impl FnMut(&Response)) -> Result<(), Halt> {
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
            Err(Stop::Fault(fault)) => Err(self.fatal(&fault, source)),
            Err(Stop::Error(error)) => Err(error.into()),
        }
    }

    /// The warning for a fault. The block, not the probe that met it, decides its code.
    pub fn fatal(&self, fault: &Fault, source: &dyn Source) -> Halt {
        let message = format!("on legal input, it {}", fault.ending);
        // Where a filter failed is not known exactly.
        if self.subject.native().is_none() {
            return Halt::Fatal(Box::new(Warning {
                code: self.code,
                message,
                example: None,
                allowed: false,
            }));
        }
        let block = source.block(fault.block);
        let mut example = Example::against_ideal(self.subject, &block, None);
        let is_harmless_alone =
            fault.kind != FaultKind::Hang && self.subject.transform(&[block]).is_ok();
        let is_in_range = ideal::idct_wide(&block)
            .iter()
            .all(|sample| self.subject.depth.samples().contains(sample));
        let (code, remark) = match (is_harmless_alone, is_in_range) {
            (true, _) => ("state", ", but only after earlier calls"),
            (_, true) => ("sparse", ""),
            _ => ("overflow", ""),
        };
        example.replay = example.replay.filter(|_| !is_harmless_alone);
        Halt::Fatal(Box::new(Warning {
            allowed: false,
            code,
            message: format!("{message}: {}{remark}", example.input()),
            example: Some(example),
        }))
    }

    /// An IDCT that is wrong everywhere would trip every accuracy probe for the wrong reason.
    pub fn require_ordinary_accuracy(&self) -> Result<(), Halt> {
        let mut worst = 0;
        let dense = Generated(32, |index| blocks::dense(index, self.subject.depth));
        self.scan(&dense, |response| worst = worst.max(response.peak()))?;
        if worst > 2 { unchecked("it is wrong on ordinary blocks") } else { Ok(()) }
    }
}

/// What the subject made of one block.
pub struct Response<'a> {
    pub index: u64,
    pub coefficients: &'a WideBlock,
    /// As the subject gave them.
    pub samples: &'a WideBlock,
    /// Not clipped.
    pub ideal: WideBlock,
    /// With both sides clipped.
    pub errors: WideBlock,
}

impl<'a> Response<'a> {
    pub fn new(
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
        Self { index, coefficients, samples, ideal, errors }
    }

    pub fn peak(&self) -> i32 {
        peak(&self.errors)
    }

    pub fn ideal_is_within(&self, low: i32, high: i32) -> bool {
        self.ideal.iter().fold(true, |all, sample| all & (low..=high).contains(sample))
    }

    /// The errors, less those that only round an exact half the other way.
    pub fn faults(&self) -> WideBlock {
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
