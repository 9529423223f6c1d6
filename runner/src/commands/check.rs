//! `idct-runner check`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser};
use idct_core::conformance::BitDepth;

use super::Status;
use crate::check::baseline::{Baseline, Candidate, Label};
use crate::check::certify::certify;
use crate::check::cpus::CpuChoice;
use crate::check::options::CheckOptions;
use crate::check::plan::Plan;
use crate::check::report::{NONCONFORMING, Note, Report, Rules, Verdict};
use crate::check::{levels, warnings};
use crate::formats::blocks::BlockFile;
use crate::formats::profiles;
use crate::output::destination::Destination;
use crate::output::report::{Format, render};
use crate::output::{self, Contents, overwrite};
use crate::subject::target::{self, SharedOptions, Target};
use crate::sys::parallel::Jobs;
use crate::sys::{terminal, whole_file};

#[derive(clap::Args)]
#[command(after_help = format!("{}\n\n{}", target::HELP, super::STATUS_HELP))]
#[command(mut_arg("allow", |allow| allow.value_parser(PossibleValuesParser::new(codes()))))]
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
    #[command(flatten)]
    rules: Rules,
    /// Run your own blocks too, as text or as little-endian words; - is standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    #[command(flatten)]
    cpus: CpuChoice,
    /// Do not search for the faults that the standard misses
    #[arg(long, conflicts_with = "strict")]
    no_warnings: bool,
    /// The first target's name in reports and baselines; repeat it for further targets
    #[arg(long, value_parser = NonEmptyStringValueParser::new())]
    name: Vec<String>,
    /// A line for the report's head, such as the vendor or who ran the test; may be repeated
    #[arg(long, value_name = "LABEL: TEXT", value_parser = Note::parse)]
    note: Vec<Note>,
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

fn codes() -> impl Iterator<Item = &'static str> {
    warnings::codes().chain([levels::WARNING, NONCONFORMING])
}

pub fn run(args: &Args) -> Result<Status> {
    let targets = Target::parse_all(&args.targets, &args.call)?;
    let rules = &args.rules;
    let mut options = args.options()?;
    let plans: Vec<_> = targets.iter().map(|it| Plan::new(it, &options)).collect::<Result<_>>()?;
    let labels = args.labels()?;
    let baseline = rules.baseline.as_deref().map(Baseline::read).transpose()?;
    args.check_outputs(&targets)?;
    if let Some(file) = &rules.save_baseline {
        Baseline::to_replace(file)?.others(&labels)?;
    }
    if let Some(file) = &args.input {
        let is_uniform = plans.iter().all(|plan| plan.depth == plans[0].depth);
        ensure!(is_uniform, "--input holds blocks of one bit depth, and the targets have several");
        options.input = Some(BlockFile::open(file, plans[0].depth, u64::MAX)?);
    }

    let mut reports = Vec::new();
    for (plan, label) in plans.iter().zip(&labels) {
        let has_cpus = baseline.as_ref().is_some_and(|baseline| baseline.has_cpus(label));
        let (mut report, subject) = certify(plan, &options, &args.repeating(label.name), has_cpus);
        report.name = label.name.unwrap_or(label.as_written).into();
        report.baseline = baseline.as_ref().zip(subject.as_ref()).map(|(baseline, subject)| {
            let report = &report;
            let completing = args.completing();
            baseline.compare(&Candidate { label, report, subject, rules, completing })
        });
        let uncompared = report.baseline.iter().filter(|it| it.verdict == Verdict::Error);
        for error in report.error.iter().chain(uncompared.map(|it| &it.message)) {
            terminal::error(&format!("{}: {error}", report.name));
        }
        reports.push(report);
    }
    let report = Report::new(reports, rules.clone(), args.note.clone());
    // Only now is it known what the compiler has read.
    args.check_outputs(&targets)?;
    args.deliver(&report)?;
    for target in &report.targets {
        if let Some(shortfall) = report.shortfall(target) {
            terminal::error(&format!("{}: {shortfall}", target.name));
        }
    }
    if report.status() == Status::NoVerdict && report.verdict != Verdict::Error {
        let remedy = "--allow-incomplete accepts that";
        terminal::error(&format!("the result is incomplete, so there is no verdict; {remedy}"));
    }
    if let Some(file) = &rules.save_baseline {
        args.save(&report, &labels, file)
            .with_context(|| format!("the baseline {} was not saved", file.display()))?;
    }
    Ok(report.status())
}

