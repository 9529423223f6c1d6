//! What one target is held to.

use anyhow::{Context, Result, bail};
use idct_core::conformance::{BitDepth, Profile, Role, Run, Scaled};

use super::options::CheckOptions;
use crate::formats::profiles;
use crate::formats::vectors::Manifest;
use crate::subject::target::{Location, Target};

#[derive(Clone)]
pub struct Plan {
    pub target: Target,
    pub profile: Profile,
    pub depth: BitDepth,
    pub runs: Vec<Run>,
    /// That of a recording.
    pub stored_depth: Option<BitDepth>,
}

/// The runs of a profile's first part: the main body, or all of a profile that has no annexes.
pub fn main_body(runs: &[Run]) -> &[Run] {
    runs.chunk_by(|a, b| a.part() == b.part()).next().unwrap_or_default()
}

impl Plan {
    /// A scaled IDCT gets the blocks of the main body alone, under our own rule.
    pub fn for_scaled(self, scaled: Option<Scaled>) -> Result<Self> {
        let Some(scaled) = scaled else { return Ok(self) };
        let runs = main_body(&self.runs).iter().map(|run| run.clone().for_scaled(scaled));
        let runs: Option<_> = runs.collect();
        Ok(Self { runs: runs.context("a scaled IDCT cannot be bit-exact with Annex W")?, ..self })
    }

    pub fn new(target: &Target, terms: &CheckOptions) -> Result<Self> {
        let own = target.options.profile.as_deref().map(profiles::load).transpose()?;
        let named = own.or_else(|| terms.profile.clone());
        // A recording that cannot be read says so when it is opened.
        let recorded = match &target.location {
            Location::Recorded(folder) => Manifest::read(folder).ok(),
            _ => None,
        };
        if let (None, Some(Manifest { profile: stored, .. })) = (&named, &recorded)
            && profiles::namesake(stored).is_some()
            && !profiles::is_builtin(stored)
        {
            let target = &target.name;
            let name = stored.name();
            bail!(
                "{target}: its manifest calls its profile {name}, but has other tests or limits; say with --profile what to hold it to"
            );
        }
        let (stored_profile, stored_depth) = recorded.map(|it| (it.profile, it.depth)).unzip();
        let depth = target.depth(terms.depth.or(stored_depth));
        // Options that do not go together are also reported when the target is opened.
        let role = target.calling(Some(depth)).ok().map(|calling| calling.role());
        let usual = || profiles::load(profiles::usual(role.unwrap_or(Role::VideoInverse)));
        let profile = named.or(stored_profile).map_or_else(usual, Ok)?;
        let is_known = !target.is_auto() && !matches!(target.location, Location::Recorded(_));
        let runs = profiles::runs(&profile, depth, role.filter(|_| is_known))?;
        Ok(Self { target: target.clone(), profile, depth, runs, stored_depth })
    }
}
