//! `idct-runner check`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser};
use idct_core::conformance::BitDepth;

use super::Status;
use crate::check::baseline::{self, Baseline, Candidate};
use crate::check::certify::{Settings, certify};
use crate::check::plan::{Plan, Terms};
use crate::check::report::{Report, Verdict};
use crate::check::warnings::{self, Effort};
use crate::formats::profiles;
use crate::output::destination::Destination;
use crate::output::report::{Format, render};
use crate::output::{self, overwrite};
use crate::subject::target::{self, SharedOptions, Target};
use crate::sys::parallel::Jobs;
use crate::sys::terminal;

#[derive(clap::Args)]
#[command(after_help = format!("{}\n\n{}", target::HELP, super::STATUS_HELP))]
pub struct Args {
    /// The IDCTs to test
    #[arg(required = true, value_name = "TARGET")]
    targets: Vec<String>,
    /// The tests to run; see `idct-runner list` [default: 23002-1, or jpeg for a JPEG kernel]
    #[arg(long, value_name = "NAME|FILE")]
    profile: Option<String>,
    /// The bits of a pixel: 8 to 12, or to 16 with --signature int32 [default: 8]
    #[arg(long, value_name = "B", value_parser = profiles::bit_depth)]
    bit_depth: Option<BitDepth>,
    /// Fail on any warning, including those that later releases add
    #[arg(long)]
    strict: bool,
    /// Report these warnings, but do not let them fail --strict
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = PossibleValuesParser::new(warnings::codes()))]
    allow: Vec<String>,
    /// Fail if a target's output has changed since this baseline, or JSON report, was saved
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Write a small baseline for version control, if the check passes
    #[arg(long, value_name = "FILE")]
    save_baseline: Option<PathBuf>,
    /// Do not search for the faults that the standard misses
    #[arg(long, conflicts_with = "strict")]
    no_warnings: bool,
    /// Exit with 0 if nothing failed but the signature hides part of the output, as put does
    #[arg(long)]
    allow_incomplete: bool,
    /// The first target's name in reports and baselines; repeat it for further targets
    #[arg(long, value_parser = NonEmptyStringValueParser::new())]
    name: Vec<String>,
    #[command(flatten)]
    destination: Destination<Format>,
    /// Write the report to this file too, in the format of its extension; may be repeated
    #[arg(long, value_name = "FILE", value_parser = Format::with_file)]
    also: Vec<(Format, PathBuf)>,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    call: SharedOptions,
}

