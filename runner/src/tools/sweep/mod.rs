//! The verdict on a grid of matrix multipliers, and the cheapest that pass.

mod design;
pub mod paper;

use anyhow::{Result, ensure};
use idct_core::conformance::{BitDepth, Kind, Profile};
use idct_core::matrix::Rounding;
use serde::Serialize;

use crate::sys::parallel::Jobs;
use crate::sys::progress;
pub use design::Design;

/// Word lengths are in rising order.
pub struct Axes {
    pub c: Vec<u32>,
    pub b: Vec<u32>,
    pub roundings: Vec<Rounding>,
}

#[derive(Serialize)]
pub struct Sweep {
    schema: u32,
    runner_version: &'static str,
    pub profile: String,
    pub profile_revision: u32,
    pub reconstructed: Vec<String>,
    /// By rounding, then c, then b.
    pub settings: Vec<Design>,
    /// Those that pass while no other with the same rounding and no more bits does; by cost.
    pub cheapest: Vec<Design>,
    #[serde(skip)]
    pub axes: Axes,
}

impl Sweep {
    pub fn run(axes: Axes, profile: &Profile, jobs: Jobs, quiet: bool) -> Result<Self> {
        let runs = profile.runs(BitDepth::default())?;
        ensure!(
            !runs.iter().any(|run| matches!(run.kind(), Kind::BitExact(_))),
            "the profile {} asks for Annex W's exact bits, which no word length gives; choose one that measures accuracy",
            profile.name()
        );
        let mut points = Vec::new();
        for &rounding in &axes.roundings {
            for &c in &axes.c {
                points.extend(axes.b.iter().map(|&b| (c, b, rounding)));
            }
        }
        let bar = progress::bar("sweeping", points.len() as u64, quiet);
        let settings = jobs.map(&points, |_, &(c, b, rounding)| {
            Design::judge(c, b, rounding, &runs).inspect(|_| bar.inc(1))
        });
        let settings: Vec<_> = settings.into_iter().collect::<Result<_>>()?;
        Ok(Self {
            schema: 1,
            runner_version: env!("CARGO_PKG_VERSION"),
            profile: profile.name().into(),
            profile_revision: profile.revision(),
            reconstructed: profile.reconstructed().to_vec(),
            cheapest: cheapest(&settings),
            settings,
            axes,
        })
    }

    pub fn any_passes(&self) -> bool {
        !self.cheapest.is_empty()
    }

    /// For each rounding, its name and a row of settings for each c.
    pub fn grids(&self) -> impl Iterator<Item = (&'static str, Vec<&[Design]>)> {
        let columns = self.axes.b.len();
        let grids = self.settings.chunks(self.axes.c.len() * columns);
        grids.map(move |grid| (grid[0].rounding, grid.chunks(columns).collect()))
    }
}

fn cheapest(settings: &[Design]) -> Vec<Design> {
    let passing = || settings.iter().filter(|setting| setting.passes());
    let is_undercut = |ours: &Design| {
        passing().any(|other| {
            other.rounding == ours.rounding
                && other.c <= ours.c
                && other.b <= ours.b
                && other.cost < ours.cost
        })
    };
    let mut cheapest: Vec<_> = passing().filter(|setting| !is_undercut(setting)).cloned().collect();
    cheapest.sort_by_key(|setting| setting.cost);
    cheapest
}
