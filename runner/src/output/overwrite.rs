//! Which files `--output` must not replace.

use std::path::Path;

use anyhow::{Result, bail};

use crate::formats::vectors;
use crate::sys::whole_file::folder_of;

/// Files that are someone's work, and never an earlier report.
const WORK_EXTENSIONS: [&str; 14] =
    ["c", "cc", "cpp", "cxx", "h", "hh", "hpp", "s", "asm", "v", "o", "a", "so", "y4m"];

/// Refuses an output that would replace one of the `inputs`, or whose folder is missing.
pub fn check_destination<'a>(
    file: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<()> {
    if !folder_of(file).is_dir() || file.is_dir() {
        bail!("cannot write {}: name a file in a folder that exists", file.display());
    }
    let real = file.canonicalize().ok().filter(|real| real.is_file());
    if real.is_some() && inputs.into_iter().any(|input| input.canonicalize().ok() == real) {
        bail!("{} is an input, and --output would replace it; choose another name", file.display());
    }
    // As after `--output *.c`, or when a target includes the file.
    let is_work = |extension: &&str| {
        file.extension().is_some_and(|other| other.eq_ignore_ascii_case(extension))
    };
    if real.is_some() && WORK_EXTENSIONS.iter().any(is_work) {
        bail!(
            "{} is not a report, and --output would replace it; choose another name",
            file.display()
        );
    }
    if real.is_some_and(|real| vectors::owns(&real)) {
        bail!(
            "{} belongs to a vector set, and --output would replace it; choose another name",
            file.display()
        );
    }
    Ok(())
}
