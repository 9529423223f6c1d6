//! Where results go: standard output, or a file that is written whole or not at all.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::formats::vectors;
use crate::sys::cleanup::Temporary;

/// Files that are someone's work, and never an earlier report.
const WORK_EXTENSIONS: [&str; 14] =
    ["c", "cc", "cpp", "cxx", "h", "hh", "hpp", "s", "asm", "v", "o", "a", "so", "y4m"];

/// Prints text. Its colours are dropped unless standard output is a terminal.
pub fn print(text: &str) -> Result<()> {
    let mut stdout = anstream::stdout().lock();
    stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
        .context("cannot write to standard output")
}

/// Sends `report` to `file` and prints `summary`, or prints `report` if there is no file or it is `-`.
pub fn deliver(report: &str, file: Option<&Path>, summary: Option<&str>) -> Result<()> {
    let Some(file) = file.filter(|file| file.as_os_str() != "-") else {
        return print(report);
    };
    let written =
        write_file(file, |writer| write!(writer, "{}", anstream::adapter::strip_str(report)));
    // Each is attempted even if the other fails, so that the result is not lost.
    let printed = summary.map_or(Ok(()), print);
    written.and(printed)
}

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

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
