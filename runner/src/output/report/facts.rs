//! What every format says about a target. A renderer only lays it out.

use std::path::Path;

use idct_core::conformance::Statistic;

use crate::check::report::{
    Comparison, Evidence, Example, Report, TargetReport, TestReport, Verdict, Warning,
};
use crate::subject::Identity;

const MOST_FILES_LISTED: usize = 4;
/// Takes in an example, the new warnings, and every run of the whole standard.
const MOST_MOVED_LISTED: usize = 18;
const MOST_OUTPUT_LINES: usize = 6;
const MOST_TRACE_LINES: usize = 8;
pub const MOST_OUTPUT_COLUMNS: usize = 74;
/// An error's sentences end in the remedy.
pub const MOST_ERROR_COLUMNS: usize = 1000;

/// Something that was tested or found.
pub struct Fact {
    /// For programs.
    pub key: &'static str,
    /// For people, in at most 8 characters.
    pub label: &'static str,
    pub values: Vec<String>,
    /// For the formats that must be short; `None` leaves the fact out of them.
    brief: Option<String>,
    /// What the value means, where the label does not say.
    pub gloss: Option<&'static str>,
}

impl Fact {
    fn new(key: &'static str, label: &'static str, value: String) -> Self {
        Self { key, label, values: vec![value.clone()], brief: Some(value), gloss: None }
    }

    /// Its value and meaning, for the formats that must be short. `show` writes the value.
    pub fn in_brief(&self, show: fn(&str) -> String) -> Option<String> {
        let gloss = self.gloss.map_or(String::new(), |gloss| format!(" ({gloss})"));
        Some(show(self.brief.as_ref()?) + &gloss)
    }
}

/// All facts but the profile and the bit depth, for which there is [`held_to`].
pub fn of(target: &TargetReport) -> Vec<Fact> {
    let judged = quantised_error(&target.tests).map(|Figure { shown, limit, .. }| {
        let value = format!("{shown}, limit {}", limit.unwrap_or_default());
        let gloss = Some("the largest error in a quantised coefficient");
        Fact { gloss, ..Fact::new("quantised_error", "T.83", value) }
    });
    let mut facts = Vec::from_iter(judged);
    facts.extend(target.identity.as_ref().map_or(Vec::new(), |it| tested(&target.name, it)));
    facts.extend(target.output_sha256.clone().map(|it| Fact::new("output_sha256", "output", it)));
    let cpus = Vec::from_iter(target.cpus.iter().map(|cpu| cpu.name)).join(", ");
    facts.extend((!cpus.is_empty()).then(|| Fact::new("cpus", "CPUs", cpus)));
    if !target.same_as.is_empty() {
        let gloss = match target.identity.as_ref().is_some_and(|it| it.kind == "recorded") {
            true => Some("bit-exact on the required tests"),
            false => Some("bit-exact on dense and sparse blocks"),
        };
        facts.push(Fact { gloss, ..Fact::new("same_as", "same as", target.same_as.join(", ")) });
    }
    if let Some(magnitude) = target.headroom {
        let gloss = Some("no overflow was found while the samples stay within this magnitude");
        facts.push(Fact { gloss, ..Fact::new("headroom", "headroom", magnitude.to_string()) });
    }
    facts.push(Fact { brief: None, ..Fact::new("repeat", "repeat", target.repeat.clone()) });
    facts
}

fn tested(name: &str, identity: &Identity) -> Vec<Fact> {
    let mut facts = Vec::from_iter((identity.kind != "recorded").then(|| called(identity)));
    let mut further = &identity.files[..];
    if !identity.is_ambiguous
        && let Some(first) = further.split_off_first()
    {
        let brief = (!name.starts_with(&first.path)).then(|| first.path.clone());
        let value = format!("{} ({})", first.path, identity.kind);
        facts.push(Fact { brief, ..Fact::new("file", "file", value) });
        facts.push(Fact::new("sha256", "SHA-256", first.sha256.clone()));
    }
    if !further.is_empty() {
        let names = further.iter().filter_map(|file| Path::new(&file.path).file_name());
        let names = names.map(|name| name.display().to_string()).collect();
        let brief = at_most(MOST_FILES_LISTED, names).join(", ");
        let values = further.iter().map(|file| format!("{} {}", file.path, file.sha256));
        facts.push(Fact { values: values.collect(), ..Fact::new("with", "with", brief) });
    }
    facts.extend(identity.compiler.clone().map(|it| Fact::new("compiler", "compiler", it)));
    facts
}

