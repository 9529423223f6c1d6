//! `recorded:DIR`: what a simulator or a device wrote for the files of `vectors`.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use idct_core::WideBlock;
use idct_core::conformance::{BitDepth, Run};
use sha2::{Digest, Sha256};

use super::{Backend, Batch, CallResult, Identity, Opened, Session, Source, Started, Subject};
use crate::formats::vectors::{
    EXPECTED, Encoding, Entry, INPUT, MANIFEST, Manifest, OUTPUT, Reader, mismatch,
};
use crate::formats::{self, Digested, add_blocks};

pub fn open(folder: &Path, depth: BitDepth) -> Opened {
    let manifest = Manifest::read(folder)?;
    let own_file = folder.join(MANIFEST);
    let (theirs, ours) = (manifest.depth.bits(), depth.bits());
    ensure!(theirs == ours, "{} is for a bit depth of {theirs}, not {ours}", own_file.display());
    let listing = folder.join(OUTPUT).read_dir().into_iter().flatten().flatten();
    let mut outputs: Vec<_> = listing.map(|file| file.path()).filter(|it| it.is_file()).collect();
    outputs.sort_unstable();
    let recorded = Recorded { folder: folder.into(), manifest, outputs };

    // The recordings together, as `sha256sum * | sha256sum` gives them; then each file.
    let mut files = vec![Digested::of(&own_file)?];
    let mut listing = Sha256::new();
    for (path, _) in recorded.manifest.runs.iter().flat_map(|(_, it)| recorded.recordings(it)) {
        let file = Digested::of(path)?;
        let name = path.file_name().unwrap_or_default();
        listing.update(format!("{}  {}\n", file.sha256, name.display()));
        files.push(file);
    }
    let path = folder.join(OUTPUT).display().to_string();
    files.insert(0, Digested { path, sha256: format!("{:x}", listing.finalize()) });
    Ok((Arc::new(recorded), Identity { kind: "recorded", files, ..Identity::default() }))
}

struct Recorded {
    folder: PathBuf,
    manifest: Manifest,
    outputs: Vec<PathBuf>,
}

impl Recorded {
    fn path(&self, side: &str, entry: &Entry) -> PathBuf {
        self.folder.join(side).join(self.manifest.encoding.file_name(&entry.name))
    }

    /// The files of `output` that have the run's name and the extension of a format.
    fn recordings(&self, entry: &Entry) -> Vec<(&PathBuf, Encoding)> {
        let named = self.outputs.iter().filter(|it| it.file_stem() == Some(entry.name.as_ref()));
        named.filter_map(|path| Some((path, Encoding::of(path)?))).collect()
    }

    fn recording(&self, entry: &Entry) -> Result<RunFile> {
        let (path, encoding) = match self.recordings(entry)[..] {
            [only] => only,
            [] => bail!(
                "the recording {} is missing, from block 0 on; write it there as .bin, .txt or .hex",
                self.path(OUTPUT, entry).display()
            ),
            [(first, _), (second, _), ..] => bail!(
                "{} and {} are named for the same run; move away the one that is not its recording",
                first.display(),
                second.display()
            ),
        };
        let real = path.canonicalize()?;
        let expected = self.folder.join(EXPECTED).canonicalize();
        let is_link = expected.is_ok_and(|expected| real.starts_with(expected));
        ensure!(!is_link, "{} is a link to the expected samples, not a recording", path.display());
        RunFile::open(path, encoding, self.manifest.depth, entry.blocks)
    }

    /// The entry with the blocks of `wanted`, which may come from another profile.
    fn entry(&self, wanted: &Run) -> Result<&Entry> {
        let runs = || self.manifest.runs.iter();
        let has_its_blocks =
            |run: &Run| run.kind() == wanted.kind() && run.blocks() == wanted.blocks();
        let same = runs().find(|(run, _)| run == wanted);
        let Some((_, entry)) = same.or_else(|| runs().find(|(run, _)| has_its_blocks(run))) else {
            let (file, profile) = (self.folder.join(MANIFEST), self.manifest.profile.name());
            bail!(
                "{} is for the profile {profile}, which lacks the run `{wanted}` of {} blocks; leave out --profile, or write new vectors",
                file.display(),
                wanted.blocks()
            )
        };
        Ok(entry)
    }

