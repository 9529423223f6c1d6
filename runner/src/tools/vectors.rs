//! Writes a vector set. It adds files to a folder, and never replaces one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use idct_core::conformance::{BitDepth, Kind, Profile, Run};
use indicatif::{HumanBytes, ProgressBar};
use sha2::{Digest, Sha256};

use crate::formats::vectors::{EXPECTED, Encoding, Entry, INPUT, MANIFEST, Manifest, OUTPUT};
use crate::formats::{Digested, add_blocks, profiles};
use crate::subject::Source;
use crate::sys::cleanup::Temporary;
use crate::sys::parallel::Jobs;
use crate::sys::terminal::progress_bar;

const BATCH: u64 = 1024;
const MOST_PART_CHARACTERS: usize = 32;

pub fn write(
    folder: &Path,
    profile: Profile,
    depth: BitDepth,
    encoding: Encoding,
    jobs: Jobs,
    quiet: bool,
) -> Result<Manifest> {
    let runs = profiles::runs(&profile, depth, None)?;
    let blocks = runs.iter().map(Run::blocks).sum();
    fs::create_dir_all(folder)?;
    // No block is shorter than the one of zeros.
    let needed = HumanBytes(2 * blocks * encoding.encode(&[[0; 64]], depth).len() as u64);
    // Some network and virtual file systems report no size at all.
    let disk = fs4::statvfs(folder).ok().filter(|disk| disk.total_space() > 0);
    let free = HumanBytes(disk.map_or(u64::MAX, |disk| disk.available_space()));
    ensure!(
        needed.0 <= free.0,
        "they need at least {needed}, and {free} are free; choose a smaller --profile or another disk"
    );

    // Nothing is put in place until all is written, and known to replace nothing.
    let staging =
        Temporary::new(|| Ok(tempfile::TempDir::with_prefix_in(".idct-runner-", folder)?.keep()))?;
    let staged = &staging.path;
    fs::create_dir(staged.join(INPUT))?;
    fs::create_dir(staged.join(EXPECTED))?;
    let bar = progress_bar("vectors", blocks, quiet);
    let entries = jobs.map(&runs, |index, run| {
        write_run(staged, name(index, runs.len(), run), run, encoding, &bar)
    });
    let entries = entries.into_iter().collect::<io::Result<Vec<_>>>()?;
    let manifest =
        Manifest { profile, depth, encoding, runs: runs.into_iter().zip(entries).collect() };
    fs::write(staged.join(MANIFEST), manifest.json()?)?;
    install(staged, folder, &manifest)?;
    Ok(manifest)
}

/// Such as `01-main-random-256-255-plus`. Names sort in the order of the runs.
fn name(index: usize, count: usize, run: &Run) -> String {
    let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '-' };
    let part: String = run.part().chars().take(MOST_PART_CHARACTERS).map(safe).collect();
    let data = match run.kind() {
        Kind::Random { low, high, sign } => {
            format!("random-{low}-{high}-{}", if sign < 0 { "minus" } else { "plus" })
        }
        other => other.name().into(),
    };
    let digits = count.to_string().len().max(2);
    let part = if part == data { String::new() } else { part + "-" };
    format!("{:0digits$}-{part}{data}", index + 1)
}

fn write_run(
    folder: &Path,
    name: String,
    run: &Run,
    encoding: Encoding,
    bar: &ProgressBar,
) -> io::Result<Entry> {
    let create = |side| File::create(folder.join(side).join(encoding.file_name(&name)));
    let [mut input, mut expected] =
        [create(INPUT)?, create(EXPECTED)?].map(|it| (it, Sha256::new()));
    let append = |(file, digest): &mut (File, Sha256), blocks: &[_]| {
        let bytes = encoding.encode(blocks, run.bit_depth());
        digest.update(&bytes);
        file.write_all(&bytes)
    };
    let finish = |(file, digest): (File, Sha256)| {
        file.sync_all().map(|()| format!("{:x}", digest.finalize()))
    };
    let mut coefficients = Sha256::new();
    let mut blocks = Vec::new();
    for first in (0..run.blocks()).step_by(BATCH as usize) {
        run.load(first, BATCH, &mut blocks);
        add_blocks(&mut coefficients, &blocks);
        append(&mut input, &blocks)?;
        run.reference(&mut blocks);
        append(&mut expected, &blocks)?;
        bar.inc(blocks.len() as u64);
    }
    Ok(Entry {
        name,
        blocks: run.blocks(),
        coefficients_sha256: format!("{:x}", coefficients.finalize()),
        input_sha256: finish(input)?,
        expected_sha256: finish(expected)?,
    })
}

/// Moves the files that `folder` lacks. The manifest goes last, as it makes the folder a set.
fn install(staged: &Path, folder: &Path, manifest: &Manifest) -> Result<()> {
    let mut files = vec![PathBuf::from(MANIFEST)];
    for (_, entry) in &manifest.runs {
        let name = manifest.encoding.file_name(&entry.name);
        files.extend([INPUT, EXPECTED].map(|side| Path::new(side).join(&name)));
    }
    let (present, missing): (Vec<_>, Vec<_>) =
        files.iter().partition(|file| folder.join(file).symlink_metadata().is_ok());
    for file in present {
        let path = folder.join(file);
        ensure!(
            path.is_file()
                && Digested::of(&path)?.sha256 == Digested::of(&staged.join(file))?.sha256,
            "{} exists with other contents, and nothing is ever replaced; choose another folder",
            path.display()
        );
    }
    for side in [INPUT, EXPECTED, OUTPUT].map(|side| folder.join(side)) {
        fs::create_dir_all(&side)
            .with_context(|| format!("cannot make the folder {}", side.display()))?;
    }
    for file in missing.into_iter().rev() {
        fs::rename(staged.join(file), folder.join(file))?;
    }
    Ok(())
}
