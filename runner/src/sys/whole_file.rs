//! Writes a file whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::sys::cleanup::Temporary;

/// Lets `write` fill a temporary file, and then moves it to `path`.
pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let fill = |file: &File| {
        let mut writer = BufWriter::new(file);
        write(&mut writer).and_then(|()| writer.flush())
    };
    let result = match fs::metadata(path) {
        // A device, a pipe or an inherited descriptor cannot be replaced.
        Ok(metadata) if !metadata.is_file() || is_descriptor(path) => {
            File::options().append(true).open(path).and_then(|file| fill(&file))
        }
        existing => replace(path, existing.ok().map(|metadata| metadata.permissions()), fill),
    };
    result.with_context(|| format!("cannot write {}", path.display()))
}

fn is_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"]
        .iter()
        .any(|prefix| path.starts_with(prefix))
}

fn replace(
    path: &Path,
    permissions: Option<Permissions>,
    fill: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    // Through a symbolic link, the file is replaced and the link stays.
    let path = behind_links(path)?;
    let temporary = Temporary::new(|| {
        let mut builder = tempfile::Builder::new();
        builder.prefix(".idct-runner-").permissions(Permissions::from_mode(0o666));
        Ok(builder.tempfile_in(folder_of(&path))?.into_temp_path().keep()?)
    })?;
    let file = File::options().write(true).open(temporary.path())?;
    fill(&file)?;
    permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
    file.sync_all()?;
    fs::rename(temporary.path(), path)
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
    Err(rustix::io::Errno::LOOP.into())
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
