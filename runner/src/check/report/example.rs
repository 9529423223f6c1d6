//! One block that shows a fault.

use idct_core::WideBlock;
use serde::Serialize;

use crate::subject::Subject;

const MOST_LISTED: usize = 6;

#[derive(Debug, Serialize)]
pub struct Example {
    pub coefficients: Vec<i32>,
    pub expected: Vec<i32>,
    /// Absent if it gave no samples.
    pub actual: Option<Vec<i32>>,
    /// A shell command that prints `actual`. Absent if the block does not fail on its own.
    pub replay: Option<String>,
}

impl Example {
    /// An example of an accuracy test, with both sides clipped as the test clips them.
    pub fn against_ideal(
        subject: &Subject,
        coefficients: &WideBlock,
        actual: Option<&WideBlock>,
    ) -> Self {
        let clipped = actual.map(|samples| subject.clip(samples));
        let expected = subject.clip(&idct_core::ideal::idct_wide(coefficients));
        Self::new(subject, coefficients, &expected, clipped.as_ref(), clipped.as_ref() != actual)
    }

    pub fn new(
        subject: &Subject,
        coefficients: &WideBlock,
        expected: &WideBlock,
        actual: Option<&WideBlock>,
        is_clipped: bool,
    ) -> Self {
        let mut options = Vec::new();
        if subject.depth.bits() != 8 {
            options.extend(["--bit-depth".into(), subject.depth.bits().to_string()]);
        }
        options.extend(is_clipped.then(|| "--clip".into()));
        let values: Vec<_> = coefficients.iter().map(i32::to_string).collect();
        let replay =
            format!("echo {} | {}", values.join(" "), subject.target.command("apply", &options));
        Self {
            coefficients: coefficients.to_vec(),
            expected: expected.to_vec(),
            actual: actual.map(|samples| samples.to_vec()),
            replay: subject.is_callable().then_some(replay),
        }
    }

    /// The coefficients in a few words, such as `F[0][1] = -1477`.
    pub fn input(&self) -> String {
        let set = self.coefficients.iter().enumerate().filter(|(_, value)| **value != 0);
        let terms: Vec<_> =
            set.map(|(i, value)| format!("F[{}][{}] = {value}", i / 8, i % 8)).collect();
        match terms.len() {
            0 => "the all-zero block".into(),
            1..=MOST_LISTED => terms.join(", "),
            count => format!("a block of {count} coefficients"),
        }
    }

    /// The input and its worst sample, such as `F[0][1] = -1477 gives 255 at [0][0], not -256`.
    pub fn summary(&self) -> String {
        let Some(actual) = &self.actual else {
            return self.input();
        };
        let worst =
            (0..64).rev().max_by_key(|&i| actual[i].abs_diff(self.expected[i])).unwrap_or(0);
        format!(
            "{} gives {} at [{}][{}], not {}",
            self.input(),
            actual[worst],
            worst / 8,
            worst % 8,
            self.expected[worst]
        )
    }
}