impl Args {
    fn labels(&self) -> Result<Vec<Label<'_>>> {
        let count = self.targets.len();
        ensure!(self.name.len() <= count, "there are more --name options than targets");
        let saved = self.name.iter().filter(|_| self.rules.save_baseline.is_some());
        for (i, name) in saved.enumerate() {
            let is_new = !self.name[..i].contains(name);
            ensure!(is_new, "two targets are named {name}, which a baseline cannot tell apart");
        }
        let label = |index: usize| Label {
            name: self.name.get(index).map(String::as_str),
            as_written: &self.targets[index],
            index,
            count,
        };
        Ok((0..count).map(label).collect())
    }

    fn options(&self) -> Result<CheckOptions<'_>> {
        ensure!(
            self.rules.has_baseline() || !self.rules.allows(NONCONFORMING),
            "--allow nonconforming needs --baseline or --save-baseline, since any output would pass without one"
        );
        Ok(CheckOptions {
            rules: &self.rules,
            profile: self.profile.as_deref().map(profiles::load).transpose()?,
            depth: self.bit_depth,
            jobs: self.jobs,
            searches: !self.no_warnings,
            cpus: &self.cpus.cpus,
            input: None,
            quiet: self.destination.quiet,
        })
    }

    fn check_outputs(&self, targets: &[Target]) -> Result<()> {
        let mut inputs = Target::inputs(targets, self.input.as_deref());
        inputs.extend(self.profile.as_deref().map(Path::new));
        inputs.extend(self.rules.baseline.as_deref().filter(|_| !self.is_completion()));
        self.destination.check(&inputs)?;
        let saved = self.destination.file().into_iter().chain(self.rules.save_baseline.as_deref());
        let files = Vec::from_iter(saved.chain(self.also.iter().map(|(_, file)| file.as_path())));
        files.iter().try_for_each(|file| overwrite::check(file, &inputs))?;
        overwrite::check_distinct(&files)
    }

    fn deliver(&self, report: &Report) -> Result<()> {
        // With nothing but errors, the text would only repeat them.
        let has_result = report.targets.iter().any(|target| target.error.is_none());
        let delivered = self.destination.deliver(has_result, |format| render(report, format));
        // Each is attempted even if another fails, so that the result is not lost.
        let also = (self.also.iter())
            .map(|(format, file)| output::deliver(render(report, *format)?, Some(file)));
        also.fold(delivered, Result::and)
    }

    fn save(&self, report: &Report, labels: &[Label], file: &Path) -> Result<()> {
        if report.status() != Status::Success {
            terminal::note(&format!("the check did not pass, so {} was not saved", file.display()));
            return Ok(());
        }
        // A parallel build may be saving another target to the same file.
        let _turn = whole_file::take_turn(file);
        let text =
            Baseline::to_replace(file)?.updated(labels, &report.targets, self.is_completion())?;
        output::deliver(Contents::Text(text), Some(file))?;
        if !self.destination.quiet {
            terminal::note(&format!("the baseline was saved to {}", file.display()));
        }
        Ok(())
    }

    /// Whether the baseline is read and then saved with what it lacked.
    fn is_completion(&self) -> bool {
        let files = self.rules.baseline.as_deref().zip(self.rules.save_baseline.as_deref());
        files.is_some_and(|(read, saved)| whole_file::is_same_place(read, saved))
    }

    /// This command as it was typed, made to complete its baseline, unless it does that already.
    fn completing(&self) -> Option<String> {
        let file = self.rules.baseline.as_ref().filter(|_| !self.is_completion())?;
        Some(terminal::own_command_with(None, ["--save-baseline", &file.to_string_lossy()]))
    }

    /// The options that repeat a target's check, besides its own.
    fn repeating(&self, name: Option<&str>) -> Vec<String> {
        let Rules { strict, allow, allow_incomplete, baseline, .. } = &self.rules;
        let cpus: Vec<_> = self.cpus.cpus.iter().map(|cpu| cpu.name()).collect();
        let path = |file: &Option<PathBuf>| file.as_ref().map(|file| file.display().to_string());
        // Without a baseline, the repetition could not allow that.
        let allow = allow.iter().filter(|it| baseline.is_some() || *it != NONCONFORMING);
        let options = [
            ("--profile", self.profile.clone()),
            ("--bit-depth", self.bit_depth.map(|depth| depth.bits().to_string())),
            ("--name", name.map(String::from)),
            ("--allow", allow.cloned().reduce(|all, code| all + "," + &code)),
            ("--baseline", path(baseline)),
            ("--input", path(&self.input)),
            ("--cpus", (!cpus.is_empty()).then(|| cpus.join(","))),
        ];
        let flags = [
            ("--strict", *strict),
            ("--no-warnings", self.no_warnings),
            ("--allow-incomplete", *allow_incomplete),
        ];
        let options = options.into_iter().filter_map(|(flag, value)| Some([flag.into(), value?]));
        let mut words = Vec::from_iter(options).into_flattened();
        words.extend(flags.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag.into()));
        words
    }
}
