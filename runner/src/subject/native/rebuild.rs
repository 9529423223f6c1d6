//! Makes sure that the bytes that are hashed are the bytes that were compiled.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::compile::WRITE_FAILURE;
use crate::formats::Digested;
use crate::sys::os;

const MOST_BUILDS: usize = 3;

fn change_time(path: &Path) -> Result<i128> {
    let metadata = path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
    Ok(os::change_time(&metadata))
}

/// Repeats `build`, which also returns the files that it read, until none of them changes under it.
pub fn until_steady<T>(
    folder: &Path,
    named: &[PathBuf],
    build: impl Fn() -> Result<(T, Vec<PathBuf>)>,
) -> Result<(T, Vec<Digested>)> {
    let digests =
        |files: &[PathBuf]| files.iter().map(|file| Digested::of(file)).collect::<Result<Vec<_>>>();
    let mut known = digests(named)?;
    for attempt in 1.. {
        // By the file system's own clock.
        let stamp = folder.join(format!("started-{attempt}"));
        File::create(&stamp).context(WRITE_FAILURE)?;
        let started = change_time(&stamp)?;
        let (result, files) = build()?;
        let now = digests(&files)?;
        let before: HashMap<_, _> = known.iter().map(|file| (&file.path, &file.sha256)).collect();
        let has_changed = |(path, file): &(&PathBuf, &Digested)| match before.get(&file.path) {
            Some(digest) => **digest != file.sha256,
            None => !change_time(path).is_ok_and(|time| time < started),
        };
        match files.iter().zip(&now).find(has_changed) {
            None => return Ok((result, now)),
            Some((path, _)) if attempt == MOST_BUILDS => {
                bail!(
                    "{} keeps changing while it is built; let the build finish first",
                    path.display()
                )
            }
            Some(_) => known = now,
        }
    }
    unreachable!("the last attempt returns")
}
