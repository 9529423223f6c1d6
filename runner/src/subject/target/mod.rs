//! Reads a TARGET argument.

mod options;
mod syntax;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use idct_core::conformance::BitDepth;

use super::signature::{AUTO, CallingConvention, FORWARD, JPEG_ENCODE, Parameter};
use super::{builtin, exec, native};
use crate::sys::{os, terminal};
use options::LEVEL_SHIFT;
pub use options::{CallOptions, Pair, SharedOptions};

/// For the help of every command that takes targets.
pub const HELP: &str = "\
Targets:
  libvendor.so[:SYMBOL]      a shared library
  idct.c[:SYMBOL]            a source or header (.c, .cc, .S, .h, .hpp), an object or an archive
  builtin:NAME               one of ours; see `idct-runner list`
  exec:COMMAND               a filter of blocks of 64 little-endian int16 (not for bench)
  recorded:DIR               outputs recorded for `idct-runner vectors` (check only)
  A target can set its own options, as in
  libvendor.so:f,signature=put,level-shift,bit-depth=10,profile=h263";

const FILTER_OPTIONS: [&str; 6] =
    [LEVEL_SHIFT, "input-scale", "output-scale", "output-size", "permutation", "timeout"];

#[derive(Clone, Debug, PartialEq)]
pub enum Location {
    File(PathBuf),
    /// A name, and its settings.
    Builtin(String, Vec<Pair>),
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
    pub(super) flags: Vec<String>,
    /// Whether the compiler's variables have a say in it. That is known once it is opened.
    pub(super) is_compiled: bool,
    /// The command that each of its hosts is started under, if any.
    pub(super) emulator: Vec<&'static str>,
}