    /// An input need not come back. One that does must hold the run's blocks, in whatever layout.
    fn check_input(&self, run: &Run, entry: &Entry) -> Result<()> {
        let (path, Manifest { encoding, depth, .. }) = (self.path(INPUT, entry), &self.manifest);
        if !path.is_file() || Digested::of(&path)?.sha256 == entry.input_sha256 {
            return Ok(());
        }
        let mut file = RunFile::open(&path, *encoding, *depth, run.blocks())?;
        for index in 0..run.blocks() {
            ensure!(
                file.next()? == run.block(index),
                "{} was changed at block {index}, so its recording answers other coefficients; write the vectors again",
                file.name
            );
        }
        file.finish()
    }
}

/// A file that must hold just the blocks of a run.
struct RunFile {
    name: String,
    reader: Reader<File>,
    read: u64,
    blocks: u64,
}

impl RunFile {
    fn open(path: &Path, encoding: Encoding, depth: BitDepth, blocks: u64) -> Result<Self> {
        let (file, name) = formats::open(path)?;
        let range = if encoding == Encoding::Hex { depth.samples() } else { i32::MIN..=i32::MAX };
        Ok(Self { reader: Reader::new(file, &name, encoding, depth, range), name, read: 0, blocks })
    }

    fn next(&mut self) -> Result<WideBlock> {
        let Self { name, read, blocks, reader } = self;
        let block = reader.next().with_context(|| format!("at block {read} of {name}"))?;
        *read += u64::from(block.is_some());
        block.with_context(|| {
            format!("{name} is too short: it ends before block {read} of {blocks}")
        })
    }

    fn finish(&mut self) -> Result<()> {
        let too_long = format!("too long: it goes on into block {}", self.blocks);
        match (self.reader.next(), &self.reader) {
            (Ok(None), _) => Ok(()),
            (_, Reader::Numbers(numbers)) => Err(numbers.error(too_long)),
            _ => bail!("{} is {too_long}", self.name),
        }
    }
}

impl Backend for Recorded {
    fn start<'a>(&'a self, _: &Subject, source: &'a dyn Source) -> Started<'a> {
        const FIXED: &str = "a recording cannot be given other blocks, so only `check` takes one";
        let run = source.run().context(FIXED)?;
        let entry = self.entry(run)?;
        let file = self.recording(entry)?;
        self.check_input(run, entry)?;
        let coefficients = Sha256::new();
        Ok(Box::new(Playback { recorded: self, run, entry, file, coefficients, first: None }))
    }
}

struct Playback<'a> {
    recorded: &'a Recorded,
    run: &'a Run,
    entry: &'a Entry,
    file: RunFile,
    coefficients: Sha256,
    first: Option<WideBlock>,
}

impl Session for Playback<'_> {
    fn transform(&mut self, batch: &mut Batch) -> CallResult<()> {
        add_blocks(&mut self.coefficients, batch.inputs);
        for block in batch.outputs.iter_mut() {
            *block = self.file.next()?;
            self.first.get_or_insert(*block);
        }
        Ok(())
    }

    fn finish(&mut self) -> CallResult<String> {
        self.file.finish()?;
        let Recorded { folder, manifest, .. } = self.recorded;
        if format!("{:x}", self.coefficients.finalize_reset()) != self.entry.coefficients_sha256 {
            let cause = format!("its profile does not give the blocks of {}", self.entry.name);
            Err(anyhow!("{} was changed: {cause}", folder.join(MANIFEST).display()))?;
        }
        match self.first.and_then(|first| mismatch::recognise(manifest, self.run, &first)) {
            Some(cause) => Err(anyhow!("{}, block 0: {cause}", self.file.name).into()),
            None => Ok(String::new()),
        }
    }
}
