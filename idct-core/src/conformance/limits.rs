//! The five statistics and their limits (5.5.1.3).

use alloc::format;
use alloc::string::String;

use serde::Deserialize;

/// One of the standard's five measures of error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Statistic {
    /// Peak absolute error.
    Pae,
    /// Absolute mean error, at the worst position.
    Ame,
    /// Mean squared error, at the worst position.
    Mse,
    /// Overall mean error, as an absolute value.
    Ome,
    /// Overall mean squared error.
    Omse,
}

impl Statistic {
    /// All five, in the standard's order.
    pub const ALL: [Self; 5] = [Self::Pae, Self::Ame, Self::Mse, Self::Ome, Self::Omse];

    /// The key in profiles and reports, such as `omse`.
    pub fn name(self) -> &'static str {
        ["pae", "ame", "mse", "ome", "omse"][self as usize]
    }
}

/// A limit, held as a decimal so that a figure exactly on it passes.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Limit {
    value: f64,
    units: u128,
}

impl Limit {
    const DECIMALS: usize = 15;

    /// Whether `sum / count` is at most the limit.
    pub(super) fn admits(self, sum: u128, count: u64) -> bool {
        sum * 10u128.pow(Self::DECIMALS as u32) <= self.units.saturating_mul(count.into())
    }
}

impl TryFrom<f64> for Limit {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        if !(0.0..=1e12).contains(&value) {
            return Err(format!("the limit {value:?} is not from 0 to 1e12"));
        }
        // The shortest digits that give this `f64` are the ones that the user wrote.
        let digits = format!("{}", value.abs());
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        match format!("{whole}{fraction:0<width$}", width = Self::DECIMALS).parse() {
            Ok(units) if fraction.len() <= Self::DECIMALS => Ok(Self { value: value.abs(), units }),
            _ => Err(format!("the limit {value:?} has more than {} decimals", Self::DECIMALS)),
        }
    }
}

/// The inclusive limits of one run. A statistic without one is not judged.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Limits(pub(super) [Option<Limit>; 5]);

impl Limits {
    /// The most blocks of a run that has the tight limits.
    pub(super) const SHORT_RUN: u64 = 10_000;

    /// The limit on `statistic`, if it has one.
    pub fn get(&self, statistic: Statistic) -> Option<f64> {
        self.0[statistic as usize].map(|limit| limit.value)
    }

    /// 5.5.1.3, for Q = `blocks`.
    pub(super) fn for_random(blocks: u64) -> Self {
        let values = if blocks <= Self::SHORT_RUN {
            [1.0, 0.015, 0.06, 0.0015, 0.02]
        } else {
            [2.0, 2.0, 4.0, 2.0, 4.0]
        };
        Self(values.map(|value| Limit::try_from(value).ok()))
    }

    pub(super) fn for_peak(peak: f64) -> Self {
        Self([Limit::try_from(peak).ok(), None, None, None, None])
    }

    pub(super) fn or(self, defaults: Self) -> Self {
        Self(core::array::from_fn(|i| self.0[i].or(defaults.0[i])))
    }

    pub(super) fn except(self, others: Self) -> Self {
        Self(core::array::from_fn(|i| self.0[i].filter(|_| others.0[i].is_none())))
    }

    pub(super) fn without_means(self) -> Self {
        let [pae, _, mse, _, omse] = self.0;
        Self([pae, None, mse, None, omse])
    }
}
