//! Writes a file whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::cleanup::Temporary;
use super::os;

/// Fills a temporary file, and then moves it to `path`.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let result = match fs::metadata(path) {
        // A device, a pipe or an inherited descriptor cannot be replaced.
        Ok(metadata) if !metadata.is_file() || os::is_inherited_stream(path) => {
            File::options().append(true).open(path).and_then(|mut file| file.write_all(bytes))
        }
        existing => replace(path, existing.ok().map(|metadata| metadata.permissions()), bytes),
    };
    result.with_context(|| format!("cannot write {}", path.display()))
}

fn replace(path: &Path, permissions: Option<Permissions>, bytes: &[u8]) -> io::Result<()> {
    // Renaming would not ask.
    if permissions.as_ref().is_some_and(Permissions::readonly) {
        return Err(io::Error::other("it is read-only"));
    }
    // Through a symbolic link, the file is replaced and the link stays.
    let path = behind_links(path)?;
    let temporary = Temporary::new(|| {
        // Unlike `tempfile_in`, this gives it the permissions of any new file.
        let create = |path: &Path| File::create_new(path);
        let file =
            tempfile::Builder::new().prefix(".idct-runner-").make_in(folder_of(&path), create)?;
        Ok(file.into_temp_path().keep()?)
    })?;
    let mut file = File::options().write(true).open(&temporary.path)?;
    file.write_all(bytes)?;
    permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
    file.sync_all()?;
    drop(file);
    fs::rename(&temporary.path, path)
}

/// Whether writing to one would replace the other. Any number of outputs may go to a device.
pub fn is_same_place(first: &Path, second: &Path) -> bool {
    let place = |path: &Path| {
        let is_stream = path.exists() && !path.is_file() || os::is_inherited_stream(path);
        let path = behind_links(path).ok().filter(|_| !is_stream)?;
        let new = folder_of(&path).canonicalize().ok()?.join(path.file_name()?);
        Some(path.canonicalize().unwrap_or(new))
    };
    place(first).is_some() && place(first) == place(second)
}

/// Waits for other runners that write in the folder of `file`, where the system can lock a folder.
/// They wait in turn until the result is dropped.
pub fn take_turn(file: &Path) -> Option<File> {
    File::open(folder_of(file)).ok().filter(|folder| folder.lock().is_ok())
}

/// Where `path` leads, even if no file is there yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
