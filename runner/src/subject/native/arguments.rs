//! Sorts the arguments after `--` into the steps of a build.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

/// Flags whose value is the next argument.
const WITH_VALUE: [&str; 22] = [
    "-MF",
    "-MT",
    "-MQ",
    "-D",
    "-U",
    "-I",
    "-L",
    "-l",
    "-u",
    "-x",
    "-z",
    "-T",
    "-include",
    "-imacros",
    "-isystem",
    "-iquote",
    "-idirafter",
    "-isysroot",
    "--sysroot",
    "--param",
    "-Xlinker",
    "-Xassembler",
];

/// What the linker gets after the target, in the user's order.
pub enum LinkItem {
    Flag(String),
    File(PathBuf),
}

#[derive(Default)]
pub struct Arguments {
    pub compile: Vec<String>,
    pub link: Vec<LinkItem>,
    /// Where the linked program must look for shared libraries.
    pub library_folders: Vec<PathBuf>,
}

impl Arguments {
    pub fn sort(arguments: &[String]) -> Result<Self> {
        let mut sorted = Self::default();
        let mut rest = arguments.iter();
        while let Some(argument) = rest.next() {
            if !argument.starts_with(['-', '@']) {
                let file = Path::new(argument);
                ensure!(file.is_file(), "{argument}, after --, is neither a flag nor a file");
                if is_shared_library(argument) {
                    sorted
                        .library_folders
                        .extend(std::path::absolute(file)?.parent().map(PathBuf::from));
                }
                sorted.link.push(LinkItem::File(file.into()));
                continue;
            }
            let value = if WITH_VALUE.contains(&argument.as_str()) { rest.next() } else { None };
            let words = || [Some(argument), value].into_iter().flatten().cloned();
            let starts_with =
                |prefixes: &[&str]| prefixes.iter().any(|prefix| argument.starts_with(prefix));
            match argument.as_str() {
                "-o" | "-E" | "-S" | "-static" => {
                    bail!("{argument} cannot follow --, as the runner links the program itself")
                }
                // A library's own build has these, and they do no harm by being left out.
                "-c" | "-shared" | "-pie" => {}
                _ if starts_with(&["-x"]) => sorted.compile.extend(words()),
                _ => {
                    if let Some(folder) = argument.strip_prefix("-L") {
                        sorted
                            .library_folders
                            .extend(std::path::absolute(value.map_or(folder, String::as_str)).ok());
                    }
                    if !starts_with(&["-l", "-L", "-Wl,", "-Xlinker", "-z", "-T"]) {
                        sorted.compile.extend(words());
                    }
                    sorted.link.extend(words().map(LinkItem::Flag));
                }
            }
        }
        Ok(sorted)
    }
}

pub fn is_shared_library(name: &str) -> bool {
    name.ends_with(".so") || name.contains(".so.")
}
