//! Reads a TARGET argument.

mod options;
mod syntax;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use idct_core::conformance::BitDepth;

use super::signature::{Calling, FORWARD, JPEG_ENCODE};
use super::{builtin, exec, native};
use crate::sys::{os, terminal};
pub use options::CallOptions;
use options::{KEYS, LEVEL_SHIFT};

/// For the help of every command that takes targets.
pub const HELP: &str = "\
Targets:
  libvendor.so[:SYMBOL]      a shared library
  idct.c[:SYMBOL]            a source or header (.c, .cc, .S, .h, .hpp), an object or an archive
  builtin:NAME               one of ours; see `idct-runner list`
  exec:COMMAND               a filter of blocks of 64 little-endian int16 (not for bench)
  recorded:DIR               outputs recorded for `idct-runner vectors` (check only)

A target can set its own options: libvendor.so:f,signature=put,level-shift,bit-depth=10,profile=h263";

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
    /// Whether the compiler's variables have a say in it. That is known once it is opened.
    pub(super) is_compiled: bool,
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
        for (key, value) in shared.given().filter(|(key, _)| *key != "timeout") {
            if !targets.iter().any(|target| target.location.takes(key, &value)) {
                terminal::note(&format!("--{key} is for libraries, so it has no effect here"));
            }
        }
        Ok(targets)
    }

    pub fn parse(name: &str, shared: &CallOptions) -> Result<Self> {
        let (base, mut own) = syntax::split_options(name);
        let split = syntax::split_at_colon(base).filter(|_| !Path::new(base).exists());
        let location = match split {
            Some(("builtin", name)) => {
                let is_a_setting = |(key, _): &mut (String, _)| !KEYS.contains(&key.as_str());
                Location::Builtin(name.into(), own.extract_if(.., is_a_setting).collect())
            }
            Some(("exec", command)) => Location::Exec(command.into(), exec::files_of(command)),
            Some(("recorded", folder)) => Location::Recorded(folder.into()),
            Some((first, _)) => {
                let mut prefixes = base.rmatch_indices(':').map(|(at, _)| &base[..at]);
                let file = prefixes
                    .find(|file| file.len() >= first.len() && Path::new(file).exists())
                    .unwrap_or(first);
                own.insert(0, ("symbol".into(), base[file.len() + 1..].into()));
                Location::File(file.into())
            }
            None => Location::File(base.into()),
        };
        let mut options = CallOptions::default();
        for (key, value) in shared.given().filter(|(key, value)| location.takes(key, value)) {
            options.set(key, &value)?;
        }
        let flags = options.flags();
        let has_own = |wanted: &str| own.iter().any(|(key, _)| key == wanted);
        for (key, value) in &own {
            if !location.takes(key, value) {
                let keys = location.keys().join(", ");
                bail!("unknown option `{key}`; this kind of target takes {keys}");
            }
            options.set(key, value)?;
        }
        // The command's level shift goes with the command's signature.
        if has_own("signature") && !has_own(LEVEL_SHIFT) {
            options.level_shift &= options.signature().may_level_shift();
        }
        if let Location::Builtin(name, _) = &location
            && let Some(twin) = builtin::Twin::named(name)
        {
            options.set("signature", twin.signature.name)?;
            options.output_scale = Some(twin.output_scale).filter(|scale| *scale != 1);
        }
        if matches!(location, Location::File(_)) {
            options.compiler_args.clone_from(&shared.compiler_args);
        }
        Ok(Self { name: name.into(), location, options, flags, is_compiled: false })
    }

    /// Its own bit depth, or else the command's, or else the one that it is made for.
    pub fn depth(&self, shared: Option<BitDepth>) -> BitDepth {
        let usual = || match &self.location {
            Location::Builtin(name, _) => builtin::usual_depth(name),
            _ => BitDepth::default(),
        };
        self.options.bit_depth.or(shared).unwrap_or_else(usual)
    }

    /// How it is called, or which of its options do not go together.
    pub fn calling(&self, depth: Option<BitDepth>) -> Result<Calling> {
        let calling = match self.location {
            Location::Exec(..) if *self.options.signature() == JPEG_ENCODE => bail!(
                "a filter cannot be given a quantisation table; test its transform with --signature forward"
            ),
            // A filter has no `put` signature to go with its level shift.
            Location::Exec(..) if self.options.level_shift => {
                let mut options = self.options.clone();
                options.level_shift = false;
                Calling { is_level_shifted: true, ..options.calling(self.depth(depth))? }
            }
            _ => self.options.calling(self.depth(depth))?,
        };
        // The others have words as wide as they need.
        if matches!(self.location, Location::File(_) | Location::Exec(..))
            && !self.options.is_auto()
        {
            calling.check()?;
        }
        Ok(calling)
    }

    /// A command line that runs `subcommand` on this target alone, with `extra` options.
    pub fn command(&self, subcommand: &str, extra: &[String]) -> String {
        let mut words = vec!["idct-runner".into(), subcommand.into(), self.name.clone()];
        words.extend(self.flags.iter().chain(extra).cloned());
        if !self.options.compiler_args.is_empty() {
            words.push("--".into());
            words.extend(self.options.compiler_args.iter().cloned());
        }
        let settings = native::VARIABLES.iter().filter(|_| self.is_compiled).filter_map(|name| {
            let value = std::env::var(name).ok().filter(|value| !value.is_empty())?;
            Some(os::assignment(name, &value))
        });
        settings.collect::<String>() + &terminal::shell_command(&words)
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
            .chain(&self.options.profile)
            .map(Path::new)
            .chain(files.iter().map(PathBuf::as_path))
    }
}

impl Location {
    fn keys(&self) -> &'static [&'static str] {
        match self {
            Self::File(_) => &KEYS,
            Self::Exec(..) => &[
                LEVEL_SHIFT,
                "input-scale",
                "output-scale",
                "permutation",
                "timeout",
                "profile",
                "bit-depth",
            ],
            Self::Builtin(..) | Self::Recorded(_) => &["profile", "bit-depth"],
        }
    }

    /// Of a signature, only the direction means anything to a built-in or a filter.
    fn takes(&self, key: &str, value: &str) -> bool {
        let is_direction = key == "signature" && [FORWARD.name, JPEG_ENCODE.name].contains(&value);
        self.keys().contains(&key) || is_direction && !matches!(self, Self::Recorded(_))
    }
}
