//! A baseline's one rule. Whatever it holds is compared, and a changed output or a new warning
//! fails. Otherwise it must not lack anything that this run covers.

use anyhow::{Context, Result, ensure};

use super::changes::{self, DENSE_BLOCKS};
use super::{Baseline, Label, as_stored, same_check};
use crate::check::report::{ChangedFamily, Comparison, Evidence, FamilyReport, Rules};
use crate::check::report::{TargetReport, Verdict};
use crate::check::warnings::OVERFLOW;
use crate::formats::baseline::{Cpu, Family, Target};
use crate::subject::Subject;

/// A target of this run.
pub struct Candidate<'a> {
    pub label: &'a Label<'a>,
    pub report: &'a TargetReport,
    pub subject: &'a Subject,
    pub rules: &'a Rules,
    /// The command that saves the baseline with what it lacks. `None` if that is this command.
    pub completing: Option<String>,
}

impl Baseline {
    pub fn compare(&self, candidate: &Candidate) -> Comparison {
        self.try_compare(candidate).unwrap_or_else(|cause| {
            let message = format!("cannot be compared with the baseline {}: {cause:#}", self.file);
            Comparison::new(&self.file, Verdict::Error, message)
        })
    }

    fn try_compare(&self, candidate: &Candidate) -> Result<Comparison> {
        let (report, file) = (candidate.report, &self.file);
        let (was, now) = (self.counterpart(candidate.label)?, &as_stored(report)?);
        same_check::ensure_finished(was)?;
        same_check::ensure_same_tests(was, now)?;
        let mut comparison = Comparison::new(file, Verdict::Pass, String::new());
        let has_digest = was.output_sha256.is_some() && now.output_sha256.is_some();
        comparison.compared = Some(if has_digest { Evidence::Output } else { Evidence::Figures });

        let other_path = stored_level_like_host(was, now, candidate)?;
        ensure!(
            other_path.is_none() || candidate.completing.is_some(),
            "this machine takes another path than the one that saved it; complete it there, or save it anew"
        );
        let mut findings = match other_path {
            Some(_) => Vec::new(),
            None => of_first_cpu(was, now, candidate, &mut comparison)?,
        };
        let mut level_blocks = None;
        for (level, report) in now.cpus.iter().zip(&report.cpus).filter(|it| it.0.name != "host") {
            let Some(stored) = was.cpus.iter().find(|it| it.name == level.name) else { continue };
            if let Some(blocks) = first_change(stored, level, &report.families, candidate)? {
                comparison.cpus.push(report.name);
                level_blocks.get_or_insert(blocks);
            }
        }
        findings.extend(
            level_blocks
                .map(|blocks| format!("{blocks} changed on {}", comparison.cpus.join(" and "))),
        );
        let is_known = |code| was.warnings.iter().chain(&was.unchecked).any(|it| it.code == code);
        comparison.new_warnings = report.warnings.iter().map(|it| it.code).collect();
        comparison.new_warnings.retain(|code| !is_known(*code));
        let lacks = lacks(was, now);
        comparison.covers_families = !now.families.is_empty()
            && lacks_families(&was.families, &now.families).next().is_none()
            && report.families.iter().all(|it| it.sha256.is_some() || !it.is_in_range);

        let mut sentences = vec![match (findings.is_empty(), other_path) {
            (false, _) => {
                format!(
                    "the output differs from the baseline {file}. {}",
                    capitalised(&findings.join("; "))
                )
            }
            (true, Some(level)) => format!("the output is that of {level} in the baseline {file}"),
            (true, None) if has_digest => format!("the output is that of the baseline {file}"),
            (true, None) => format!("the figures are those of the baseline {file}"),
        }];
        let is_warned = comparison.new_warnings.iter().any(|code| !candidate.rules.allows(code));
        match &candidate.completing {
            _ if comparison.is_output_changed() => comparison.verdict = Verdict::Fail,
            Some(command) if is_warned => {
                comparison.verdict = Verdict::Fail;
                sentences.push(match candidate.rules.strict {
                    true => "It has a new warning; to accept that, name it after --allow".into(),
                    false => format!("It has a new warning; to accept that, run: {command}"),
                });
            }
            Some(command) if !lacks.is_empty() => {
                comparison.verdict = Verdict::Incomplete;
                let lacks = lacks.join(", and ");
                sentences.push(format!("But it lacks {lacks}; to complete it, run: {command}"));
            }
            _ if !candidate.subject.is_callable() => sentences.push(
                "A recording holds only the required tests, so a change in a shortcut for sparse blocks would be missed".into(),
            ),
            _ => {}
        }
        comparison.message = sentences.join(". ");
        Ok(comparison)
    }
}

