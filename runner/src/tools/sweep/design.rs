//! One multiplier's verdict, and how near it is to a limit.

use anyhow::Result;
use idct_core::conformance::{Judge, Run, Statistic, View};
use idct_core::matrix::{Multiplier, Rounding};
use serde::Serialize;

use crate::check::report::{TestReport, Verdict};
use crate::subject::Source;
use crate::subject::builtin::{MATRIX, in_16_bits};

const BATCH: usize = 128;

#[derive(Clone, Serialize)]
pub struct Design {
    pub c: u32,
    pub b: u32,
    pub rounding: &'static str,
    /// Its name for `check`.
    pub target: String,
    /// c times b: the size of the multiplier's array.
    pub cost: u32,
    pub verdict: Verdict,
    /// The share of the tightest limit that is unused; negative beyond it.
    pub margin: Option<f64>,
    pub tightest: Option<Tightest>,
}

/// The figure that is largest against its limit.
#[derive(Clone, Serialize)]
pub struct Tightest {
    pub test: String,
    pub statistic: &'static str,
    pub figure: f64,
    pub limit: f64,
    #[serde(skip)]
    pub shown: String,
}

impl Design {
    /// Parts after one that fails are not run.
    pub fn judge(c: u32, b: u32, rounding: Rounding, runs: &[Run]) -> Result<Self> {
        let multiplier = Multiplier::new(c, b, rounding)?;
        let mut tests = Vec::new();
        let mut verdict = Verdict::Pass;
        for part in runs.chunk_by(|a, b| a.part() == b.part()) {
            tests.extend(part.iter().map(|run| test(&multiplier, run)));
            verdict = Verdict::of_all(tests.iter().map(|test| test.verdict));
            if verdict != Verdict::Pass {
                break;
            }
        }
        let figures = tests.iter().flat_map(|test| Statistic::ALL.map(|it| Tightest::of(test, it)));
        let tightest = figures.flatten().min_by(|a, b| a.margin().total_cmp(&b.margin()));
        let rounding = rounding.name();
        Ok(Self {
            c,
            b,
            rounding,
            target: format!("builtin:{MATRIX},c={c},b={b},rounding={rounding}"),
            cost: c * b,
            verdict,
            margin: tightest.as_ref().map(Tightest::margin).filter(|margin| margin.is_finite()),
            tightest,
        })
    }

    pub fn passes(&self) -> bool {
        self.verdict == Verdict::Pass
    }
}

impl Tightest {
    fn of(test: &TestReport, statistic: Statistic) -> Option<Self> {
        let (figure, limit) = (test.metrics.get(statistic)?, test.limits.get(statistic)?);
        // Every design has a peak error of 1, on the limit, so that would hide the other margins.
        let has_margin = statistic != Statistic::Pae && limit > 0.0;
        (has_margin || test.exceeds(statistic)).then_some(Self {
            test: test.name.clone(),
            statistic: statistic.name(),
            figure,
            limit,
            shown: test.shown(statistic)?,
        })
    }

    fn margin(&self) -> f64 {
        1.0 - self.figure / self.limit
    }
}

fn test(multiplier: &Multiplier, run: &Run) -> TestReport {
    let mut judge = Judge::new(run, View::Full);
    let mut blocks = Vec::new();
    for first in (0..run.blocks()).step_by(BATCH) {
        run.load(first, BATCH as u64, &mut blocks);
        let mut samples = blocks.clone();
        in_16_bits(&mut samples, |few| few.iter_mut().for_each(|block| multiplier.idct(block)));
        judge.add(&mut blocks, &samples);
    }
    let mut test = TestReport::skipped(run, View::Full);
    test.record(judge.finish(), [0; 32], View::Full);
    test
}