fn called(identity: &Identity) -> Fact {
    let (call, calling) = (&identity.call, identity.call.calling);
    let words = [
        call.symbol.clone(),
        call.statement.as_ref().map(|statement| format!("`{statement}`")),
        Some(calling.signature.name.into()),
        calling.level_shift.then(|| "level shift".into()),
        (calling.input_scale != 1).then(|| format!("input times {}", calling.input_scale)),
        (calling.output_scale != 1).then(|| format!("output times {}", calling.output_scale)),
        (calling.output_size != 8).then(|| format!("output of {0}x{0}", calling.output_size)),
        call.isa.map(String::from),
        call.init.as_ref().map(|init| format!("after {init}")),
        call.permutation.as_ref().filter(|it| *it != "none").map(|it| format!("permutation {it}")),
        call.run_with.as_ref().map(|command| format!("through `{command}`")),
    ];
    let brief = words.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let table: String =
        call.permutation_table.iter().flatten().map(|at| format!(" {at}")).collect();
    Fact { values: vec![format!("{brief}{table}")], ..Fact::new("called", "called", brief) }
}

/// Such as `23002-1, revision 1, bit depth 8`.
pub fn held_to(target: &TargetReport) -> String {
    let TargetReport { profile, profile_revision, bit_depth, .. } = target;
    let origin = if target.profile_builtin { "" } else { " (a user's file)" };
    format!("{profile}{origin}, revision {profile_revision}, bit depth {bit_depth}")
}

/// What a reader must know about the verdict, as (key, sentence).
pub fn notices(target: &TargetReport) -> Vec<(&'static str, String)> {
    let reconstructed = target.reconstruction_notice().map(|notice| ("reconstructed", notice));
    let unseen = target.unseen.clone().map(|unseen| ("unseen", unseen));
    let further = target.notices.iter().map(|notice| ("notice", notice.clone()));
    reconstructed.into_iter().chain(unseen).chain(further).collect()
}

/// All that decides a target's outcome, in one line.
pub fn summary(report: &Report, target: &TargetReport) -> String {
    if target.error.is_some() {
        return "no verdict".into();
    }
    let parts = target.parts.iter().map(|(part, verdict)| format!("{part} {}", verdict.name()));
    let words: Vec<_> = parts.chain(beyond_the_standard(report, target)).collect();
    words.join(", ")
}

/// The CPU levels that fail, the warnings and the baseline, in a few words each.
pub fn beyond_the_standard(report: &Report, target: &TargetReport) -> Vec<String> {
    let counted = |is_wanted: fn(&&Warning) -> bool, noun: &str, suffix: &str| {
        let count = target.warnings.iter().filter(is_wanted).count();
        let plural = if count == 1 { "" } else { "s" };
        (count > 0).then(|| format!("{count} {noun}{plural}{suffix}"))
    };
    let defects = target.warnings.iter().filter(|it| it.defect && !it.allowed).map(|it| it.code);
    let defects = format!(" ({})", Vec::from_iter(defects).join(", "));
    let strictly = if report.rules.strict { " under --strict" } else { "" };
    let is_clean = target.warnings.is_empty() && target.unchecked.is_empty();
    let baseline = target.baseline.as_ref().map(|it| match (it.verdict, it.compared) {
        (Verdict::Error, _) => "cannot be compared with the baseline",
        _ if it.is_output_changed() => "output differs from the baseline",
        (Verdict::Fail, _) => "a warning that the baseline does not have",
        (Verdict::Incomplete, _) => "the baseline is incomplete",
        _ if !it.families.is_empty() => "output in range as in the baseline",
        _ if it.covers_families => "output as in the baseline",
        (_, Some(Evidence::Output)) => "dense blocks as in the baseline",
        _ => "figures as in the baseline",
    });
    let failing =
        Vec::from_iter(target.cpus.iter().filter_map(|it| it.message.as_ref().map(|_| it.name)));
    let words = [
        (!failing.is_empty()).then(|| format!("fails on {}", failing.join(" and "))),
        report.excuses(target).then(|| "allowed to be nonconforming".into()),
        (is_clean && target.error.is_none()).then(|| "no warnings".into()),
        counted(|it| it.defect && !it.allowed, "defect", &defects),
        counted(|it| !it.defect && !it.allowed, "warning", strictly),
        counted(|it| it.defect && it.allowed, "allowed defect", ""),
        counted(|it| !it.defect && it.allowed, "allowed warning", ""),
        baseline.map(String::from),
        report.shortfall(target).map(|_| "not everything could be checked".into()),
    ];
    words.into_iter().flatten().collect()
}

/// A defect, a warning, or a CPU level on which the standard is missed.
pub struct Finding<'a> {
    pub title: String,
    pub message: &'a str,
    pub example: Option<&'a Example>,
    /// `Fail` if it fails a plain check, `Pass` if it is allowed, and otherwise `Incomplete`.
    pub tone: Verdict,
}