/// The changes on the CPU that the whole check ran on, in a few words each.
fn of_first_cpu(
    was: &Target,
    now: &Target,
    candidate: &Candidate,
    comparison: &mut Comparison,
) -> Result<Vec<String>> {
    let reports = &candidate.report.families;
    comparison.moved = was.tests.iter().zip(&now.tests).filter_map(changes::moved).collect();
    let is_same_digest =
        was.output_sha256.as_ref().map(|it| now.output_sha256.as_ref() == Some(it));
    ensure!(
        is_same_digest != Some(true) || comparison.moved.is_empty(),
        "it has the same output_sha256 but other figures; save it again"
    );
    comparison.is_dense_changed = is_same_digest == Some(false) || !comparison.moved.is_empty();
    comparison.families = changed_families(&was.families, &now.families, reports, candidate)?;
    let report_of = |name| reports.iter().find(|family| family.name == name);
    comparison.example = (comparison.families.iter())
        .filter(|changed| changes::worsening(changed) > 0)
        .find_map(|it| changes::wrong_block(candidate.subject, &it.was, report_of(it.name)?));
    let finding = |changed: &ChangedFamily| {
        let change = changes::of_family(&changed.was, &changed.now);
        let leave = if changed.allowed { " (allowed by --allow overflow)" } else { "" };
        Some(format!("{}: {change}{leave}", report_of(changed.name)?.title))
    };
    let mut findings: Vec<_> = comparison.families.iter().filter_map(finding).collect();
    if comparison.is_dense_changed {
        findings.insert(0, format!("{DENSE_BLOCKS}: {}", changes::of_required_tests(was, now)));
    } else if !findings.is_empty() {
        findings.push(format!("{DENSE_BLOCKS} unchanged"));
    }
    Ok(findings)
}

/// On another machine, the kernel may choose the code that a lower level had on the first one.
fn stored_level_like_host<'a>(
    was: &'a Target,
    now: &Target,
    candidate: &Candidate,
) -> Result<Option<&'a str>> {
    let (output_sha256, families) = (candidate.report.main_sha256.clone(), now.families.clone());
    let host = Cpu { name: String::new(), output_sha256, families };
    for (index, level) in was.cpus.iter().enumerate().filter(|_| now.output_sha256.is_some()) {
        if first_change(level, &host, &candidate.report.families, candidate)?.is_none() {
            // The first is held to the annexes too.
            return Ok((index > 0).then_some(&level.name));
        }
    }
    Ok(None)
}

/// What a sentence calls the first blocks whose output has changed on one CPU level.
fn first_change(
    was: &Cpu,
    now: &Cpu,
    reports: &[FamilyReport],
    candidate: &Candidate,
) -> Result<Option<&'static str>> {
    if was.output_sha256 != now.output_sha256 {
        return Ok(Some(DENSE_BLOCKS));
    }
    let changed = changed_families(&was.families, &now.families, reports, candidate)?;
    let name = changed.iter().find(|family| !family.allowed).map(|family| family.name);
    Ok(reports.iter().find(|family| Some(family.name) == name).map(|family| family.title))
}

/// The one that has become worst comes first, and those out of range last.
fn changed_families(
    was: &[Family],
    now: &[Family],
    reports: &[FamilyReport],
    candidate: &Candidate,
) -> Result<Vec<ChangedFamily>> {
    let mut changed = Vec::new();
    // Without families, the report says why they could not run.
    for was in was.iter().filter(|_| !now.is_empty()) {
        let mut pairs = now.iter().zip(reports);
        let (now, report) =
            pairs.find(|(now, _)| now.name == was.name).with_context(|| {
                match was.input_sha256 {
                    Some(_) => "it was saved with --input; give that file here too".into(),
                    None => {
                        format!("it has the unknown family `{}`; use a newer idct-runner", was.name)
                    }
                }
            })?;
        ensure!(was.input_sha256 == now.input_sha256, "it was saved with other blocks in --input");
        if was.fault != now.fault || was.sha256.is_some() && was.sha256 != now.sha256 {
            let allowed = candidate.rules.allows(OVERFLOW) && !report.is_in_range;
            let family =
                ChangedFamily { name: report.name, allowed, was: was.clone(), now: now.clone() };
            changed.push((!report.is_in_range, -changes::worsening(&family), family));
        }
    }
    changed.sort_by_key(|(is_out_of_range, improvement, _)| (*is_out_of_range, *improvement));
    Ok(changed.into_iter().map(|(.., family)| family).collect())
}

/// All that this run covers and the baseline does not, in a few words each.
fn lacks(was: &Target, now: &Target) -> Vec<String> {
    let families = lacks_families(&was.families, &now.families).collect();
    let searches = was.unchecked.iter().filter(|it| !now.unchecked.contains(it));
    let is_stored = |now: &Cpu| {
        let stored = was.cpus.iter().find(|it| it.name == now.name);
        stored.is_some_and(|was| lacks_families(&was.families, &now.families).next().is_none())
    };
    let levels = now.cpus.iter().filter(|cpu| cpu.name != "host" && !is_stored(cpu));
    let lists: [(_, Vec<_>); _] = [
        ("the families", families),
        ("the searches for", searches.map(|it| it.code.as_str()).collect()),
        ("the CPU levels", levels.map(|cpu| cpu.name.as_str()).collect()),
    ];
    let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
    let digest = was.output_sha256.is_none().then(|| "the digest of the output".into());
    digest
        .into_iter()
        .chain(lists.map(|(what, names)| format!("{what} {}", names.join(", "))))
        .collect()
}

fn lacks_families<'a>(was: &'a [Family], now: &'a [Family]) -> impl Iterator<Item = &'a str> {
    let is_stored = |now: &Family| {
        was.iter().any(|it| it.name == now.name && (it.sha256.is_some() || now.sha256.is_none()))
    };
    now.iter().filter(move |family| !is_stored(family)).map(|family| family.name.as_str())
}

fn capitalised(text: &str) -> String {
    let (first, rest) = text.split_at(1);
    first.to_uppercase() + rest
}
