//! Which files `--output` must not replace.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, bail, ensure};

use crate::formats::vectors;
use crate::subject::Identity;
use crate::sys::opening::Watch;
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
    "<footer>Written by idct-runner",
    "\nPASS ",
    "\nFAIL ",
    "\nINCOMPLETE ",
    "\nERROR ",
];
const MOST_BYTES_SEARCHED: u64 = 1 << 20;

/// On each file that may be replaced, since a plugin, a script or an assembler can read any.
static WATCHES: Mutex<BTreeMap<(u64, u64), Option<Watch>>> = Mutex::new(BTreeMap::new());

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
        let mut watches = WATCHES.lock().unwrap_or_else(PoisonError::into_inner);
        watches.entry(existing).or_insert_with(|| Watch::on(file));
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

/// Refuses a file that something opened since [`check`]. People look at reports, so those pass.
pub fn check_is_unread(file: &Path) -> Result<()> {
    let watches = WATCHES.lock().unwrap_or_else(PoisonError::into_inner);
    let watch = inode(file).and_then(|inode| watches.get(&inode)?.as_ref());
    ensure!(
        !watch.is_some_and(Watch::was_opened) || is_expendable(file)?,
        "{} is an input, as it was opened during the run, and --output would replace it; choose another name",
        file.display()
    );
    Ok(())
}

/// For when not all that the run would have read is known.
fn check_blindly(file: &Path) -> Result<()> {
    ensure!(
        inode(file).is_none() || is_expendable(file)?,
        "{} is not a report, and a target that did not build may include it; choose another name for --output",
        file.display()
    );
    Ok(())
}

/// Whether it is empty or an earlier report.
fn is_expendable(file: &Path) -> Result<bool> {
    let mut start = Vec::new();
    File::open(file)?.take(MOST_BYTES_SEARCHED).read_to_end(&mut start)?;
    let text = String::from_utf8_lossy(&start);
    Ok(text.trim().is_empty() || SIGNS_OF_A_REPORT.iter().any(|sign| text.contains(sign)))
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
