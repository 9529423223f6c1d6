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
use crate::check::plan::{Plan, Terms};
use crate::check::report::{NONCONFORMING, Note, Report, Rules, Verdict};
use crate::check::{levels, warnings};
use crate::formats::blocks::BlockFile;
use crate::formats::profiles;
use crate::output::destination::Destination;
use crate::output::report::{Format, render};
use crate::output::{self, overwrite};
use crate::subject::target::{self, SharedOptions, Target};
use crate::sys::parallel::Jobs;
use crate::sys::{terminal, whole_file};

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
    /// Fail on any warning too, including those that later releases add
    #[arg(long)]
    strict: bool,
    /// Report these defects and warnings, but do not fail on them; nonconforming needs a baseline
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = PossibleValuesParser::new(warnings::codes().chain([levels::WARNING, NONCONFORMING])))]
    allow: Vec<String>,
    /// Fail if a target's output has changed, or it has a new warning, since this baseline was saved
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Write a small baseline for version control, if the check passes; with --baseline of the same file, complete that
    #[arg(long, value_name = "FILE", overrides_with = "save_baseline")]
    save_baseline: Option<PathBuf>,
    /// Run your own blocks too, as text or as little-endian words; - is standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    #[command(flatten)]
    cpus: CpuChoice,
    /// Do not search for the faults that the standard misses
    #[arg(long, conflicts_with = "strict")]
    no_warnings: bool,
    /// Exit with 0 if nothing failed but the signature hides part of the output, as put does
    #[arg(long)]
    allow_incomplete: bool,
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

pub fn run(args: &Args) -> Result<Status> {
    let targets = Target::parse_all(&args.targets, &args.call)?;
    let profile = args.profile.as_deref().map(profiles::load).transpose()?;
    let terms = Terms { profile, depth: args.bit_depth };
    let plans: Vec<_> =
        targets.iter().map(|target| Plan::new(target, &terms)).collect::<Result<_>>()?;
    let (labels, rules) = (args.labels()?, args.rules()?);
    let baseline = args.baseline.as_deref().map(Baseline::read).transpose()?;
    args.check_outputs(&targets)?;
    if let Some(file) = &args.save_baseline {
        Baseline::to_replace(file)?.others(&labels)?;
    }
    let options = args.options(&plans, &rules)?;

    let mut reports = Vec::new();
    for (plan, label) in plans.iter().zip(&labels) {
        let has_cpus = baseline.as_ref().is_some_and(|baseline| baseline.has_cpus(label));
        let repeating = args.repeating(label.name);
        let (mut report, subject) = certify(plan, &terms, &repeating, &options, has_cpus);
        report.name = label.name.unwrap_or(label.as_written).into();
        report.baseline = baseline.as_ref().zip(subject.as_ref()).map(|(baseline, subject)| {
            let completing = args.completing();
            baseline.compare(&Candidate {
                label,
                report: &report,
                subject,
                rules: &rules,
                completing,
            })
        });
        let uncompared = report.baseline.iter().filter(|it| it.verdict == Verdict::Error);
        for error in report.error.iter().chain(uncompared.map(|it| &it.message)) {
            terminal::error(&format!("{}: {error}", report.name));
        }
        reports.push(report);
    }
    let report = Report::new(reports, rules, args.note.clone());
    args.deliver(&report)?;
    for target in &report.targets {
        report.shortfall(target).inspect(|it| terminal::error(&format!("{}: {it}", target.name)));
    }
    if report.status() == Status::NoVerdict && report.verdict != Verdict::Error {
        terminal::error(
            "the result is incomplete, so there is no verdict; --allow-incomplete accepts that",
        );
    }
    if let Some(file) = &args.save_baseline {
        args.save(&report, &labels, file)
            .with_context(|| format!("the baseline {} was not saved", file.display()))?;
    }
    Ok(report.status())
}

