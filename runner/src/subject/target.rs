//! Reads a TARGET argument and the options for calling it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::subject::exec;
use crate::subject::host::protocol::Signature;
use crate::sys::terminal;

/// For the help of every command that takes targets.
pub const HELP: &str = "\
Targets:
  libvendor.so[:SYMBOL]      a shared library
  idct.c[:SYMBOL]            a source (.c, .cc, .cpp, .S), an object (.o) or an archive (.a)
  builtin:NAME               one of ours; see `idct-runner list`
  exec:COMMAND               a filter of blocks of 64 little-endian int16
  recorded:DIR               outputs recorded for `idct-runner vectors` (check only)

A target can set its own options: libvendor.so:SYMBOL,signature=add,permutation=auto,init=setup";

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
const CALL_KEYS: [&str; 5] = ["symbol", "init", "signature", "permutation", "timeout"];

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "How a library is called")]
pub struct CallOptions {
    /// The function to test; write a C++ name as vendor::idct [default: idct]
    #[arg(long, value_name = "NAME")]
    pub symbol: Option<String>,
    /// A `void f(void)` to call first
    #[arg(long, value_name = "NAME")]
    pub init: Option<String>,
    /// The function's parameters [default: in-place]
    #[arg(long)]
    pub signature: Option<Signature>,
    /// The order in which it takes coefficients [default: none]
    #[arg(long, value_name = "none|transpose|auto|FILE")]
    pub permutation: Option<String>,
    /// The time allowed for one call, or for loading [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Flags, further sources and libraries for the compiler
    #[arg(last = true, value_name = "COMPILER-ARGS", help_heading = "Arguments")]
    pub compiler_args: Vec<String>,
}

impl CallOptions {
    pub fn timeout(&self) -> Duration {
        self.timeout.unwrap_or(DEFAULT_TIMEOUT)
    }

    /// The options that were given, as (key, value).
    fn given(&self) -> impl Iterator<Item = (&'static str, String)> {
        let values = [
            self.symbol.clone(),
            self.init.clone(),
            self.signature.map(|signature| signature.name().into()),
            self.permutation.clone(),
            self.timeout.map(|timeout| timeout.as_secs_f64().to_string()),
        ];
        CALL_KEYS.into_iter().zip(values).filter_map(|(key, value)| Some((key, value?)))
    }

    fn set(&mut self, key: &str, value: &str) -> Result<()> {
        match key {
            "symbol" => self.symbol = Some(value.into()),
            "init" => self.init = Some(value.into()).filter(|name: &String| !name.is_empty()),
            "permutation" => self.permutation = Some(value.into()),
            "timeout" => self.timeout = Some(seconds(value).map_err(|error| anyhow!(error))?),
            _ => {
                let names = Signature::value_variants()
                    .iter()
                    .map(|signature| signature.name())
                    .collect::<Vec<_>>();
                let signature = Signature::from_str(value, false).ok();
                self.signature = Some(signature.with_context(|| {
                    format!("unknown signature `{value}`; choose from {}", names.join(", "))
                })?);
            }
        }
        Ok(())
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("the timeout must be from 0.001 to 1000000 seconds")
}

impl Signature {
    pub fn name(self) -> &'static str {
        ["in-place", "out-of-place", "int32", "put", "add"][self as usize]
    }
}

impl ValueEnum for Signature {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::InPlace, Self::OutOfPlace, Self::Int32, Self::Put, Self::Add]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(match self {
            Self::InPlace => "void f(int16_t block[64])",
            Self::OutOfPlace => "void f(const int16_t *in, int16_t *out)",
            Self::Int32 => "void f(int32_t block[64])",
            Self::Put => "void f(uint8_t *dest, ptrdiff_t stride, int16_t *block), storing pixels",
            Self::Add => "the same, adding to the pixels",
        }))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Location {
    File(PathBuf),
    /// A name, and its settings as (key, value).
    Builtin(String, Vec<(String, String)>),
    /// A command, and the files that it names.
    Exec(String, Vec<PathBuf>),
    Recorded(PathBuf),
}

#[derive(Clone, Debug)]
pub struct Target {
    /// As the user wrote it.
    pub name: String,
    pub location: Location,
    /// The command's options that apply to this kind of target, overridden by its own.
    pub options: CallOptions,
    /// The command's options that apply, as flags.
    flags: Vec<String>,
}

