//! A file that is hashed before a run, and must still have that digest afterwards.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Result, ensure};

use crate::formats::Digested;
use crate::sys::os;

/// A file's length and change time, or `None` if it is missing. Writing to the file changes this.
type Stamp = Option<(u64, i128)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|file| (file.len(), os::change_time(&file)))
}

#[derive(Clone)]
pub struct Watched {
    pub file: Digested,
    pub path: PathBuf,
    first: Stamp,
    /// When it was last seen to have its digest. A large library is not hashed again for nothing.
    verified: Arc<Mutex<Stamp>>,
}

impl Watched {
    pub fn new(path: &Path) -> Result<Self> {
        let first = stamp(path);
        let file = Digested::of(path)?;
        Ok(Self { file, path: path.into(), first, verified: Arc::new(first.into()) })
    }

    /// For a file that was read during these change times, and hashed only afterwards.
    pub fn check_unchanged_in(&self, times: &RangeInclusive<i128>) -> Result<()> {
        self.refuse_unless(stamp(&self.path).is_some_and(|(_, time)| !times.contains(&time)))
    }

    pub fn check_digest(&self) -> Result<()> {
        let mut verified = self.verified.lock().unwrap_or_else(PoisonError::into_inner);
        let now = stamp(&self.path);
        if now != *verified {
            let file = Digested::of(&self.path);
            self.refuse_unless(file.is_ok_and(|file| file.sha256 == self.file.sha256))?;
            *verified = now;
        }
        Ok(())
    }

    /// For after a crash. Writing even the same bytes over a loaded library can cause one.
    pub fn check_untouched(&self) -> Result<()> {
        self.refuse_unless(stamp(&self.path) == self.first)
    }

    fn refuse_unless(&self, is_same: bool) -> Result<()> {
        ensure!(
            is_same,
            "{} changed during the run, so its digest may not be that of what ran; let whatever writes it finish first",
            self.file.path
        );
        Ok(())
    }
}
