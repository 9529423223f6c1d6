//! Whether a stored check and this one did the same, so that their outputs can be compared.

use anyhow::{Context, Result, bail, ensure};

use crate::check::report::Verdict;
use crate::formats::baseline::Target;

pub fn ensure_finished(was: &Target) -> Result<()> {
    if let Some(error) = &was.error {
        let cause = error.lines().next().unwrap_or_default();
        bail!("there the target could not be tested ({cause})");
    }
    for test in &was.tests {
        if let Some(fault) = &test.fault {
            bail!("there the target {} of {}", fault.message, test.name);
        }
        let has_result = !test.metrics.is_empty() || test.bit_exactness.is_some();
        let has_run = test.verdict.as_deref() != Some(Verdict::Skipped.name());
        ensure!(has_run && has_result, "it has no result for {}", test.name);
    }
    Ok(())
}

pub fn ensure_same_tests(was: &Target, now: &Target) -> Result<()> {
    for (was, now) in settings(was)?.into_iter().zip(settings(now)?) {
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
        let exactness = was.bit_exactness.as_ref().zip(now.bit_exactness.as_ref());
        let is_same = exactness.is_none_or(|(was, now)| was.reference == now.reference);
        ensure!(is_same, "{changed}: {} has another reference", now.name);
    }
    Ok(())
}

/// `--signature auto` finds the call anew each time, and so would make up for a change in the kernel.
fn settings(target: &Target) -> Result<[String; 9]> {
    let call = target.call.as_ref().context("it does not say how the target was called")?;
    let owner = if target.profile_builtin { "the profile" } else { "a user's profile" };
    let table =
        String::from_iter(call.permutation_table.iter().flatten().map(|at| format!(" {at}")));
    Ok([
        format!("{owner} {}", target.profile),
        format!("revision {} of {}", target.profile_revision, target.profile),
        format!("a bit depth of {}", target.bit_depth),
        format!("the signature {}", call.signature),
        if call.level_shift { "a level shift" } else { "no level shift" }.into(),
        format!("an input scale of {}", call.input_scale.unwrap_or(1)),
        format!("an output scale of {}", call.output_scale.unwrap_or(1)),
        format!("an output size of {}", call.output_size.unwrap_or(8)),
        format!("the permutation {}{table}", call.permutation),
    ])
}
