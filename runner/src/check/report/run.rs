//! One run in the report.

use idct_core::annex_w::LongWidth;
use idct_core::conformance::{
    Exactness, Finding, Kind, QuantisedError, Run, Statistic, Statistics, View,
};
use serde::{Serialize, Serializer};

use super::Verdict;
use crate::formats::baseline::BitExactness;
use crate::subject::{KernelFault, WrongPixels};

#[derive(Default, Serialize)]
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
    /// What the run showed, and the digest of its output, if it was completed.
    #[serde(skip)]
    pub completed: Option<(Finding, [u8; 32])>,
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

impl TestReport {
    pub fn skipped(run: &Run, view: View) -> Self {
        let limits = view.limits(run.limits());
        Self {
            name: run.to_string(),
            part: run.part().into(),
            kind: run.kind().name(),
            set: match run.kind() {
                Kind::Random { low, high, sign } => Some(Set { low, high, sign }),
                _ => None,
            },
            blocks: run.blocks(),
            limits: Figures(Statistic::ALL.map(|statistic| limits.get(statistic))),
            ..Self::default()
        }
    }

    pub fn record(&mut self, finding: Finding, digest: [u8; 32], view: View) {
        self.verdict = match (finding.passed() && self.flaw.is_none(), view) {
            (false, _) => Verdict::Fail,
            (true, View::Put) => Verdict::Incomplete,
            (true, _) => Verdict::Pass,
        };
        match &finding {
            Finding::Accuracy(statistics, limits) => {
                self.exceeded.extend(statistics.exceeded(limits).into_iter().map(Statistic::name));
            }
            Finding::Jpeg(_, QuantisedError { peak, .. }) => {
                self.quantised_error = Some(Limited { peak: *peak, limit: QuantisedError::LIMIT });
            }
            Finding::Exactness(exactness) => self.bit_exactness = Some(bit_exactness(exactness)),
            _ => {}
        }
        self.completed = Some((finding, digest));
        self.metrics = Figures(Statistic::ALL.map(|it| Some(self.statistics()?.figure(it))));
    }

    pub fn statistics(&self) -> Option<&Statistics> {
        match &self.completed.as_ref()?.0 {
            Finding::Accuracy(statistics, _) | Finding::Jpeg(statistics, _) => Some(statistics),
            _ => None,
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
        let honest = (least..16).map(|decimals| format!("{figure:.decimals$}")).find(is_honest);
        Some(honest.unwrap_or(figure.to_string()))
    }

    /// What stands in place of its figures.
    pub fn remark(&self) -> Option<String> {
        let Some(BitExactness { reference, first_difference, matches, long_bits }) =
            &self.bit_exactness
        else {
            return self.fault.as_ref().map(|fault| fault.message.clone());
        };
        let differs = first_difference.map(|at| format!("differs from {reference} at block {at}"));
        let equals = matches.as_ref().zip(*long_bits);
        let equals = equals.map(|(name, bits)| format!("equals {name} with a {bits}-bit long"));
        Some(Vec::from_iter(differs.into_iter().chain(equals)).join(", but "))
    }

    /// Why it failed, in one line.
    pub fn complaint(&self) -> String {
        let above = Statistic::ALL.into_iter().filter(|it| self.exceeds(*it)).filter_map(|it| {
            let shown = self.shown(it)?;
            let limit = self.limits.get(it)?;
            Some(format!("{} {shown} > {limit}", it.name().to_uppercase()))
        });
        let quantised = self.quantised_error.filter(|error| error.peak > error.limit);
        let quantised = quantised
            .map(|it| format!("a quantised coefficient is off by {} > {}", it.peak, it.limit));
        let flaw = self.flaw.iter().map(|flaw| format!("in block {} {}", flaw.block, flaw.message));
        Vec::from_iter(above.chain(self.remark()).chain(quantised).chain(flaw)).join(", ")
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
        let entry = |statistic: &Statistic| Some((statistic.name(), number(self.get(*statistic)?)));
        serializer.collect_map(Statistic::ALL.iter().filter_map(entry))
    }
}

fn bit_exactness(exactness: &Exactness) -> BitExactness {
    let ((closest, first_difference), matched) = (exactness.closest(), exactness.matched());
    BitExactness {
        reference: closest.edition.algorithm().name().into(),
        first_difference,
        matches: matched.map(|variant| variant.edition.algorithm().name().into()),
        long_bits: matched.map(|it| if it.long == LongWidth::Bits32 { 32 } else { 64 }),
    }
}
