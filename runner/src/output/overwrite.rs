//! Which files `--output` must not replace: the inputs that we know of, and sources.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use same_file::Handle;

use crate::formats::{files_read, vectors};
use crate::sys::whole_file::{folder_of, is_same_place};

/// Files that are someone's work and never an earlier report, as after `--output *.c`.
const WORK_EXTENSIONS: [&str; 23] = [
    "c", "cc", "cpp", "cxx", "h", "hh", "hpp", "hxx", "inc", "inl", "s", "asm", "rs", "py", "v",
    "sv", "vhd", "o", "a", "so", "dll", "dylib", "y4m",
];

/// Refuses an output whose folder is missing, or that would replace one of the `inputs` or a file
/// that was read so far.
pub fn check(file: &Path, inputs: &[&Path]) -> Result<()> {
    if !folder_of(file).is_dir() || file.is_dir() {
        bail!("cannot write {}: name a file in a folder that exists", file.display());
    }
    if !file.is_file() {
        return Ok(());
    }
    let is_work = |path: &Path| {
        let extension = path.extension().unwrap_or_default();
        WORK_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    };
    let real = file.canonicalize().unwrap_or_else(|_| file.into());
    let is_read = files_read().iter().any(|input| names(input, file));
    let cause = if is_read || inputs.iter().any(|input| names(input, file)) {
        "is an input"
    } else if is_work(file) || is_work(&real) {
        "is not a report"
    } else if vectors::owns(&real) || vectors::owns(file) {
        "belongs to a vector set"
    } else if file.metadata().is_ok_and(|file| file.permissions().readonly()) {
        "is read-only"
    } else {
        return Ok(());
    };
    bail!("{} {cause}, and --output would replace it; choose another name", file.display())
}

/// Refuses outputs of which one would replace another.
pub fn check_distinct(files: &[&Path]) -> Result<()> {
    for (index, file) in files.iter().enumerate() {
        let is_alone = !files[index + 1..].iter().any(|other| is_same_place(file, other));
        ensure!(is_alone, "two outputs go to {}; each needs a file of its own", file.display());
    }
    Ok(())
}

/// An input may also be `-`, or a compiler's argument such as `@flags` or `-Wl,--script=FILE`.
fn names(input: &Path, file: &Path) -> bool {
    let text = input.to_str().unwrap_or_default();
    let parts = text.split(['@', ',', '=']).filter(|_| text.starts_with(['@', '-']));
    parts.map(Path::new).chain([input]).any(|path| {
        // Opening a named pipe would wait for its writer.
        let handle = match path.as_os_str() == "-" {
            true => Handle::stdin().ok(),
            false => path.is_file().then(|| Handle::from_path(path).ok()).flatten(),
        };
        handle.is_some() && handle == Handle::from_path(file).ok()
    })
}
