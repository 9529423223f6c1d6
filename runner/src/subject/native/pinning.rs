//! Makes sure that the bytes that are hashed are the bytes that run, whatever a build does meanwhile.

use std::collections::HashMap;
use std::fs::{self, File};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use rustix::fs::{MemfdFlags, StatVfsMountFlags, memfd_create, statvfs};

use super::compile::WRITE_FAILURE;
use crate::formats::Digested;

const MOST_BUILDS: usize = 3;

/// A copy of a library that nobody else writes to.
pub struct Copy {
    /// Among links to all that surrounds the original, so that `$ORIGIN` still leads there.
    pub path: PathBuf,
    /// Stands for `/`.
    pub root: PathBuf,
    /// Holds the bytes where `TMPDIR` allows no execution.
    _memory: Option<File>,
}

impl Copy {
    pub fn of(library: &Path, folder: &Path) -> Result<Self> {
        let absolute = std::path::absolute(library)?;
        let (parent, name) =
            absolute.parent().zip(absolute.file_name()).context("it has no name")?;
        let (original, root) = (parent.canonicalize()?.join(name), folder.join("root"));
        let mirrored = |path: &Path| root.join(path.strip_prefix("/").unwrap_or(path));
        let path = mirrored(&original);
        fs::create_dir_all(path.parent().unwrap_or(&root)).context(WRITE_FAILURE)?;

        let mut memory = None;
        if statvfs(folder)?.f_flag.contains(StatVfsMountFlags::NOEXEC) {
            let file =
                memory.insert(File::from(memfd_create("idct-library", MemfdFlags::CLOEXEC)?));
            symlink(format!("/proc/{}/fd/{}", std::process::id(), file.as_raw_fd()), &path)?;
        }
        fs::copy(&original, &path)
            .context("cannot copy it; check that it can be read, and TMPDIR")?;
        // Only names that are not taken yet can be linked.
        for entry in original.ancestors().skip(1).flat_map(fs::read_dir).flatten().flatten() {
            let _ = symlink(entry.path(), mirrored(&entry.path()));
        }
        Ok(Self { path, root, _memory: memory })
    }
}

/// When a file was last changed in any way.
fn change_time(path: &Path) -> Result<(i64, i64)> {
    let metadata = path.metadata().with_context(|| format!("cannot read {}", path.display()))?;
    Ok((metadata.ctime(), metadata.ctime_nsec()))
}

/// Repeats `build`, which also returns the files that it read, until none of them changes under it.
pub fn build_steadily<T>(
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

/// A shared library that the program was linked with, and that each host loads anew.
pub struct Watched {
    file: Digested,
    time: (i64, i64),
}

impl Watched {
    pub fn new(file: &Digested) -> Result<Self> {
        Ok(Self { file: file.clone(), time: change_time(Path::new(&file.path))? })
    }

    pub fn check(&self) -> Result<()> {
        let path = Path::new(&self.file.path);
        ensure!(
            change_time(path)? == self.time || Digested::of(path)?.sha256 == self.file.sha256,
            "{} was changed during the run; let the build finish first",
            self.file.path
        );
        Ok(())
    }
}
