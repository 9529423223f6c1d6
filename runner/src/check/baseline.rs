//! Holds a target's output against the one in a stored report.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use idct_core::conformance::Statistic;
use serde_json::Value;

use crate::check::report::{Change, Comparison, Evidence, Moved, TargetReport, Verdict};
use crate::formats::stored_report::{self, Target, Test};

const MOST_NAMES_LISTED: usize = 8;

pub struct Baseline {
    file: String,
    targets: Vec<Target>,
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self> {
        let file = path.display().to_string();
        let targets = stored_report::read(path)
            .with_context(|| format!("cannot read the baseline {file}"))?;
        Ok(Self { file, targets })
    }

    /// `None` for a target that could not be tested: that is an error already.
    ///
    /// A report that was stored without `--name` has the target under `as_written`.
    pub fn compare(&self, target: &TargetReport, as_written: &str) -> Option<Comparison> {
        target.error.is_none().then(|| {
            self.try_compare(target, as_written).unwrap_or_else(|cause| Comparison {
                file: self.file.clone(),
                verdict: Verdict::Error,
                compared: None,
                message: format!("cannot be compared with the baseline {}: {cause:#}", self.file),
                moved: Vec::new(),
            })
        })
    }

    fn try_compare(&self, target: &TargetReport, as_written: &str) -> Result<Comparison> {
        // Both sides take one way through JSON, so equal results are equal to the last digit.
        let now: Target = serde_json::from_value(serde_json::to_value(target)?)?;
        let has_name = self.targets.iter().any(|stored| stored.name == now.name);
        let was = self.namesake(if has_name { &now.name } else { as_written })?;
        ensure_finished(was)?;
        ensure_same_tests(was, &now)?;
        let moved: Vec<_> = was.tests.iter().zip(&now.tests).filter_map(moved).collect();
        let digests = was.output_sha256.as_ref().zip(now.output_sha256.as_ref());
        let (file, count) = (&self.file, now.tests.len());
        let differs = format!("the output differs from the baseline {file}");
        let (verdict, mut message) = match (digests.map(|(was, now)| was == now), moved.len()) {
            (Some(true), 0) => {
                (Verdict::Pass, format!("the output is that of the baseline {file}"))
            }
            (Some(true), _) => {
                bail!("it has the same output_sha256 but other figures; store it again")
            }
            (Some(false), 0) => (
                Verdict::Fail,
                format!("{differs}, though no figure moved, as when only clipped samples change"),
            ),
            (None, 0) => (Verdict::Pass, format!("the figures are those of the baseline {file}")),
            (_, runs) => (Verdict::Fail, format!("{differs}: {runs} of {count} runs moved")),
        };
        if was.output_sha256.is_none() {
            message += ". It has no output_sha256, so only the figures were compared; store it \
                        again to compare every bit";
        }
        let compared = Some(if digests.is_some() { Evidence::Output } else { Evidence::Figures });
        Ok(Comparison { file: file.clone(), verdict, compared, message, moved })
    }

    fn namesake(&self, name: &str) -> Result<&Target> {
        let mut namesakes = self.targets.iter().filter(|target| target.name == name);
        let Some(first) = namesakes.next() else {
            let mut names: Vec<_> =
                self.targets.iter().map(|target| target.name.as_str()).collect();
            ensure!(!names.is_empty(), "it has no targets");
            if names.len() > MOST_NAMES_LISTED {
                names.splice(MOST_NAMES_LISTED.., ["..."]);
            }
            bail!("it has no target of that name, only {}", names.join(" and "));
        };
        ensure!(
            namesakes.all(|other| other == first),
            "it has several targets of that name, and they differ"
        );
        Ok(first)
    }
}

fn ensure_finished(was: &Target) -> Result<()> {
    if let Some(error) = &was.error {
        bail!(
            "there the target could not be tested ({})",
            error.lines().next().unwrap_or_default()
        );
    }
    for test in &was.tests {
        if let Some(fault) = &test.fault {
            bail!("there the target {} of {}", fault.message, test.name);
        }
        let has_result = !test.metrics.is_empty() || test.bit_exactness.is_some();
        let has_run = test.verdict != Verdict::Skipped.name();
        ensure!(has_run && has_result, "it has no result for {}", test.name);
    }
    Ok(())
}

fn ensure_same_tests(was: &Target, now: &Target) -> Result<()> {
    let settings = |target: &Target| {
        let signature = target.call.as_ref().map_or("none", |call| &call.signature);
        let owner = if target.profile_builtin { "the profile" } else { "a user's profile" };
        [
            format!("{owner} {}", target.profile),
            format!("revision {} of {}", target.profile_revision, target.profile),
            format!("a bit depth of {}", target.bit_depth),
            format!("the signature {signature}"),
        ]
    };
    for (was, now) in settings(was).into_iter().zip(settings(now)) {
        ensure!(was == now, "it was stored with {was}, and this run has {now}");
    }
    let changed = format!("the profile {} has changed since it was stored", now.profile);
    let (before, after) = (was.tests.len(), now.tests.len());
    ensure!(before == after, "{changed}: it had {before} runs, and now has {after}");
    for (was, now) in was.tests.iter().zip(&now.tests) {
        let [before, after] =
            [was, now].map(|test| format!("{} of {} blocks", test.name, test.blocks));
        ensure!(before == after, "{changed}: {before} is now {after}");
        // Which limits apply also depends on the release, so only those in both are compared.
        let is_kept = |(name, limit)| now.limits.get(name).is_none_or(|other| other == limit);
        ensure!(was.limits.iter().all(is_kept), "{changed}: {} has other limits", now.name);
        if let (Some(before), Some(after)) = (&was.bit_exactness, &now.bit_exactness) {
            ensure!(
                before.reference == after.reference,
                "{changed}: {} has another reference",
                now.name
            );
        }
    }
    Ok(())
}

fn moved((was, now): (&Test, &Test)) -> Option<Moved> {
    let mut metrics: Vec<_> = was.metrics.iter().collect();
    metrics.sort_by_key(|(name, _)| Statistic::ALL.iter().position(|known| known.name() == *name));
    let mut figures: Vec<(&str, Value, Value)> = metrics
        .into_iter()
        .filter_map(|(name, &was)| {
            Some((name.as_str(), was.into(), (*now.metrics.get(name)?).into()))
        })
        .collect();
    if let (Some(was), Some(now)) = (&was.bit_exactness, &now.bit_exactness) {
        figures.extend([
            ("first_difference", was.first_difference.into(), now.first_difference.into()),
            ("matches", was.matches.clone().into(), now.matches.clone().into()),
            ("long_bits", was.long_bits.into(), now.long_bits.into()),
        ]);
    }
    figures.extend(
        now.fault.as_ref().map(|fault| ("fault", Value::Null, fault.message.clone().into())),
    );
    let changes: Vec<_> = figures
        .into_iter()
        .filter(|(_, was, now)| was != now)
        .map(|(figure, was, now)| Change { figure: figure.into(), was, now })
        .collect();
    (!changes.is_empty()).then(|| Moved { test: now.name.clone(), changes })
}