impl Target {
    /// Parses several targets, and notes any option that none of them uses.
    pub fn parse_all<'a>(
        names: impl IntoIterator<Item = &'a String>,
        shared: &CallOptions,
    ) -> Result<Vec<Self>> {
        let targets: Vec<_> = names
            .into_iter()
            .map(|name| Self::parse(name, shared).with_context(|| name.clone()))
            .collect::<Result<_>>()?;
        for (key, _) in shared.given().filter(|(key, _)| *key != "timeout") {
            if !targets.iter().any(|target| target.location.keys().contains(&key)) {
                terminal::note(&format!("--{key} is for libraries, so it has no effect here"));
            }
        }
        Ok(targets)
    }

    pub fn parse(name: &str, shared: &CallOptions) -> Result<Self> {
        let (base, mut own) = split_options(name);
        let location = match base.split_once(':').filter(|_| !Path::new(base).exists()) {
            Some(("builtin", name)) => Location::Builtin(name.into(), std::mem::take(&mut own)),
            Some(("exec", command)) => Location::Exec(command.into(), exec::files_of(command)),
            Some(("recorded", folder)) => Location::Recorded(folder.into()),
            Some((first, _)) => {
                let mut prefixes = base.rmatch_indices(':').map(|(at, _)| &base[..at]);
                let file = prefixes.find(|file| Path::new(file).exists()).unwrap_or(first);
                own.insert(0, ("symbol".into(), base[file.len() + 1..].into()));
                Location::File(file.into())
            }
            None => Location::File(base.into()),
        };
        let keys = location.keys();
        let (mut options, mut flags) = (CallOptions::default(), Vec::new());
        options.timeout = shared.timeout;
        for (key, value) in shared.given().filter(|(key, _)| keys.contains(key)) {
            options.set(key, &value)?;
            flags.extend([format!("--{key}"), value]);
        }
        for (key, value) in &own {
            match keys {
                [] => bail!("this kind of target takes no options"),
                _ if !keys.contains(&key.as_str()) => {
                    bail!("unknown option `{key}`; this kind of target takes {}", keys.join(", "))
                }
                _ => options.set(key, value)?,
            }
        }
        if matches!(location, Location::File(_)) {
            options.compiler_args.clone_from(&shared.compiler_args);
        }
        Ok(Self { name: name.into(), location, options, flags })
    }

    /// A command line that runs `subcommand` on this target alone, with `extra` options.
    pub fn command(&self, subcommand: &str, extra: &[String]) -> String {
        let mut words = vec!["idct-runner".into(), subcommand.into(), self.name.clone()];
        words.extend(self.flags.iter().chain(extra).cloned());
        if !self.options.compiler_args.is_empty() {
            words.push("--".into());
            words.extend(self.options.compiler_args.iter().cloned());
        }
        terminal::shell_command(&words)
    }

    /// Every path that it may read.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        let files = match &self.location {
            Location::File(path) => std::slice::from_ref(path),
            Location::Exec(_, files) => files,
            Location::Builtin(..) | Location::Recorded(_) => &[],
        };
        self.options
            .compiler_args
            .iter()
            .chain(&self.options.permutation)
            .map(Path::new)
            .chain(files.iter().map(PathBuf::as_path))
    }
}

impl Location {
    fn keys(&self) -> &'static [&'static str] {
        match self {
            Self::File(_) => &CALL_KEYS,
            Self::Exec(..) => &["permutation", "timeout"],
            Self::Builtin(..) | Self::Recorded(_) => &[],
        }
    }
}

/// Takes each `,key=value` off the end, but none that is part of a path that exists.
fn split_options(mut text: &str) -> (&str, Vec<(String, String)>) {
    let mut options = Vec::new();
    let exists = |text: &str| Path::new(text.strip_prefix("recorded:").unwrap_or(text)).exists();
    let mut ends =
        [text.len()].into_iter().chain(text.rmatch_indices([':', ',']).map(|(at, _)| at));
    let path_length = ends.find(|&end| exists(&text[..end])).unwrap_or(0);
    while let Some((rest, option)) = text.rsplit_once(',')
        && rest.len() >= path_length
        && let Some((key, value)) = option.split_once('=')
        // A command has commas of its own: `qemu-aarch64 -cpu max,sve=off ./filter`.
        && (!text.starts_with("exec:") || CALL_KEYS.contains(&key) && !value.contains(' '))
    {
        options.insert(0, (key.trim().into(), value.into()));
        text = rest;
    }
    (text, options)
}
