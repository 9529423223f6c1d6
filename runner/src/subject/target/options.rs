//! The options that say how a target is called. A command gives them to all, or a target to itself.

use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::ValueEnum;
use clap::builder::PossibleValue;
use idct_core::conformance::BitDepth;

use crate::formats::profiles;
use crate::subject::signature::{self, Calling, Parameter, Signature};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
pub const LEVEL_SHIFT: &str = "level-shift";

pub const KEYS: [&str; 12] = [
    "symbol",
    "init",
    "signature",
    LEVEL_SHIFT,
    "input-scale",
    "output-scale",
    "permutation",
    "call",
    "run-with",
    "timeout",
    "profile",
    "bit-depth",
];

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
    pub signature: Option<SignatureChoice>,
    /// The put function or the filter adds half the range of a pixel itself, as in JPEG
    #[arg(long)]
    pub level_shift: bool,
    /// The kernel expects its input multiplied by N
    #[arg(long, value_name = "N", value_parser = scale)]
    pub input_scale: Option<i32>,
    /// The kernel's output is multiplied by N
    #[arg(long, value_name = "N", value_parser = scale)]
    pub output_scale: Option<i32>,
    /// The order in which it takes coefficients [default: none]
    #[arg(long, value_name = "none|transpose|auto|FILE")]
    pub permutation: Option<String>,
    /// C or C++ that calls the kernel of a source or header, with the signature's parameters:
    /// block, out, dest, source, stride, quantisers
    #[arg(long, value_name = "STATEMENT")]
    pub call: Option<String>,
    /// An emulator or a remote shell that runs code for another CPU; CC and CXX name its compilers
    #[arg(long, value_name = "COMMAND")]
    pub run_with: Option<String>,
    /// The time allowed for one call, or for loading [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// A target's own; each command that has these two describes them in its own way.
    #[arg(skip)]
    pub profile: Option<String>,
    #[arg(skip)]
    pub bit_depth: Option<BitDepth>,
    /// Flags, further sources and libraries for the compiler
    #[arg(last = true, value_name = "COMPILER-ARGS", help_heading = "Arguments")]
    pub compiler_args: Vec<String>,
}

impl CallOptions {
    pub fn timeout(&self) -> Duration {
        self.timeout.unwrap_or(DEFAULT_TIMEOUT)
    }

    pub fn is_auto(&self) -> bool {
        self.signature == Some(SignatureChoice(None))
    }

