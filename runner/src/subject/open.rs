//! Picks the kind of subject that a target names, and opens it.

use anyhow::{Context, Result};
use idct_core::conformance::BitDepth;

use super::target::{CallOptions, Location, Target};
use super::{Permutation, Plugin, Subject, builtin, discovery, exec, recorded};
use crate::formats::profiles;
use crate::sys::terminal;

impl Subject {
    /// Builds and loads the target. `depth` is the command's. An error names the target and the cause.
    pub fn open(target: &Target, depth: Option<BitDepth>) -> Result<Self> {
        let open = || {
            let subject = Self::prepare(target.clone(), depth)?;
            let Some(name) = &target.options.profile else { return Ok(subject) };
            let profile = profiles::load(name)?;
            let role = subject.reference.role;
            let runs = profiles::runs(&profile, subject.depth(), Some(role))?;
            anyhow::Ok(subject.held_to(runs[0].held_to()).unquantised())
        };
        open().with_context(|| target.name.clone())
    }

    /// The same, held to what its signature suggests, and with an error that gives only the cause.
    pub fn prepare(mut target: Target, depth: Option<BitDepth>) -> Result<Self> {
        let calling = target.calling(depth)?;
        let options = &target.options;
        let (backend, mut identity) = match &target.location {
            Location::File(path) => Plugin::open(path, CallOptions { calling, ..options.clone() })?,
            Location::Builtin(name, settings) => builtin::open(name, settings, &calling)?,
            Location::Exec(command, files) => exec::open(command, files, options.timeout)?,
            Location::Recorded(folder) => recorded::open(folder, calling.depth)?,
        };
        let is_loaded_by_us = identity.kind == "library"
            && options.run_with.is_none()
            && calling.signature.libjpeg_method == 0
            && !target.is_auto();
        target.is_compiled = matches!(target.location, Location::File(_)) && !is_loaded_by_us;
        if !target.is_compiled {
            target.options.compiler_args.clear();
        }
        identity.call.calling = calling;
        let mut subject = Self::new(target, identity, backend);
        if subject.target.is_auto() {
            subject = discovery::identify(&subject, depth)?;
            let found = subject.found.as_deref().unwrap_or_default();
            terminal::note(&format!("{}: found {found}", subject.target.name));
        } else if let Some(name) = &subject.target.options.permutation {
            subject = subject.permuted(Permutation::named(name, &subject)?);
        }
        subject.reference.scaled = discovery::definition(&subject);
        Ok(subject)
    }
}
