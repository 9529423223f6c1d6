//! Sorts the arguments after `--` into the steps of a build.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

/// Flags whose value is the next argument.
const WITH_VALUE: [&str; 25] = [
    "-target",
    "-arch",
    "-framework",
    "-B",
    "-mllvm",
    "-Xpreprocessor",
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
    /// What follows each `-l`.
    libraries: Vec<String>,
}

impl Arguments {
    pub fn sort(arguments: &[String], may_be_static: bool) -> Result<Self> {
        let mut sorted = Self::default();
        let arguments = without_dependency_flags(arguments);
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
                "-static" if may_be_static => sorted.link.push(LinkItem::Flag(argument.clone())),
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
                    if let Some(name) = argument.strip_prefix("-l") {
                        sorted.libraries.push(value.map_or(name, String::as_str).into());
                    }
                    if !starts_with(&["-l", "-L", "-Wl,", "-Xlinker", "-z", "-T", "-framework"]) {
                        sorted.compile.extend(words());
                    }
                    sorted.link.extend(words().map(LinkItem::Flag));
                }
            }
        }
        Ok(sorted)
    }

    /// The files that they name, and the libraries that `-l` finds in the folders that they name.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let named = self.link.iter().filter_map(|item| match item {
            LinkItem::File(file) => Some(file.clone()),
            LinkItem::Flag(_) => None,
        });
        let found = self.libraries.iter().flat_map(|name| {
            let names = match name.strip_prefix(':') {
                Some(file) => vec![file.into()],
                None => {
                    ["so", "dylib", "dll.a", "a"].map(|ending| format!("lib{name}.{ending}")).into()
                }
            };
            let in_folder = |folder: &PathBuf| -> Vec<_> {
                names.iter().map(|name| folder.join(name)).filter(|file| file.is_file()).collect()
            };
            self.library_folders
                .iter()
                .map(in_folder)
                .find(|files| !files.is_empty())
                .unwrap_or_default()
        });
        named.chain(found)
    }
}

/// A build's own flags for listing headers would compete with ours, and write into its folders.
pub fn without_dependency_flags(flags: &[String]) -> Vec<String> {
    let (mut kept, mut flags) = (Vec::new(), flags.iter());
    while let Some(flag) = flags.next() {
        match flag.as_str() {
            "-MF" | "-MT" | "-MQ" => _ = flags.next(),
            _ if flag.starts_with("-M") || flag.starts_with("-Wp,-M") => {}
            _ => kept.push(flag.clone()),
        }
    }
    kept
}

pub fn is_shared_library(name: &str) -> bool {
    [".so", ".dylib", ".dll", ".DLL"].iter().any(|ending| name.ends_with(ending))
        || name.contains(".so.")
}
