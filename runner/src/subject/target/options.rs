//! The options that say how a target is called. A command gives them to all, or a target to itself.

use std::time::Duration;

use anyhow::{Result, anyhow};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, CommandFactory, FromArgMatches};
use idct_core::conformance::BitDepth;

use crate::formats::profiles;
use crate::subject::signature::CallingConvention;

pub const LEVEL_SHIFT: &str = "level-shift";

/// An option's name without its dashes, and its value.
pub type Pair = (String, String);

/// Each option is defined here alone. A report's `call` is this too, with the names and the
/// permutation that were found.
#[derive(clap::Parser, Clone, Debug, Default, serde::Serialize)]
#[command(next_help_heading = "How a library is called")]
#[command(no_binary_name = true, args_override_self = true, disable_help_flag = true)]
pub struct CallOptions {
    /// The function to test; write a C++ name as vendor::idct [default: idct]
    #[arg(long, value_name = "NAME")]
    pub symbol: Option<String>,
    /// A `void f(void)` to call first
    #[arg(long, value_name = "NAME")]
    pub init: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    pub calling: CallingConvention,
    /// The order in which it takes coefficients [default: none]
    #[arg(long, value_name = "none|transpose|auto|FILE")]
    #[serde(serialize_with = "or_none")]
    pub permutation: Option<String>,
    /// C or C++ that calls the kernel of a source or header, with the signature's parameters:
    /// block, out, dest, source, stride, quantisers, and last, the last coefficient's zigzag index
    #[arg(long = "call", value_name = "STATEMENT")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub statement: Option<String>,
    /// An emulator or a remote shell that runs code for another CPU; CC and CXX name its compilers
    #[arg(long, value_name = "COMMAND")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub run_with: Option<String>,
    /// The time allowed for one call, or for loading
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    #[serde(skip)]
    pub timeout: Duration,
    // The hidden two are a target's own; each command that has them describes them in its own way.
    #[arg(long, hide = true)]
    #[serde(skip)]
    pub profile: Option<String>,
    #[arg(long, hide = true, value_parser = profiles::bit_depth)]
    #[serde(skip)]
    pub bit_depth: Option<BitDepth>,
    /// Flags, further sources and libraries for the compiler
    #[arg(last = true, value_name = "COMPILER-ARGS", help_heading = "Arguments")]
    #[serde(skip)]
    pub compiler_args: Vec<String>,
    /// For the permutation `custom`: where each coefficient is stored.
    #[arg(skip)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permutation_table: Option<Vec<u8>>,
    /// The instruction set of a built-in.
    #[arg(skip)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub isa: Option<&'static str>,
}

impl CallOptions {
    pub fn keys() -> Vec<String> {
        Self::command().get_arguments().filter_map(Arg::get_long).map(String::from).collect()
    }

    /// A later pair overrides an earlier one, and an empty `init`, `call` or `run-with` takes it back.
    pub fn from_pairs<'a>(pairs: impl Iterator<Item = &'a Pair>) -> Result<Self> {
        let parser = Self::command()
            .mut_arg("level_shift", |flag| flag.action(ArgAction::Set).default_value("false"));
        let matches = parser
            .try_get_matches_from(pairs.map(|(key, value)| format!("--{key}={value}")))
            .map_err(|error| anyhow!(error.to_string().trim().replacen("error: ", "", 1)))?;
        let mut options = Self::from_arg_matches(&matches)?;
        for text in [&mut options.init, &mut options.statement, &mut options.run_with] {
            text.take_if(|text| text.trim().is_empty());
        }
        Ok(options)
    }
}

/// The [`CallOptions`] of a command as they were typed, since each target takes only some of them.
#[derive(Clone, Default)]
pub struct SharedOptions {
    pub pairs: Vec<Pair>,
    pub compiler_args: Vec<String>,
}

fn shared_arguments() -> Vec<Arg> {
    CallOptions::command().get_arguments().filter(|it| !it.is_hide_set()).cloned().collect()
}

impl clap::Args for SharedOptions {
    fn augment_args(command: Command) -> Command {
        command.args(shared_arguments())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for SharedOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let pair = |argument: Arg| {
            let id = argument.get_id().as_str();
            matches.value_source(id).filter(|source| *source == ValueSource::CommandLine)?;
            Some((argument.get_long()?.into(), matches.get_raw(id)?.next()?.to_str()?.into()))
        };
        Ok(Self {
            pairs: shared_arguments().into_iter().filter_map(pair).collect(),
            compiler_args: matches.get_many("compiler_args").unwrap_or_default().cloned().collect(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|options| *self = options)
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("the timeout must be from 0.001 to 1000000 seconds")
}

fn or_none<S: serde::Serializer>(name: &Option<String>, output: S) -> Result<S::Ok, S::Error> {
    output.serialize_str(name.as_deref().unwrap_or("none"))
}
