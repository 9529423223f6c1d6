//! Notices when any process opens a file.

use std::os::fd::OwnedFd;
use std::path::Path;

use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

pub struct Watch(OwnedFd);

impl Watch {
    /// `None` where the system has no watch to spare.
    pub fn on(file: &Path) -> Option<Self> {
        let events = inotify::init(CreateFlags::NONBLOCK | CreateFlags::CLOEXEC).ok()?;
        inotify::add_watch(&events, file, WatchFlags::OPEN).ok()?;
        Some(Self(events))
    }

    pub fn was_opened(&self) -> bool {
        rustix::io::ioctl_fionread(&self.0).is_ok_and(|bytes| bytes > 0)
    }
}