impl Args {
    fn labels(&self) -> Result<Vec<Label<'_>>> {
        let count = self.targets.len();
        ensure!(self.name.len() <= count, "there are more --name options than targets");
        if let Some(name) =
            (1..self.name.len()).find_map(|i| self.name[..i].iter().find(|it| **it == self.name[i]))
        {
            ensure!(
                self.save_baseline.is_none(),
                "two targets are named {name}, which a baseline cannot tell apart"
            );
        }
        let label = |index: usize| Label {
            name: self.name.get(index).map(String::as_str),
            as_written: &self.targets[index],
            index,
            count,
        };
        Ok((0..count).map(label).collect())
    }

    fn rules(&self) -> Result<Rules> {
        let rules = Rules {
            strict: self.strict,
            allow: self.allow.clone(),
            allow_incomplete: self.allow_incomplete,
            has_baseline: self.baseline.is_some() || self.save_baseline.is_some(),
        };
        ensure!(
            rules.has_baseline || !rules.allows(NONCONFORMING),
            "--allow nonconforming needs --baseline or --save-baseline, since any output would pass without one"
        );
        Ok(rules)
    }

    fn options(&self, plans: &[Plan], rules: &Rules) -> Result<CheckOptions> {
        let depth = plans[0].depth;
        ensure!(
            self.input.is_none() || plans.iter().all(|plan| plan.depth == depth),
            "--input holds blocks of one bit depth, and the targets have several"
        );
        let input = self.input.as_deref().map(|file| BlockFile::open(file, depth, u64::MAX));
        Ok(CheckOptions {
            jobs: self.jobs,
            searches: !self.no_warnings,
            is_strict: self.strict,
            has_baseline: rules.has_baseline,
            cpus: self.cpus.cpus.clone(),
            input: input.transpose()?,
            quiet: self.destination.quiet,
        })
    }

    /// What it writes besides `--output`: the baseline, and then further reports.
    fn further_files(&self) -> impl Iterator<Item = &Path> + Clone {
        let reports = self.also.iter().map(|(_, file)| file.as_path());
        self.save_baseline.as_deref().into_iter().chain(reports)
    }

    fn check_outputs(&self, targets: &[Target]) -> Result<()> {
        let inputs = || {
            let own =
                self.profile.as_deref().map(Path::new).into_iter().chain(self.input.as_deref());
            let baseline = self.baseline.as_deref().filter(|_| !self.is_completion());
            targets.iter().flat_map(Target::inputs).chain(own).chain(baseline)
        };
        self.destination.check(inputs())?;
        self.further_files().try_for_each(|file| overwrite::check(file, inputs()))?;
        overwrite::check_distinct(self.destination.file().into_iter().chain(self.further_files()))
    }

    fn deliver(&self, report: &Report) -> Result<()> {
        let identities = || report.targets.iter().map(|target| target.identity.as_ref());
        self.destination.check_subjects(identities())?;
        self.further_files().try_for_each(|file| overwrite::check_subjects(file, identities()))?;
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
        output::deliver(text.into(), Some(file))?;
        if !self.destination.quiet {
            terminal::note(&format!("the baseline was saved to {}", file.display()));
        }
        Ok(())
    }

    /// Whether the baseline is read and then saved with what it lacked.
    fn is_completion(&self) -> bool {
        let files = self.baseline.as_deref().zip(self.save_baseline.as_deref());
        files.is_some_and(|(read, saved)| whole_file::is_same_place(read, saved))
    }

    /// This command as it was typed, made to complete its baseline, unless it does that already.
    fn completing(&self) -> Option<String> {
        let file = self.baseline.as_ref().filter(|_| !self.is_completion())?;
        let mut words: Vec<_> = std::env::args_os().map(|it| it.display().to_string()).collect();
        let end = words.iter().position(|word| word == "--").unwrap_or(words.len());
        words.splice(end..end, ["--save-baseline".into(), file.display().to_string()]);
        Some(terminal::shell_command(&words))
    }

    /// The options that repeat a target's check, besides its own.
    fn repeating(&self, name: Option<&str>) -> Vec<String> {
        let cpus: Vec<_> = self.cpus.cpus.iter().map(|cpu| cpu.name()).collect();
        let path = |file: &Option<PathBuf>| file.as_ref().map(|file| file.display().to_string());
        // Without a baseline, the repetition could not allow that.
        let allow = self.allow.iter().filter(|it| self.baseline.is_some() || *it != NONCONFORMING);
        let options = [
            ("--profile", self.profile.clone()),
            ("--bit-depth", self.bit_depth.map(|depth| depth.bits().to_string())),
            ("--name", name.map(String::from)),
            ("--allow", allow.cloned().reduce(|all, code| all + "," + &code)),
            ("--baseline", path(&self.baseline)),
            ("--input", path(&self.input)),
            ("--cpus", (!cpus.is_empty()).then(|| cpus.join(","))),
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
