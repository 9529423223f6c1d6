//! `idct-runner bench`.

use anyhow::Result;
use idct_core::conformance::BitDepth;
use serde::Serialize;

use super::Status;
use crate::formats;
use crate::formats::profiles;
use crate::output::destination::{Destination, TextOrJson};
use crate::subject::Subject;
use crate::subject::target::{self, SharedOptions, Target};
use crate::sys::progress;
use crate::sys::terminal;
use crate::tools::bench::{self, targets};

#[derive(clap::Args)]
#[command(after_help = target::HELP)]
pub struct Args {
    /// The IDCTs; the first is the one that the ratios are against
    #[arg(required = true, value_name = "TARGET")]
    targets: Vec<String>,
    /// How often each is timed; the least time counts
    #[arg(long, value_name = "N", default_value_t = 50, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    rounds: u32,
    /// The bits of a pixel [default: 8]
    #[arg(long, value_name = "B", value_parser = profiles::bit_depth)]
    bit_depth: Option<BitDepth>,
    #[command(flatten)]
    destination: Destination<TextOrJson>,
    #[command(flatten)]
    call: SharedOptions,
}

#[derive(Serialize)]
struct Timed<'a> {
    name: &'a str,
    isa: Option<&'a str>,
    samples_are_right: bool,
}

impl Timed<'_> {
    fn remarks(&self) -> String {
        let name = terminal::plain(self.name);
        let isa = self.isa.map(|isa| format!("{name} ran its {isa} path.\n"));
        let doubt = (!self.samples_are_right).then(|| {
            let style = terminal::BAD;
            format!("{style}{name} gives wrong samples{style:#}, so its times mean little; `idct-runner check` says why.\n")
        });
        isa.into_iter().chain(doubt).collect()
    }
}

pub fn run(args: &Args) -> Result<Status> {
    let targets = Target::parse_all(&args.targets, &args.call)?;
    targets.iter().try_for_each(targets::check_kind)?;
    args.destination.check(targets.iter().flat_map(Target::inputs))?;
    if env!("PROFILE") == "debug" && !args.destination.quiet {
        terminal::note("this is a debug build, so its times are too long; build with --release");
    }
    let subjects = targets.iter().map(|target| Subject::open(target, args.bit_depth));
    let subjects = subjects.collect::<Result<Vec<_>>>()?;
    args.destination.check_subjects(subjects.iter().map(|subject| Some(&subject.identity)))?;

    bench::stay_on_one_cpu();
    let (mut timed, mut contenders) = (Vec::new(), Vec::new());
    for subject in &subjects {
        timed.push(Timed {
            name: &subject.target.name,
            isa: subject.identity.call.isa,
            samples_are_right: targets::is_an_idct(subject)?,
        });
        contenders.extend(targets::contenders(subject)?);
    }
    let table = {
        let bar = progress::bar("timing", args.rounds.into(), args.destination.quiet);
        bench::race(contenders, args.rounds, || bar.inc(1))?
    };

    args.destination.deliver(true, |format| match format {
        TextOrJson::Text => {
            Ok(table.to_string() + &timed.iter().map(Timed::remarks).collect::<String>())
        }
        TextOrJson::Json => {
            let mut json = table.to_json();
            json["targets"] = serde_json::to_value(&timed)?;
            formats::json(&json)
        }
    })?;
    Ok(Status::Success)
}
