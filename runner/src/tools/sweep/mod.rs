//! The verdict on a grid of matrix multipliers, and the cheapest that pass.

mod design;
pub mod paper;

use anyhow::{Result, ensure};
use idct_core::conformance::{BitDepth, Kind, Profile};
use idct_core::matrix::Rounding;
use serde::Serialize;

use crate::sys::parallel::Jobs;
use crate::sys::terminal::progress_bar;
pub use design::{Design, Tightest};

#[derive(Serialize)]
pub struct Sweep {
    runner_version: &'static str,
    pub profile: String,
    pub profile_revision: u32,
    pub reconstructed: Vec<String>,
    /// By rounding, then c, then b.
    pub settings: Vec<Design>,
    /// Those that pass while no other with the same rounding and no more bits does; by cost.
    pub cheapest: Vec<Design>,
}

impl Sweep {
    /// `points` are each (c, b, rounding), in the order of `settings`.
    pub fn run(
        points: &[(u32, u32, Rounding)],
        profile: &Profile,
        jobs: Jobs,
        quiet: bool,
    ) -> Result<Self> {
        let runs = profile.runs(BitDepth::default())?;
        ensure!(
            !runs.iter().any(|run| matches!(run.kind(), Kind::BitExact(_))),
            "the profile {} asks for Annex W's exact bits, which no word length gives; choose one that measures accuracy",
            profile.name()
        );
        let bar = progress_bar("sweeping", points.len() as u64, quiet);
        let settings = jobs.map(points, |_, &(c, b, rounding)| {
            Design::judge(c, b, rounding, &runs).inspect(|_| bar.inc(1))
        });
        let settings: Vec<_> = settings.into_iter().collect::<Result<_>>()?;
        Ok(Self {
            runner_version: env!("CARGO_PKG_VERSION"),
            profile: profile.name().into(),
            profile_revision: profile.revision(),
            reconstructed: profile.reconstructed().to_vec(),
            cheapest: cheapest(&settings),
            settings,
        })
    }

    /// For each rounding, a row of designs for each c.
    pub fn grids(&self) -> impl Iterator<Item = Vec<&[Design]>> {
        let grids = self.settings.chunk_by(|a, b| a.rounding == b.rounding);
        grids.map(|grid| grid.chunk_by(|a, b| a.c == b.c).collect())
    }
}

fn cheapest(designs: &[Design]) -> Vec<Design> {
    let passing = || designs.iter().filter(|design| design.passes());
    let is_undercut = |ours: &Design| {
        let mut alike = passing().filter(|other| other.rounding == ours.rounding);
        alike.any(|other| other.c <= ours.c && other.b <= ours.b && other.cost < ours.cost)
    };
    let mut cheapest: Vec<_> = passing().filter(|design| !is_undercut(design)).cloned().collect();
    cheapest.sort_by_key(|design| design.cost);
    cheapest
}
