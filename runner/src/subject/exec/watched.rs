//! The digests of a command's files, and whether they still hold.

use std::os::unix::fs::MetadataExt;
use std::path::Path;

use anyhow::{Result, ensure};
use sha2::{Digest, Sha256};

use super::named::{self, Named, Role};
use crate::formats::Digested;

/// Differs once a file has been written or replaced.
type Stamp = Option<(u64, u64, i64, i64)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|file| (file.ino(), file.size(), file.ctime(), file.ctime_nsec()))
}

#[derive(Default)]
pub struct Watched(Vec<File>);

struct File {
    named: Named,
    digested: Digested,
    /// None for a program that the command itself builds, which need only stay the same.
    stamp: Stamp,
}

impl Watched {
    /// `trial` runs the command, with a block if it is told so. Data that it then writes is its
    /// own, as a log is, and is left out.
    pub fn new(command: &str, trial: impl Fn(bool) -> Result<()>) -> Result<Self> {
        let before = named::files(command);
        let stamps: Vec<_> = before.iter().map(|file| (&file.path, stamp(&file.path))).collect();
        trial(false)?;
        let is_untouched = |file: &Named| stamps.contains(&(&file.path, stamp(&file.path)));
        if before.iter().any(|file| file.is_data() && is_untouched(file)) {
            trial(true)?;
        }
        let watch = |named: Named| {
            let stamp = stamp(&named.path).filter(|_| is_untouched(&named));
            let is_own = stamp.is_none() && named.is_data();
            let digested = Digested::of(&named.path).ok().filter(|_| !is_own)?;
            Some(File { named, digested, stamp })
        };
        Ok(Self(named::files(command).into_iter().filter_map(watch).collect()))
    }

    /// The first stands for the IDCT: the last of the likeliest, as in `emulator program`. Where
    /// a script is one of several programs, they do together, as `sha256sum A B | sha256sum` gives.
    pub fn digests(&self) -> Vec<Digested> {
        let mut files: Vec<_> = self.0.iter().collect();
        files.sort_by_key(|file| file.named.role);
        let mut digests: Vec<_> = files.iter().rev().map(|file| file.digested.clone()).collect();
        let code: Vec<_> = self.0.iter().filter(|file| file.named.role >= Role::Program).collect();
        if code.len() > 1 && code.iter().any(|file| file.named.role == Role::Script) {
            let line = |file: &&File| format!("{}  {}\n", file.digested.sha256, file.digested.path);
            let listing: String = code.iter().map(line).collect();
            let paths: Vec<_> = code.iter().map(|file| file.digested.path.as_str()).collect();
            let sha256 = format!("{:x}", Sha256::digest(listing));
            digests.insert(0, Digested { path: paths.join(" + "), sha256 });
        }
        digests
    }

    pub fn check(&self) -> Result<()> {
        for File { named, digested, stamp: then } in &self.0 {
            let path = &named.path;
            let is_same = match then {
                Some(_) => stamp(path) == *then,
                None => Digested::of(path).is_ok_and(|now| now.sha256 == digested.sha256),
            };
            let advice = match named.is_data() {
                true => "; if the command writes it, name it *.log or redirect to it",
                false => "",
            };
            ensure!(
                is_same,
                "{} changed during the run, so its digest would not be that of what ran{advice}",
                path.display()
            );
        }
        Ok(())
    }
}
