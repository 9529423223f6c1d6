//! `idct-runner completions` and `idct-runner man`.

use std::fs;
use std::io;
use std::path::Path;

use anyhow::{Context, Result};
use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::{Cli, Status};
use crate::output;

/// For the commands whose help has no exit status of its own.
const STATUS: &str = "\
Exit status:
  0  success
  2  bad usage, bad input, or a result that could not be had or written";

/// A purpose and its arguments. Each is on the page of its subcommand, and on the main page.
const EXAMPLES: [(&str, &str); 13] = [
    ("Certify the function idct of a C file", "check idct.c --output report.html"),
    ("Store a baseline", "check libvendor.so:vendor_idct --save-baseline baseline.json"),
    ("Gate a build on it", "check libvendor.so:vendor_idct --strict --baseline baseline.json"),
    ("Transform the blocks in a file", "apply builtin:ideal blocks.txt"),
    ("Find where a port differs from its original", "compare idct.c:portable idct.c:simd"),
    ("Chart the drift of a decoder", "drift builtin:ideal libvendor.so --output drift.html"),
    ("Try matrix elements of 12 to 16 bits", "sweep -c 12-16 --rounding floor"),
    ("Write vectors for a simulator", "vectors --profile h263 --format hex --output vectors"),
    ("Judge what it recorded", "check recorded:vectors"),
    ("Time an IDCT against one of ours", "bench builtin:fast libvendor.so"),
    ("Print a profile, as a start for your own", "list --profile 23002-1"),
    ("Print the completions for bash", "completions bash"),
    ("Write these pages", "man --output man1"),
];

pub fn completions(shell: clap_complete::Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "idct-runner", &mut script);
    output::print(&String::from_utf8(script)?).map(|()| Status::Success)
}

pub fn pages(folder: &Path) -> Result<Status> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let commands: Vec<_> = [&root].into_iter().chain(root.get_subcommands()).collect();
    let write = |command: &&Command| {
        fs::write(folder.join(format!("{}.1", title(command))), page(command, &root)?)
    };
    fs::create_dir_all(folder)
        .and_then(|()| commands.iter().try_for_each(write))
        .with_context(|| format!("cannot write to {}", folder.display()))
        .map(|()| Status::Success)
}

fn title(command: &Command) -> &str {
    command.get_display_name().unwrap_or(command.get_name())
}

fn page(command: &Command, root: &Command) -> io::Result<Vec<u8>> {
    let source = format!("{} {}", root.get_name(), env!("CARGO_PKG_VERSION"));
    let is_root = command.has_subcommands();
    let mut page = Vec::new();
    Man::new(command.clone().after_help(None)).source(source).render(&mut page)?;

    let mut roff = Roff::new();
    // What follows is full of names, which must not be hyphenated.
    roff.control("nh", []).control("ad", ["l"]);
    let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let status = (!help.contains("Exit status:")).then_some(STATUS);
    // Each paragraph after a command's options starts with a heading.
    for (heading, text) in help.split("\n\n").chain(status).filter_map(|it| it.split_once(":\n")) {
        verbatim(roff.control("SH", [heading.to_uppercase().as_str()]), text);
    }
    roff.control("SH", ["EXAMPLES"]);
    for (purpose, arguments) in EXAMPLES {
        if is_root || arguments.split(' ').next() == Some(command.get_name()) {
            roff.control("PP", []).text([roman(format!("{purpose}:"))]);
            verbatim(&mut roff, &format!("  {} {arguments}", root.get_name()));
        }
    }
    roff.control("SH", ["SEE ALSO"]);
    let others = [root].into_iter().chain(root.get_subcommands());
    let references = others.filter(|other| title(other) != title(command));
    let mut words: Vec<_> =
        references.flat_map(|other| [bold(title(other)), roman("(1)"), roman(", ")]).collect();
    words.pop();
    roff.text(words).to_writer(&mut page)?;
    Ok(page)
}

fn verbatim(roff: &mut Roff, text: &str) {
    roff.control("nf", []).text([roman(text)]).control("fi", []);
}
