//! What one target is held to.

use anyhow::{Context, Result, bail};
use idct_core::conformance::{BitDepth, Profile, Role, Run, Scaled};

use crate::formats::profiles;
use crate::subject::recorded;
use crate::subject::target::{Location, Target};

/// What the command asks of every target that does not say otherwise.
pub struct Terms {
    pub profile: Option<Profile>,
    pub depth: Option<BitDepth>,
}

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
        let runs = runs
            .collect::<Option<_>>()
            .context("a scaled IDCT cannot be bit-exact with Annex W")?;
        Ok(Self { runs, ..self })
    }

    pub fn new(target: &Target, terms: &Terms) -> Result<Self> {
        let own = target.options.profile.as_deref().map(profiles::load).transpose()?;
        let named = own.or_else(|| terms.profile.clone());
        // A recording that cannot be read says so when it is opened.
        let recorded = match &target.location {
            Location::Recorded(folder) => recorded::made_for(folder).ok(),
            _ => None,
        };
        if let (None, Some((stored, _))) = (&named, &recorded)
            && profiles::namesake(stored).is_some()
            && !profiles::is_builtin(stored)
        {
            bail!(
                "{}: its manifest calls its profile {}, but has other tests or limits; say with --profile what to hold it to",
                target.name,
                stored.name()
            );
        }
        let (stored_profile, stored_depth) = recorded.unzip();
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
