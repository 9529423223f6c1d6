//! Which files `--output` must not replace.

use std::fs::File;
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use crate::formats::vectors;
use crate::subject::Identity;
use crate::sys::whole_file::folder_of;

/// Files that are someone's work and never an earlier report, as after `--output *.c`.
const WORK_EXTENSIONS: [&str; 22] = [
    "c", "cc", "cpp", "cxx", "h", "hh", "hpp", "hxx", "inc", "inl", "s", "asm", "rs", "py", "v",
    "sv", "vhd", "o", "a", "so", "dll", "y4m",
];

/// Each format of a report has one of these.
const SIGNS_OF_A_REPORT: [&str; 9] = [
    "\"runner_version\"",
    "<testsuites",
    "TAP version",
    "## IDCT check",
    "idct-runner",
    "\nPASS ",
    "\nFAIL ",
    "\nINCOMPLETE ",
    "\nERROR ",
];
const MOST_BYTES_SEARCHED: u64 = 1 << 20;

/// Refuses an output that would replace one of the `inputs`, or whose folder is missing.
pub fn check(file: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    if !folder_of(file).is_dir() || file.is_dir() {
        bail!("cannot write {}: name a file in a folder that exists", file.display());
    }
    let Some(existing) = inode(file) else {
        return Ok(());
    };
    let is_work = |path: &Path| {
        let extension = path.extension().unwrap_or_default();
        WORK_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    };
    let real = file.canonicalize().unwrap_or_else(|_| file.into());
    let cause = if inputs.into_iter().any(|input| names(input.as_ref(), existing)) {
        "is an input"
    } else if is_work(file) || is_work(&real) {
        "is not a report"
    } else if vectors::owns(&real) || vectors::owns(file) {
        "belongs to a vector set"
    } else {
        return Ok(());
    };
    bail!("{} {cause}, and --output would replace it; choose another name", file.display())
}

/// Refuses a file that a subject turned out to read. `None` stands for one that did not open.
pub fn check_subjects<'a>(
    file: &Path,
    identities: impl IntoIterator<Item = Option<&'a Identity>>,
) -> Result<()> {
    identities.into_iter().try_for_each(|identity| match identity {
        Some(identity) => check(file, identity.files.iter().map(|file| &file.path)),
        None => check_blindly(file),
    })
}

/// For when not all that the run read is known. Only an earlier report is then replaced.
fn check_blindly(file: &Path) -> Result<()> {
    if inode(file).is_none() {
        return Ok(());
    }
    let mut start = Vec::new();
    File::open(file)?.take(MOST_BYTES_SEARCHED).read_to_end(&mut start)?;
    let text = String::from_utf8_lossy(&start);
    ensure!(
        text.trim().is_empty() || SIGNS_OF_A_REPORT.iter().any(|sign| text.contains(sign)),
        "{} is not a report, and a target that did not build may include it; choose another name for --output",
        file.display()
    );
    Ok(())
}

/// The same for every name of a regular file, through either kind of link.
fn inode(path: &Path) -> Option<(u64, u64)> {
    path.metadata().ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()))
}

/// An input may also be `-`, or a compiler's argument such as `@flags` or `-Wl,--script=FILE`.
fn names(input: &Path, file: (u64, u64)) -> bool {
    let text = input.to_str().unwrap_or_default();
    let parts = text.split(['@', ',', '=']).filter(|_| text.starts_with(['@', '-']));
    let mut paths = parts.map(|part| Path::new(if part == "-" { "/dev/stdin" } else { part }));
    inode(input) == Some(file) || paths.any(|path| inode(path) == Some(file))
}