pub fn findings(target: &TargetReport) -> Vec<Finding<'_>> {
    let levels = target.cpus.iter().filter_map(|cpu| {
        let title = format!("failed on {}", cpu.name);
        let example = cpu.example.as_ref();
        Some(Finding { title, message: cpu.message.as_deref()?, example, tone: Verdict::Fail })
    });
    let warnings = target.warnings.iter().map(|warning| {
        let noun = if warning.defect { "defect" } else { "warning" };
        let (leave, tone) = match (warning.allowed, warning.defect) {
            (true, _) => (" (allowed)", Verdict::Pass),
            (false, true) => ("", Verdict::Fail),
            (false, false) => ("", Verdict::Incomplete),
        };
        let title = format!("{noun} {}{leave}", warning.code);
        Finding { title, message: &warning.message, example: warning.example.as_ref(), tone }
    });
    levels.chain(warnings).collect()
}

/// The warnings that were not looked for: a line for each reason.
pub fn unchecked(target: &TargetReport) -> Vec<String> {
    let groups = target.unchecked.chunk_by(|a, b| a.reason == b.reason).map(|group| {
        let codes: Vec<_> = group.iter().map(|unchecked| unchecked.code).collect();
        format!("{} ({})", codes.join(", "), group[0].reason)
    });
    groups.collect()
}

pub fn moved_briefly(comparison: &Comparison) -> Vec<String> {
    at_most(MOST_MOVED_LISTED, comparison.details())
}

fn at_most(most: usize, mut items: Vec<String>) -> Vec<String> {
    if items.len() > most {
        let rest = format!("and {} more", items.len() - most);
        items.splice(most.., [rest]);
    }
    items
}

/// The first and last lines of a text, cut to so many columns. A sanitizer's finding and the top of
/// its stack trace are kept too, and whole.
pub fn excerpt(text: &str, columns: usize) -> String {
    let (count, mut traced, mut lines) = (text.lines().count(), 0, Vec::new());
    for (index, line) in text.lines().enumerate() {
        let is_frame = line.trim_start().starts_with('#') && line.contains(" 0x");
        if (is_frame || line.contains("Sanitizer: ")) && traced < MOST_TRACE_LINES {
            traced += 1;
            lines.push(line.chars().take(MOST_ERROR_COLUMNS).collect());
        } else if index.min(count - 1 - index) < MOST_OUTPUT_LINES / 2 {
            lines.push(line.chars().take(columns).collect());
        } else if lines.last().is_none_or(|last: &String| last != "[...]") {
            lines.push("[...]".into());
        }
    }
    lines.join("\n")
}

/// A test's name without that of its part.
pub fn short_name(test: &TestReport) -> &str {
    test.name.strip_prefix(&format!("{} ", test.part)).unwrap_or(&test.name)
}

/// One statistic of one run.
#[derive(Default)]
pub struct Figure {
    pub shown: String,
    /// `None` if the figure is not judged.
    pub limit: Option<String>,
    pub exceeds: bool,
    /// How much of its limit it uses.
    pub share: Option<f64>,
}

pub fn figure(test: &TestReport, statistic: Statistic) -> Option<Figure> {
    let (value, limit) = (test.metrics.get(statistic)?, test.limits.get(statistic));
    // Means over blocks that were picked by a rule say nothing about accuracy.
    if limit.is_none() && matches!(test.kind, "zero" | "near-dc") {
        return None;
    }
    Some(Figure {
        shown: test.shown(statistic)?,
        limit: limit.map(|limit| limit.to_string()),
        exceeds: test.exceeds(statistic),
        share: limit.map(|limit| value / limit.max(f64::EPSILON)),
    })
}

/// The one figure that T.83 limits, at its worst.
pub fn quantised_error<'a>(tests: impl Tests<'a>) -> Option<Figure> {
    let error = tests.into_iter().filter_map(|it| it.quantised_error).max_by_key(|it| it.peak)?;
    Some(Figure {
        shown: error.peak.to_string(),
        limit: Some(error.limit.to_string()),
        exceeds: error.peak > error.limit,
        share: Some(f64::from(error.peak) / f64::from(error.limit)),
    })
}

/// The first test that goes furthest towards or beyond its limit; without limits, the largest.
pub fn worst<'a>(tests: impl Tests<'a>, statistic: Statistic) -> Option<&'a TestReport> {
    let ranked = tests.into_iter().filter_map(|test| {
        let figure = figure(test, statistic)?;
        Some(((figure.exceeds, figure.share, test.metrics.get(statistic)), test))
    });
    ranked.reduce(|worst, next| if next.0 > worst.0 { next } else { worst }).map(|(_, test)| test)
}

pub fn worst_figure<'a>(tests: impl Tests<'a>, statistic: Statistic) -> Option<Figure> {
    figure(worst(tests, statistic)?, statistic)
}

pub trait Tests<'a>: IntoIterator<Item = &'a TestReport> {}
impl<'a, T: IntoIterator<Item = &'a TestReport>> Tests<'a> for T {}
