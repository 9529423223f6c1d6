//! `idct-runner check`.

use std::path::Path;

use anyhow::{Context, Result, bail};
use idct_core::conformance::{BitDepth, Profile};

use super::Status;
use crate::check::certify::{Plan, Settings, certify};
use crate::check::report::Report;
use crate::check::warnings::Effort;
use crate::formats::profiles;
use crate::output::destination::Destination;
use crate::output::report::{Format, render};
use crate::subject::recorded;
use crate::subject::target::{self, CallOptions, Location, Target};
use crate::sys::parallel::Jobs;
use crate::sys::terminal;

#[derive(clap::Args)]
#[command(after_help = format!("{}\n\n{}", target::HELP, super::STATUS_HELP))]
pub struct Args {
    /// The IDCTs to test
    #[arg(required = true, value_name = "TARGET")]
    targets: Vec<String>,
    /// The tests to run; see `idct-runner list` [default: 23002-1]
    #[arg(long, value_name = "NAME|FILE")]
    profile: Option<String>,
    /// The standard's B: 8 to 12, or to 16 with --signature int32 [default: 8]
    #[arg(long, value_name = "B", value_parser = profiles::bit_depth)]
    bit_depth: Option<BitDepth>,
    /// Make warnings failures
    #[arg(long)]
    strict: bool,
    /// Run the standard's tests alone
    #[arg(long, conflicts_with = "strict")]
    no_warnings: bool,
    /// Exit with 0 if nothing failed but not everything could be seen
    #[arg(long)]
    allow_incomplete: bool,
    #[command(flatten)]
    destination: Destination<Format>,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    call: CallOptions,
}

pub fn run(args: &Args) -> Result<Status> {
    let targets = Target::parse_all(&args.targets, &args.call)?;
    let profile = args.profile.as_deref().map(profiles::load).transpose()?;
    let plans: Vec<_> =
        targets.iter().map(|target| args.plan(target, profile.as_ref())).collect::<Result<_>>()?;
    let inputs = targets.iter().flat_map(Target::inputs);
    args.destination.check(inputs.chain(args.profile.as_deref().map(Path::new)))?;
    let effort = match (args.no_warnings, args.strict) {
        (true, _) => Effort::Off,
        (_, true) => Effort::Full,
        _ => Effort::Bounded,
    };
    let settings = Settings { jobs: args.jobs, effort, quiet: args.destination.quiet };
    let mut reports = Vec::new();
    for plan in &plans {
        let report = certify(plan, &settings);
        if let Some(error) = &report.error {
            terminal::error(&format!("{}: {error}", report.name));
        }
        reports.push(report);
    }
    let report = Report::new(reports, args.strict, args.allow_incomplete);

    // With nothing but errors, the text would only repeat them.
    let has_result = report.targets.iter().any(|target| target.error.is_none());
    args.destination.deliver(has_result, |format| render(&report, format))?;
    if report.status() == Status::NoVerdict
        && report.targets.iter().all(|target| target.error.is_none())
    {
        terminal::error(
            "the result is incomplete, so there is no verdict; --allow-incomplete accepts that",
        );
    }
    Ok(report.status())
}

impl Args {
    fn plan<'a>(&self, target: &'a Target, profile: Option<&Profile>) -> Result<Plan<'a>> {
        // A recording that cannot be read says so when it is opened.
        let recorded = if let Location::Recorded(folder) = &target.location {
            recorded::made_for(folder).ok()
        } else {
            None
        };
        if let (None, Some((stored, _))) = (profile, &recorded)
            && profiles::namesake(stored).is_some()
            && !profiles::is_builtin(stored)
        {
            bail!(
                "{}: its manifest calls its profile {}, but has other tests or limits; say with --profile what to hold it to",
                target.name,
                stored.name()
            );
        }
        let (usual_profile, usual_depth) = recorded.map_or_else(
            || profiles::load(profiles::DEFAULT).map(|profile| (profile, BitDepth::default())),
            Ok,
        )?;
        let (profile, depth) =
            (profile.cloned().unwrap_or(usual_profile), self.bit_depth.unwrap_or(usual_depth));
        let runs = profile
            .runs(depth)
            .with_context(|| format!("the profile {} cannot run", profile.name()))?;

        let mut options = Vec::new();
        options
            .extend(self.profile.iter().flat_map(|profile| ["--profile".into(), profile.clone()]));
        options.extend(
            self.bit_depth
                .iter()
                .flat_map(|depth| ["--bit-depth".into(), depth.bits().to_string()]),
        );
        let flags = [
            ("--strict", self.strict),
            ("--no-warnings", self.no_warnings),
            ("--allow-incomplete", self.allow_incomplete),
        ];
        options
            .extend(flags.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag.into()));
        Ok(Plan { target, profile, depth, runs, options })
    }
}