impl Target {
    /// Parses several targets, and notes any option that none of them uses.
    pub fn parse_all<'a>(
        names: impl IntoIterator<Item = &'a String>,
        shared: &SharedOptions,
    ) -> Result<Vec<Self>> {
        let parse = |name: &String| Self::parse(name, shared).with_context(|| name.clone());
        let targets = names.into_iter().map(parse).collect::<Result<Vec<_>>>()?;
        for pair @ (key, _) in shared.pairs.iter().filter(|(key, _)| key != "timeout") {
            if !targets.iter().any(|target| target.location.takes(pair)) {
                terminal::note(&format!("--{key} is for libraries, so it has no effect here"));
            }
        }
        Ok(targets)
    }

    fn parse(name: &str, shared: &SharedOptions) -> Result<Self> {
        let (place, mut own) = syntax::split_options(name)?;
        let location = match place.split_once(':') {
            Some(("builtin", name)) => {
                let is_setting = |(key, _): &mut Pair| !CallOptions::keys().contains(key);
                Location::Builtin(name.into(), own.extract_if(.., is_setting).collect())
            }
            Some(("exec", command)) => Location::Exec(command.into(), exec::files_of(command)),
            Some(("recorded", folder)) => Location::Recorded(folder.into()),
            _ => {
                let (file, symbol) = syntax::split_symbol(&place);
                own.splice(0..0, symbol.map(|symbol| ("symbol".into(), symbol.into())));
                Location::File(file.into())
            }
        };
        if let Some((key, value)) = own.iter().find(|pair| !location.takes(pair)) {
            bail!("`{key}={value}` is for libraries, and not for this kind of target");
        }
        let inherited = shared.pairs.iter().filter(|pair| location.takes(pair));
        let mut options = CallOptions::from_pairs(inherited.clone().chain(&own))?;
        let calling = &mut options.calling;
        // The command's level shift goes with the command's signature.
        let has_own = |wanted: &str| own.iter().any(|(key, _)| key == wanted);
        if has_own("signature") && !has_own(LEVEL_SHIFT) {
            calling.level_shift &= calling.signature.may_level_shift();
        }
        if let Location::Builtin(name, _) = &location
            && let Some(twin) = builtin::Twin::named(name)
        {
            (calling.signature, calling.output_scale) = (twin.signature, twin.output_scale);
        }
        if matches!(location, Location::File(_)) {
            options.compiler_args.clone_from(&shared.compiler_args);
        }
        let words = |(key, value): &Pair| {
            [format!("--{key}")].into_iter().chain((key != LEVEL_SHIFT).then(|| value.clone()))
        };
        let flags = inherited.flat_map(words).collect();
        Ok(Self {
            name: name.into(),
            location,
            options,
            flags,
            is_compiled: false,
            emulator: Vec::new(),
        })
    }

    pub fn is_function(&self) -> bool {
        matches!(self.location, Location::File(_) | Location::Builtin(..))
    }

    /// Whether its signature is yet to be found.
    pub fn is_auto(&self) -> bool {
        *self.options.calling.signature == AUTO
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
    pub fn calling(&self, depth: Option<BitDepth>) -> Result<CallingConvention> {
        let options = &self.options;
        let depth = self.depth(depth);
        let calling = CallingConvention { depth, ..options.calling };
        let signature = calling.signature;
        let is_filter = matches!(self.location, Location::Exec(..));
        if self.is_auto() {
            ensure!(
                calling == CallingConvention::plain(&AUTO, depth) && options.statement.is_none(),
                "--signature auto does not go with --level-shift, a scale, --output-size or --call; leave that out, or name the signature"
            );
            return Ok(calling);
        }
        ensure!(
            !is_filter || *signature != JPEG_ENCODE,
            "a filter cannot be given a quantisation table; test its transform with --signature forward"
        );
        // A filter has no `put` signature to go with its level shift.
        if calling.level_shift && !signature.may_level_shift() && !is_filter {
            let advice = match signature.has(Parameter::Quantisers) || signature.is_forward {
                true => "includes the level shift already, so leave it out",
                false => "has none",
            };
            bail!(
                "--level-shift is for --signature put; the {} signature {advice}",
                signature.name
            );
        }
        ensure!(
            options.statement.is_none() || signature.libjpeg_method == 0,
            "--call takes the place of libjpeg's method type; use it with --signature jpeg"
        );
        ensure!(
            options.statement.is_none() || options.symbol.is_none(),
            "--call names the function itself, so leave out --symbol or :SYMBOL"
        );
        // The others have words as wide as they need.
        if is_filter || matches!(self.location, Location::File(_)) {
            calling.check()?;
        }
        Ok(calling)
    }

    /// A command line that runs `subcommand` on this target alone, with `extra` options.
    pub fn command(&self, subcommand: &str, extra: &[String]) -> String {
        let mut words = vec!["idct-runner".into(), subcommand.into(), self.name.clone()];
        let emulator = ["--run-with".into(), self.emulator.join(" ")];
        let emulator = emulator.iter().filter(|_| !self.emulator.is_empty());
        words.extend(self.flags.iter().chain(emulator).chain(extra).cloned());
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

    /// Every path that these may read, and one `other`.
    pub fn inputs<'a>(targets: &'a [Self], other: Option<&'a Path>) -> Vec<&'a Path> {
        let mut paths = Vec::from_iter(other);
        for Self { location, options: it, .. } in targets {
            match location {
                Location::File(path) => paths.push(path),
                Location::Exec(_, files) => paths.extend(files.iter().map(PathBuf::as_path)),
                Location::Builtin(..) | Location::Recorded(_) => {}
            }
            paths.extend(
                it.compiler_args.iter().chain(&it.permutation).chain(&it.profile).map(Path::new),
            );
        }
        paths
    }
}

impl Location {
    fn takes(&self, (key, value): &Pair) -> bool {
        match (self, key.as_str()) {
            (Self::File(_), _) | (_, "profile" | "bit-depth") => true,
            // Of a signature, only the direction means anything to a built-in or a filter.
            (Self::Builtin(..) | Self::Exec(..), "signature") => {
                value == FORWARD.name || value == JPEG_ENCODE.name
            }
            (Self::Exec(..), key) => FILTER_OPTIONS.contains(&key),
            _ => false,
        }
    }
}
