//! One run in the report.

use idct_core::annex_w::LongWidth;
use idct_core::conformance::{
    Exactness, Finding, Kind, QuantisedError, Run, Statistic, Statistics, View,
};
use serde::{Serialize, Serializer};

use super::Verdict;
use crate::subject::{KernelFault, WrongPixels};

#[derive(Debug, Serialize)]
pub struct TestReport {
    /// Such as `main random (256,255) +`.
    pub name: String,
    pub part: String,
    pub kind: &'static str,
    #[serde(flatten)]
    pub set: Option<Set>,
    pub blocks: u64,
    pub verdict: Verdict,
    /// Empty unless the run was completed.
    pub metrics: Figures,
    pub limits: Figures,
    /// The names of the statistics above their limits.
    pub exceeded: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bit_exactness: Option<BitExactness>,
    /// The figure that T.83 limits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantised_error: Option<Limited>,
    /// Pixels that no samples explain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flaw: Option<WrongPixels>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<KernelFault>,
    /// For maps of each position.
    #[serde(skip)]
    pub statistics: Option<Box<Statistics>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Set {
    pub low: u32,
    pub high: u32,
    pub sign: i8,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Limited {
    pub peak: u32,
    pub limit: u32,
}

impl Limited {
    pub fn is_exceeded(self) -> bool {
        self.peak > self.limit
    }
}

impl TestReport {
    pub fn skipped(run: &Run, view: View) -> Self {
        let limits = view.limits(run.limits());
        Self {
            name: run.to_string(),
            part: run.part().into(),
            kind: run.kind().name(),
            set: if let Kind::Random { low, high, sign } = run.kind() {
                Some(Set { low, high, sign })
            } else {
                None
            },
            blocks: run.blocks(),
            verdict: Verdict::Skipped,
            metrics: Figures::default(),
            limits: Figures(Statistic::ALL.map(|statistic| limits.get(statistic))),
            exceeded: Vec::new(),
            bit_exactness: None,
            quantised_error: None,
            flaw: None,
            fault: None,
            statistics: None,
        }
    }

    pub fn record_fault(&mut self, fault: KernelFault) {
        (self.verdict, self.fault) = (Verdict::Fail, Some(fault));
    }

    pub fn record(&mut self, finding: &Finding, flaw: Option<WrongPixels>, view: View) {
        self.verdict = match (finding.passed() && flaw.is_none(), view) {
            (false, _) => Verdict::Fail,
            (true, View::Put) => Verdict::Incomplete,
            (true, _) => Verdict::Pass,
        };
        self.flaw = flaw;
        if let Finding::Accuracy(statistics, _) | Finding::Jpeg(statistics, _) = finding {
            self.metrics =
                Figures(Statistic::ALL.map(|statistic| Some(statistics.figure(statistic))));
            self.statistics = Some(statistics.clone());
        }
        if let Finding::Accuracy(statistics, limits) = finding {
            self.exceeded = statistics.exceeded(limits).into_iter().map(Statistic::name).collect();
        }
        if let Finding::Jpeg(_, error) = finding {
            self.quantised_error = Some(Limited { peak: error.peak, limit: QuantisedError::LIMIT });
        }
        if let Finding::Exactness(exactness) = finding {
            self.bit_exactness = Some(BitExactness::new(exactness));
        }
    }

    pub fn exceeds(&self, statistic: Statistic) -> bool {
        self.exceeded.contains(&statistic.name())
    }

    /// The figure in a few digits, but enough of them to show on which side of its limit it lies.
    pub fn shown(&self, statistic: Statistic) -> Option<String> {
        let figure = self.metrics.get(statistic)?;
        let least = match statistic {
            _ if figure.fract() == 0.0 => 0,
            _ if figure >= 10.0 => 1,
            Statistic::Ome => 5,
            _ => 4,
        };
        let is_honest = |text: &String| {
            self.limits.get(statistic).is_none_or(|limit| {
                text.parse().is_ok_and(|shown: f64| (shown > limit) == self.exceeds(statistic))
            })
        };
        Some(
            (least..16)
                .map(|decimals| format!("{figure:.decimals$}"))
                .find(is_honest)
                .unwrap_or(figure.to_string()),
        )
    }

    /// Why it failed, in one line.
    pub fn complaint(&self) -> Option<String> {
        if self.verdict != Verdict::Fail {
            return None;
        }
        let above = Statistic::ALL
            .into_iter()
            .filter(|&statistic| self.exceeds(statistic))
            .filter_map(|statistic| {
                Some(format!(
                    "{} {} > {}",
                    statistic.name().to_uppercase(),
                    self.shown(statistic)?,
                    self.limits.get(statistic)?
                ))
            });
        let others = self
            .fault
            .iter()
            .map(|fault| fault.message.clone())
            .chain(self.bit_exactness.iter().map(BitExactness::describe))
            .chain(self.quantised_error.filter(|error| error.is_exceeded()).map(|error| {
                format!("a quantised coefficient is off by {} > {}", error.peak, error.limit)
            }))
            .chain(
                self.flaw.iter().map(|flaw| format!("in block {} {}", flaw.block, flaw.message)),
            );
        Some(above.chain(others).collect::<Vec<_>>().join(", "))
    }
}

/// A value for some of the five statistics. It serialises as an object with their names as keys.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Figures([Option<f64>; 5]);

impl Figures {
    pub fn get(&self, statistic: Statistic) -> Option<f64> {
        self.0[statistic as usize]
    }
}

impl Serialize for Figures {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // Shell scripts compare `1` as an integer, but not `1.0`.
        let number = |value: f64| {
            if value.fract() == 0.0 { serde_json::Value::from(value as u64) } else { value.into() }
        };
        serializer.collect_map(
            Statistic::ALL
                .into_iter()
                .filter_map(|statistic| Some((statistic.name(), number(self.get(statistic)?)))),
        )
    }
}

#[derive(Debug, Serialize)]
pub struct BitExactness {
    /// The edition that the profile asks for.
    pub reference: &'static str,
    /// The first block that rules out both widths of `long`.
    pub first_difference: Option<u64>,
    /// The edition that it equals on every block, which may be the other one.
    pub matches: Option<&'static str>,
    /// The width of `long` with which it does.
    pub long_bits: Option<u8>,
}

impl BitExactness {
    fn new(exactness: &Exactness) -> Self {
        let ((closest, first_difference), matched) = (exactness.closest(), exactness.matched());
        Self {
            reference: closest.edition.algorithm().name(),
            first_difference,
            matches: matched.map(|variant| variant.edition.algorithm().name()),
            long_bits: matched.map(
                |variant| {
                    if variant.long == LongWidth::Bits32 { 32 } else { 64 }
                },
            ),
        }
    }

    pub fn describe(&self) -> String {
        let differs = self
            .first_difference
            .map(|block| format!("differs from {} at block {block}", self.reference));
        let equals = self
            .matches
            .zip(self.long_bits)
            .map(|(name, bits)| format!("equals {name} with a {bits}-bit long"));
        differs.into_iter().chain(equals).collect::<Vec<_>>().join(", but ")
    }
}
