//! `idct-runner list`.

use anyhow::Result;
use idct_core::conformance::Profile;
use idct_core::{Algorithm, ForwardKernels, Isa, Kernels};
use serde_json::json;

use super::Status;
use crate::formats::{self, profiles};
use crate::output::{self, destination::TextOrJson};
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

#[derive(serde::Serialize)]
struct Entry {
    name: String,
    /// The path that this CPU takes.
    isa: &'static str,
    description: &'static str,
}

pub fn run(args: &Args) -> Result<Status> {
    let entry = |name, isa: Isa, description| Entry {
        name: format!("builtin:{name}"),
        isa: isa.name(),
        description,
    };
    let inverse = |it: Algorithm| entry(it.name(), Kernels::best(it).isa(), it.description());
    let matrix = "Any multiplier: add ,c=12,b=16,rounding=floor";
    let matrix = entry(MATRIX, Kernels::best(Algorithm::Tdc1010).isa(), matrix);
    let idcts = Vec::from_iter(Algorithm::every().map(inverse).chain([matrix]));
    let forward = TWINS.map(|it| entry(it.name, ForwardKernels::best().isa(), it.description));
    let text = match (&args.profile, args.format) {
        (Some(name), _) => plain_lines(profiles::load(name)?.json(), "") + "\n",
        (None, TextOrJson::Json) => json(&idcts, &forward)?,
        (None, TextOrJson::Text) => text(&idcts, &forward),
    };
    output::print(&text).map(|()| Status::Success)
}

fn json(idcts: &[Entry], forward: &[Entry]) -> Result<String> {
    let profiles = Vec::from_iter(Profile::builtins().map(|profile| {
        json!({
            "name": profile.name(),
            "aliases": profile.aliases(),
            "revision": profile.revision(),
            "description": profile.description(),
            "reconstructed": profile.reconstructed(),
        })
    }));
    formats::json(&json!({"idcts": idcts, "forward_dcts": forward, "profiles": profiles}))
}

fn text(idcts: &[Entry], forward: &[Entry]) -> String {
    let mut text = String::new();
    for (title, entries) in [("IDCTs", idcts), ("Forward DCTs", forward)] {
        let line = |it: &Entry| format!("  {:29} {:6} {}\n", it.name, it.isa, it.description);
        text += &format!(
            "{STRONG}{title}{STRONG:#}\n{}\n",
            String::from_iter(entries.iter().map(line))
        );
    }
    text += &format!("{STRONG}Profiles{STRONG:#}\n");
    for profile in Profile::builtins() {
        text += &format!("  {:29} {}\n", profile.name(), profile.description());
        let lists = [profile.aliases().join(", "), profile.reconstructed().join(", ")];
        for (label, names) in ["aliases", "reconstructed"].iter().zip(lists) {
            text.extend((!names.is_empty()).then(|| format!("  {:29} {label}: {names}\n", "")));
        }
    }
    text
}
