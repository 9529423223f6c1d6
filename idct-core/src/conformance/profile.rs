//! A profile: the tests that a verdict rests on.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::profile_file::{self, Data, Test};
use super::{BitDepth, Kind, Limits, Run, Statistic};
use crate::ideal::INPUT_LIMIT;

/// Each built-in profile's file and aliases.
const BUILT_IN: [(&str, &[&str]); 6] = [
    (include_str!("profiles/23002-1.json"), &["mpeg2"]),
    (include_str!("profiles/23002-1-main.json"), &["ieee1180", "h261", "h263"]),
    (include_str!("profiles/h263-annex-w.json"), &[]),
    (include_str!("profiles/h263-annex-w-published.json"), &[]),
    (include_str!("profiles/jpeg.json"), &["t83"]),
    (include_str!("profiles/residual.json"), &[]),
];

/// Why a profile cannot be read, or cannot run at a bit depth.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(super) String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for Error {}

/// A named list of tests, grouped into parts.
#[derive(Clone, Debug)]
pub struct Profile {
    pub(super) name: String,
    pub(super) revision: u32,
    pub(super) description: String,
    pub(super) reconstructed: Vec<String>,
    pub(super) tests: Vec<Test>,
    pub(super) json: String,
    pub(super) aliases: &'static [&'static str],
}

impl Profile {
    /// The built-in profile with this name or alias, such as `23002-1` or `h263`.
    pub fn builtin(name: &str) -> Option<Self> {
        Self::builtins().find(|profile| profile.name == name || profile.aliases.contains(&name))
    }

    /// Every built-in profile.
    pub fn builtins() -> impl Iterator<Item = Self> {
        BUILT_IN.into_iter().map(|(json, aliases)| Self {
            aliases,
            ..Self::from_json(json).expect("built-in profiles are valid")
        })
    }

    /// Reads a profile file. A byte-order mark, comments and trailing commas are allowed.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        profile_file::parse(text)
    }

    /// The profile's file as strict JSON, which [`Profile::from_json`] reads.
    pub fn json(&self) -> &str {
        &self.json
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Other names of a built-in profile.
    pub fn aliases(&self) -> &[&str] {
        self.aliases
    }

    /// A number that rises whenever its tests change.
    pub fn revision(&self) -> u32 {
        self.revision
    }

    /// One line about it; may be empty.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The parts whose tests were reconstructed without the standard's text.
    pub fn reconstructed(&self) -> &[String] {
        &self.reconstructed
    }

    /// A sentence for each set of limits that its file left to the defaults.
    #[doc(hidden)]
    pub fn defaults_taken(&self) -> Vec<String> {
        let mut groups: Vec<(String, Vec<String>)> = Vec::new();
        for test in self.tests.iter().filter(|test| test.defaults != Limits::default()) {
            let (name, which) = match test.data {
                Data::Random { low, high, blocks } => {
                    let side = if blocks > Limits::SHORT_RUN { "above" } else { "up to" };
                    (format!("random ({low},{high})"), format!("for runs {side} 10,000 blocks "))
                }
                Data::Zero => (Kind::Zero.to_string(), String::new()),
                Data::Residual { pattern, .. } => {
                    (Kind::Residual(pattern).to_string(), String::new())
                }
                _ => (Kind::NearDc.to_string(), String::new()),
            };
            let limits = Statistic::ALL.into_iter().filter_map(|statistic| {
                Some(format!(
                    "{} {}",
                    statistic.name().to_uppercase(),
                    test.defaults.get(statistic)?
                ))
            });
            let limits = format!("{which}({})", limits.collect::<Vec<_>>().join(", "));
            let name = format!("{} {name}", test.part);
            match groups.iter_mut().find(|(other, _)| *other == limits) {
                Some((_, names)) => names.push(name),
                None => groups.push((limits, Vec::from([name]))),
            }
        }
        let sentence = |(limits, names): (String, Vec<String>)| {
            format!("The limits {limits} were taken by default in {}.", names.join(", "))
        };
        groups.into_iter().map(sentence).collect()
    }

    /// Its runs at a bit depth, in order.
    pub fn runs(&self, depth: BitDepth) -> Result<Vec<Run>, Error> {
        let mut runs = Vec::new();
        for test in &self.tests {
            let mut push = |kind: Kind, blocks| {
                runs.push(Run {
                    part: test.part.clone(),
                    scaled: None,
                    kind,
                    blocks,
                    limits: test.limits,
                    depth,
                    role: kind.role(),
                });
            };
            match test.data {
                Data::Random { low, high, blocks } => {
                    let (low, high) = depth.scale(low, high);
                    if low.max(high) > INPUT_LIMIT as u32 {
                        return Err(Error(format!(
                            "at a bit depth of {} a set becomes ({low},{high}), beyond the limit of {INPUT_LIMIT}",
                            depth.bits()
                        )));
                    }
                    push(Kind::Random { low, high, sign: 1 }, blocks);
                    push(Kind::Random { low, high, sign: -1 }, blocks);
                }
                Data::Zero => push(Kind::Zero, 1),
                Data::NearDc => push(Kind::NearDc, 16 << depth.bits()),
                Data::BitExact { .. } if depth != BitDepth::default() => {
                    return Err(Error("Annex W is defined for a bit depth of 8 only".to_string()));
                }
                Data::BitExact { edition, blocks } => push(Kind::BitExact(edition), blocks),
                Data::Jpeg { .. } if ![8, 12].contains(&depth.bits()) => {
                    return Err(Error(
                        "JPEG is defined for bit depths of 8 and 12 only".to_string(),
                    ));
                }
                Data::Residual { .. } if depth.bits() > 12 => {
                    return Err(Error("residuals are tested at bit depths of 8 to 12".to_string()));
                }
                Data::Residual { pattern, blocks } => push(Kind::Residual(pattern), blocks),
                Data::Jpeg { table, blocks } => push(Kind::Jpeg { table }, blocks),
            }
        }
        Ok(runs)
    }
}
