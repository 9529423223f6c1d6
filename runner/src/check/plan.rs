//! What one target is held to.

use anyhow::{Result, bail};
use idct_core::conformance::{BitDepth, Profile, Role, Run};

use crate::formats::profiles;
use crate::subject::recorded;
use crate::subject::target::{Location, Target};

/// What the command asks of every target that does not say otherwise.
pub struct Terms {
    pub profile: Option<Profile>,
    pub depth: Option<BitDepth>,
}

pub struct Plan {
    pub target: Target,
    pub profile: Profile,
    pub depth: BitDepth,
    pub runs: Vec<Run>,
    /// That of a recording.
    pub stored_depth: Option<BitDepth>,
}

impl Plan {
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
