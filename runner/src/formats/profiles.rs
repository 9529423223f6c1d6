//! Finds the profile and the bit depth that the user asked for.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use idct_core::conformance::{BitDepth, Profile, Role, Run};

pub const DEFAULT: &str = "23002-1";
const JPEG: &str = "jpeg";
const RESIDUAL: &str = "residual";

/// A built-in profile, or else a file. A stray file cannot stand in for a standard's name.
pub fn load(name: &str) -> Result<Profile> {
    if let Some(profile) = Profile::builtin(name) {
        return Ok(profile);
    }
    if !Path::new(name).exists() {
        let names: Vec<_> = Profile::builtins().map(|profile| profile.name().to_string()).collect();
        bail!(
            "the profile {name} is neither a file nor built in; choose from {}, or see `idct-runner list`",
            names.join(", ")
        );
    }
    let bytes = super::read_small(Path::new(name), 1);
    let bytes = bytes.with_context(|| format!("cannot read the profile {name}"))?;
    ensure!(
        !matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]),
        "the profile {name} is UTF-16; save it as UTF-8"
    );
    let advice = format!("For an example, run `idct-runner list --profile {DEFAULT}`.");
    Profile::from_json(&String::from_utf8_lossy(&bytes))
        .map_err(|error| anyhow!("the profile {name} is malformed: {error}\n{advice}"))
}

/// The built-in profile for a transform.
pub fn usual(role: Role) -> &'static str {
    match role {
        Role::VideoInverse => DEFAULT,
        Role::JpegInverse | Role::JpegForward | Role::JpegEncoder => JPEG,
        Role::VideoForward => RESIDUAL,
    }
}

/// Its runs for a transform that is made for `role`, or as it has them if that is not known.
pub fn runs(profile: &Profile, depth: BitDepth, role: Option<Role>) -> Result<Vec<Run>> {
    let name = profile.name();
    let runs = profile.runs(depth).with_context(|| {
        let other = if role.is_some_and(Role::is_forward) { RESIDUAL } else { DEFAULT };
        match name == JPEG && role != Some(Role::JpegEncoder) {
            true => format!("give --profile {other}, as the profile {name} cannot run"),
            false => format!("the profile {name} cannot run"),
        }
    })?;
    let Some(role) = role else { return Ok(runs) };
    runs.into_iter().map(|run| run.taken_by(role)).collect::<Option<_>>().with_context(|| match role {
        Role::JpegEncoder => format!("--signature jpeg-encode needs --profile {JPEG}, not {name}"),
        Role::JpegForward | Role::VideoForward => format!(
            "the profile {name} is for inverse DCTs; --signature forward needs --profile {JPEG} or {RESIDUAL}"
        ),
        _ => format!("the profile {name} is for forward DCTs; give --signature forward"),
    })
}

/// The built-in profile whose name and revision `profile` bears.
pub fn namesake(profile: &Profile) -> Option<Profile> {
    Profile::builtin(profile.name()).filter(|builtin| builtin.revision() == profile.revision())
}

/// Whether it is a built-in profile in all that matters, wherever it was read from.
pub fn is_builtin(profile: &Profile) -> bool {
    let depth = BitDepth::default();
    namesake(profile).is_some_and(|builtin| {
        builtin.runs(depth) == profile.runs(depth)
            && builtin.reconstructed() == profile.reconstructed()
    })
}

/// Parses `--bit-depth`.
pub fn bit_depth(text: &str) -> Result<BitDepth, &'static str> {
    text.parse().ok().and_then(BitDepth::new).ok_or("the bit depth must be from 8 to 16")
}
