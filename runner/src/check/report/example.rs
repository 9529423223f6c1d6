//! One block that shows a fault.

use idct_core::WideBlock;
use idct_core::conformance::Reference;
use serde::Serialize;

use crate::formats::profiles;
use crate::subject::{Parameter, Subject};

const MOST_LISTED: usize = 6;

#[derive(Debug, Serialize)]
pub struct Example {
    /// The input: dequantised coefficients, or for a forward DCT samples.
    pub coefficients: Vec<i32>,
    /// The table, for a function that takes one. Coefficients are multiples of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantisers: Option<Vec<u16>>,
    pub expected: Vec<i32>,
    /// Absent if it gave no samples.
    pub actual: Option<Vec<i32>>,
    /// A shell command that prints `actual`. Absent if the block does not fail on its own.
    pub replay: Option<String>,
    /// The largest error among the blocks that this one was reduced from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_error: Option<u32>,
    #[serde(skip)]
    pub reference: Reference,
}

impl Example {
    /// An example of an accuracy test, with both sides clipped as the test clips them.
    pub fn of(subject: &Subject, input: &WideBlock, actual: Option<&WideBlock>) -> Self {
        let clipped = actual.map(|samples| subject.clip(samples));
        let expected = subject.clip(&subject.reference.ideal(input));
        Self::new(subject, input, &expected, clipped.as_ref(), clipped.as_ref() != actual)
    }

    pub fn new(
        subject: &Subject,
        coefficients: &WideBlock,
        expected: &WideBlock,
        actual: Option<&WideBlock>,
        is_clipped: bool,
    ) -> Self {
        let (mut options, reference) = (Vec::new(), &subject.reference);
        if subject.depth() != subject.target.depth(None) {
            options.extend(["--bit-depth".into(), subject.depth().bits().to_string()]);
        }
        if reference.role != subject.calling.role() {
            options.extend(["--profile".into(), profiles::usual(reference.role).into()]);
        }
        options.extend(is_clipped.then(|| "--clip".into()));
        let has_table = subject.calling.signature.has(Parameter::Quantisers);
        let table = Some(reference.quantisers).filter(|table| has_table && *table != [1; 64]);
        if let Some(table) = table {
            let entries = if table == [table[0]; 64] { &table[..1] } else { &table };
            let entries: Vec<_> = entries.iter().map(u16::to_string).collect();
            options.extend(["--quantisers".into(), entries.join(",")]);
        }
        let divisors = table.filter(|_| reference.role.takes_multiples());
        let level = |i: usize| coefficients[i] / divisors.map_or(1, |table| table[i].into());
        let values: Vec<_> = (0..64).map(|i| level(i).to_string()).collect();
        let replay =
            format!("echo {} | {}", values.join(" "), subject.target.command("apply", &options));
        Self {
            coefficients: coefficients.to_vec(),
            quantisers: table.map(Vec::from),
            worst_error: None,
            reference: *reference,
            expected: expected.to_vec(),
            actual: actual.map(|samples| samples.to_vec()),
            replay: subject.is_callable().then_some(replay),
        }
    }

    /// With the worst error of its kind, since a small block can make a gross fault look slight.
    pub fn beside(self, worst_error: i32) -> Self {
        Self { worst_error: Some(worst_error.unsigned_abs()), ..self }
    }

    /// Drops the command that replays it, unless the block fails on its own.
    pub fn replayed_if(self, fails_alone: bool) -> Self {
        Self { replay: self.replay.filter(|_| fails_alone), ..self }
    }

    /// The coefficients in a few words, such as `F[0][1] = -1477`.
    pub fn input(&self) -> String {
        let set = self.coefficients.iter().enumerate().filter(|(_, value)| **value != 0);
        let (letter, noun) = self.reference.role.input_names();
        let table = self.quantisers.as_ref().filter(|_| self.reference.role.takes_multiples());
        let term = |(i, value): (usize, &i32)| {
            let product = table.map(|it| format!("{} x {}", value / i32::from(it[i]), it[i]));
            format!("{letter}[{}][{}] = {}", i / 8, i % 8, product.unwrap_or(value.to_string()))
        };
        let terms: Vec<_> = set.map(term).collect();
        match terms.len() {
            0 => "the all-zero block".into(),
            1..=MOST_LISTED => terms.join(", "),
            count => format!("a block of {count} {noun}"),
        }
    }

    /// The input and its worst sample, such as `F[0][1] = -1477 gives 255 at [0][0], not -256`.
    pub fn summary(&self) -> String {
        let Some(actual) = self.actual.as_ref().filter(|it| **it != self.expected) else {
            return self.input();
        };
        let error = |i: &usize| actual[*i].abs_diff(self.expected[*i]);
        let worst = (0..64).rev().max_by_key(error).unwrap_or(0);
        let further = self.worst_error.filter(|further| *further > error(&worst));
        let further =
            further.map_or(String::new(), |it| format!("; the worst error found is {it}"));
        let y = worst / 8;
        let x = worst % 8;
        let actual = actual[worst];
        let expected = self.expected[worst];
        format!("{} gives {actual} at [{y}][{x}], not {expected}{further}", self.input())
    }
}