pub fn run(args: &Args) -> Result<Status> {
    let targets = Target::parse_all(&args.targets, &args.call)?;
    let profile = args.profile.as_deref().map(profiles::load).transpose()?;
    let terms = Terms { profile, depth: args.bit_depth };
    let plans: Vec<_> =
        targets.iter().map(|target| Plan::new(target, &terms)).collect::<Result<_>>()?;
    ensure!(args.name.len() <= targets.len(), "there are more --name options than targets");
    let baseline = args.baseline.as_deref().map(Baseline::read).transpose()?;
    let inputs = || {
        let own =
            args.profile.as_deref().map(Path::new).into_iter().chain(args.baseline.as_deref());
        targets.iter().flat_map(Target::inputs).chain(own)
    };
    args.destination.check(inputs())?;
    args.further_files().try_for_each(|file| overwrite::check(file, inputs()))?;
    if let Some(saved) = &args.save_baseline {
        let mut reports = args.destination.file().into_iter().chain(args.further_files().skip(1));
        let absolute = |file| std::path::absolute(file).ok();
        ensure!(
            reports.all(|file| absolute(file) != absolute(saved)),
            "--save-baseline needs a file of its own, and a report goes to {}",
            saved.display()
        );
    }
    let effort = match (args.no_warnings, args.strict) {
        (true, _) => Effort::Off,
        (_, true) => Effort::Full,
        _ => Effort::Bounded,
    };
    let has_baseline = baseline.is_some() || args.save_baseline.is_some();
    let settings =
        Settings { jobs: args.jobs, effort, has_baseline, quiet: args.destination.quiet };
    let mut reports = Vec::new();
    for (index, plan) in plans.iter().enumerate() {
        let (mut report, subject) = certify(plan, &terms, &args.repeating(index), &settings);
        report.name = args.name.get(index).unwrap_or(&plan.target.name).clone();
        report.baseline = baseline.as_ref().zip(subject.as_ref()).map(|(baseline, subject)| {
            baseline.compare(&Candidate {
                report: &report,
                subject,
                as_written: &plan.target.name,
                place: (index, plans.len()),
                allows_overflow: args.allow.iter().any(|code| code == warnings::OVERFLOW),
            })
        });
        let uncompared = report.baseline.iter().filter(|it| it.verdict == Verdict::Error);
        for error in report.error.iter().chain(uncompared.map(|it| &it.message)) {
            terminal::error(&format!("{}: {error}", report.name));
        }
        reports.push(report);
    }
    let report = Report::new(reports, args.strict, &args.allow, args.allow_incomplete);
    for target in &report.targets {
        if let Some(shortfall) = report.shortfall(target) {
            terminal::error(&format!("{}: {shortfall}", target.name));
        }
    }

    let identities = || report.targets.iter().map(|target| target.identity.as_ref());
    args.destination.check_subjects(identities())?;
    args.further_files().try_for_each(|file| overwrite::check_subjects(file, identities()))?;
    // With nothing but errors, the text would only repeat them.
    let has_result = report.targets.iter().any(|target| target.error.is_none());
    let delivered = args.destination.deliver(has_result, |format| render(&report, format));
    // Each is attempted even if another fails, so that the result is not lost.
    let also = args
        .also
        .iter()
        .map(|(format, file)| output::deliver(&render(&report, *format)?, Some(file), None));
    also.fold(delivered, Result::and)?;
    if report.status() == Status::NoVerdict && report.verdict != Verdict::Error {
        terminal::error(
            "the result is incomplete, so there is no verdict; --allow-incomplete accepts that",
        );
    }
    if let Some(file) = &args.save_baseline {
        save_baseline(&report, args, file)
            .with_context(|| format!("the baseline {} was not saved", file.display()))?;
    }
    Ok(report.status())
}

fn save_baseline(report: &Report, args: &Args, file: &Path) -> Result<()> {
    if report.status() != Status::Success {
        terminal::note(&format!("the check did not pass, so {} was not saved", file.display()));
        return Ok(());
    }
    output::deliver(&baseline::text(&report.targets, args.name.len())?, Some(file), None)?;
    if !args.destination.quiet {
        terminal::note(&format!("the baseline was saved to {}", file.display()));
    }
    Ok(())
}

impl Args {
    /// What it writes besides `--output`: the baseline, and then further reports.
    fn further_files(&self) -> impl Iterator<Item = &Path> {
        let reports = self.also.iter().map(|(_, file)| file.as_path());
        self.save_baseline.as_deref().into_iter().chain(reports)
    }

    /// The options that repeat a target's check, besides its own.
    fn repeating(&self, index: usize) -> Vec<String> {
        let options = [
            ("--profile", self.profile.clone()),
            ("--bit-depth", self.bit_depth.map(|depth| depth.bits().to_string())),
            ("--name", self.name.get(index).cloned()),
            ("--allow", (!self.allow.is_empty()).then(|| self.allow.join(","))),
            ("--baseline", self.baseline.as_ref().map(|file| file.display().to_string())),
        ];
        let flags = [
            ("--strict", self.strict),
            ("--no-warnings", self.no_warnings),
            ("--allow-incomplete", self.allow_incomplete),
        ];
        let options = options.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?]));
        let flags = flags.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag.into());
        options.flatten().chain(flags).collect()
    }
}