    pub fn signature(&self) -> &'static Signature {
        self.signature.and_then(|choice| choice.0).unwrap_or(&signature::IN_PLACE)
    }

    /// How the options say to call it, or which of them do not go together.
    pub fn calling(&self, depth: BitDepth) -> Result<Calling> {
        let signature = self.signature();
        if self.is_auto() {
            let is_given = |(key, _): &(&str, String)| {
                [LEVEL_SHIFT, "input-scale", "output-scale", "call"].contains(key)
            };
            if let Some((key, _)) = self.given().find(is_given) {
                bail!(
                    "--signature auto does not go with --{key}; leave that out, or name the signature"
                );
            }
            return Ok(Calling::plain(signature, depth));
        }
        if self.level_shift && !signature.may_level_shift() {
            let advice = match signature.has(Parameter::Quantisers) || signature.is_forward {
                true => "includes the level shift already, so leave it out",
                false => "has none",
            };
            bail!(
                "--level-shift is for --signature put; the {} signature {advice}",
                signature.name
            );
        }
        if self.call.is_some() {
            ensure!(
                signature.libjpeg_method == 0,
                "--call takes the place of libjpeg's method type; use it with --signature jpeg"
            );
            ensure!(
                self.symbol.is_none(),
                "--call names the function itself, so leave out --symbol or :SYMBOL"
            );
        }
        let plain = Calling::plain(signature, depth);
        Ok(Calling {
            is_level_shifted: plain.is_level_shifted || self.level_shift,
            input_scale: self.input_scale.unwrap_or(1),
            output_scale: self.output_scale.unwrap_or(1),
            ..plain
        })
    }

    /// The reverse of [`Self::calling`].
    pub fn set_calling(&mut self, calling: &Calling) {
        self.signature = Some(SignatureChoice(Some(calling.signature)));
        self.level_shift = calling.is_level_shifted && calling.signature.may_level_shift();
        self.input_scale = Some(calling.input_scale).filter(|scale| *scale != 1);
        self.output_scale = Some(calling.output_scale).filter(|scale| *scale != 1);
        if calling.depth != BitDepth::default() {
            self.bit_depth = Some(calling.depth);
        }
    }

    /// The options that were given, as (key, value).
    pub fn given(&self) -> impl Iterator<Item = (&'static str, String)> + use<> {
        let values = [
            self.symbol.clone(),
            self.init.clone(),
            self.signature.map(|choice| choice.name().into()),
            self.level_shift.then(String::new),
            self.input_scale.map(|scale| scale.to_string()),
            self.output_scale.map(|scale| scale.to_string()),
            self.permutation.clone(),
            self.call.clone(),
            self.run_with.clone(),
            self.timeout.map(|timeout| timeout.as_secs_f64().to_string()),
            self.profile.clone(),
            self.bit_depth.map(|depth| depth.bits().to_string()),
        ];
        KEYS.into_iter().zip(values).filter_map(|(key, value)| Some((key, value?)))
    }

    /// The same as words of a command line.
    pub fn flags(&self) -> Vec<String> {
        let words =
            |(key, value)| [Some(format!("--{key}")), (key != LEVEL_SHIFT).then_some(value)];
        self.given().flat_map(words).flatten().collect()
    }

    /// An empty `init`, `call` or `run-with` takes back the command's.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let text = Some(value.to_string());
        let unless_empty = text.clone().filter(|text| !text.trim().is_empty());
        let invalid = |error: &str| anyhow!("`{key}={value}`: {error}");
        match key {
            "symbol" => self.symbol = text,
            "init" => self.init = unless_empty,
            "signature" => self.signature = Some(SignatureChoice::named(value)?),
            LEVEL_SHIFT => {
                self.level_shift = value.is_empty()
                    || value
                        .parse()
                        .map_err(|_| invalid("write it alone, or with true or false"))?
            }
            "input-scale" => self.input_scale = Some(scale(value).map_err(invalid)?),
            "output-scale" => self.output_scale = Some(scale(value).map_err(invalid)?),
            "permutation" => self.permutation = text,
            "call" => self.call = unless_empty,
            "run-with" => self.run_with = unless_empty,
            "timeout" => self.timeout = Some(seconds(value).map_err(invalid)?),
            "profile" => self.profile = text,
            "bit-depth" => self.bit_depth = Some(profiles::bit_depth(value).map_err(invalid)?),
            _ => bail!("unknown option `{key}`"),
        }
        Ok(())
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("the timeout must be from 0.001 to 1000000 seconds")
}

fn scale(text: &str) -> Result<i32, &'static str> {
    let scale = text.parse().ok().filter(|scale| (1..=1 << 20).contains(scale));
    scale.ok_or("a scale must be a whole number from 1 to 1048576")
}

/// A signature, or none for `auto`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SignatureChoice(Option<&'static Signature>);

impl SignatureChoice {
    fn name(self) -> &'static str {
        self.0.map_or("auto", |signature| signature.name)
    }

    fn named(name: &str) -> Result<Self> {
        Self::from_str(name, false).ok().with_context(|| {
            let names: Vec<_> = Self::value_variants().iter().map(|choice| choice.name()).collect();
            format!("unknown signature `{name}`; choose from {}", names.join(", "))
        })
    }
}

impl ValueEnum for SignatureChoice {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: std::sync::LazyLock<Vec<SignatureChoice>> = std::sync::LazyLock::new(|| {
            signature::ALL.iter().map(Some).chain([None]).map(SignatureChoice).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let auto = "find it by trial, with the level shift, scale and permutation";
        Some(PossibleValue::new(self.name()).help(self.0.map_or(auto, |signature| signature.help)))
    }
}
