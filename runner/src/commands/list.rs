//! `idct-runner list`.

use anyhow::Result;
use idct_core::conformance::Profile;
use idct_core::{Algorithm, ForwardKernels, Kernels};
use serde::Serialize;

use super::Status;
use crate::formats;
use crate::formats::profiles;
use crate::output;
use crate::output::destination::TextOrJson;
use crate::subject::builtin::{MATRIX, TWINS};
use crate::sys::terminal::{STRONG, plain_lines};

#[derive(clap::Args)]
pub struct Args {
    /// Print this profile's file instead, as a start for your own
    #[arg(long, value_name = "NAME", conflicts_with = "format")]
    profile: Option<String>,
    /// The list's format
    #[arg(long, default_value = "text")]
    format: TextOrJson,
}

#[derive(Serialize)]
struct Listing {
    schema: u32,
    idcts: Vec<IdctEntry>,
    forward_dcts: Vec<IdctEntry>,
    profiles: Vec<ProfileEntry>,
}

#[derive(Serialize)]
struct IdctEntry {
    name: String,
    /// The path that this CPU takes.
    isa: &'static str,
    description: &'static str,
}

#[derive(Serialize)]
struct ProfileEntry {
    name: String,
    aliases: Vec<String>,
    revision: u32,
    description: String,
    reconstructed: Vec<String>,
}

pub fn run(args: &Args) -> Result<Status> {
    let text = match (&args.profile, args.format) {
        (Some(name), _) => plain_lines(profiles::load(name)?.json(), "") + "\n",
        (None, TextOrJson::Json) => formats::json(&Listing::new())?,
        (None, TextOrJson::Text) => Listing::new().text(),
    };
    output::print(&text).map(|()| Status::Success)
}

impl Listing {
    fn new() -> Self {
        let idct = |name: &str, algorithm, description| IdctEntry {
            name: format!("builtin:{name}"),
            isa: Kernels::best(algorithm).isa().name(),
            description,
        };
        let mut idcts: Vec<_> = Algorithm::every()
            .map(|algorithm| idct(algorithm.name(), algorithm, algorithm.description()))
            .collect();
        idcts.push(idct(
            MATRIX,
            Algorithm::Tdc1010,
            "Any multiplier: add ,c=12,b=16,rounding=floor",
        ));
        let forward_dcts = Vec::from(TWINS.map(|twin| IdctEntry {
            name: format!("builtin:{}", twin.name),
            isa: ForwardKernels::best().isa().name(),
            description: twin.description,
        }));
        let profiles = Profile::builtins().map(|profile| ProfileEntry {
            name: profile.name().into(),
            aliases: profile.aliases().iter().map(|alias| alias.to_string()).collect(),
            revision: profile.revision(),
            description: profile.description().into(),
            reconstructed: profile.reconstructed().to_vec(),
        });
        Self { schema: 1, idcts, forward_dcts, profiles: profiles.collect() }
    }

    fn text(&self) -> String {
        let mut text = String::new();
        for (title, entries) in [("IDCTs", &self.idcts), ("Forward DCTs", &self.forward_dcts)] {
            text += &format!("{STRONG}{title}{STRONG:#}\n");
            for entry in entries {
                text += &format!("  {:29} {:6} {}\n", entry.name, entry.isa, entry.description);
            }
            text += "\n";
        }
        text += &format!("{STRONG}Profiles{STRONG:#}\n");
        for profile in &self.profiles {
            text += &format!("  {:29} {}\n", profile.name, profile.description);
            for (label, names) in
                [("aliases", &profile.aliases), ("reconstructed", &profile.reconstructed)]
            {
                if !names.is_empty() {
                    text += &format!("  {:29} {label}: {}\n", "", names.join(", "));
                }
            }
        }
        text
    }
}
