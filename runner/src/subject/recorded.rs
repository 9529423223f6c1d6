//! `recorded:DIR`: what a simulator or a device wrote for the files of `vectors`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use idct_core::WideBlock;
use idct_core::conformance::{BitDepth, Profile, Run};
use sha2::{Digest, Sha256};

use super::{Backend, Digested, Identity, Session, Source, Stop};
use crate::formats::vectors::{
    EXPECTED, Encoding, Entry, INPUT, MANIFEST, Manifest, OUTPUT, Reader, ValueDigest, mismatch,
};

/// The profile and the bit depth that the vectors in `folder` were written for.
pub fn made_for(folder: &Path) -> Result<(Profile, BitDepth)> {
    Manifest::read(folder).map(|manifest| (manifest.profile, manifest.depth))
}

pub fn open(folder: &Path, depth: BitDepth) -> Result<(Box<dyn Backend>, Identity)> {
    let manifest = Manifest::read(folder)?;
    ensure!(
        manifest.depth == depth,
        "{} is for a bit depth of {}, not {}",
        folder.join(MANIFEST).display(),
        manifest.depth.bits(),
        depth.bits()
    );
    let listing = folder.join(OUTPUT).read_dir().into_iter().flatten().flatten();
    let mut outputs: Vec<_> =
        listing.map(|file| file.path()).filter(|path| path.is_file()).collect();
    outputs.sort();
    let recorded = Recorded { folder: folder.into(), manifest, outputs };
    let identity = Identity { kind: "recorded", files: recorded.digests()?, ..Identity::default() };
    Ok((Box::new(recorded), identity))
}

struct Recorded {
    folder: PathBuf,
    manifest: Manifest,
    outputs: Vec<PathBuf>,
}

impl Recorded {
    /// The recordings together, as `sha256sum * | sha256sum` gives them; then each file.
    fn digests(&self) -> Result<Vec<Digested>> {
        let (mut files, mut listing) =
            (vec![Digested::of(&self.folder.join(MANIFEST))?], Sha256::new());
        for (path, _) in self.manifest.runs.iter().flat_map(|(_, entry)| self.rivals(entry)) {
            let file = Digested::of(&path)?;
            listing.update(format!(
                "{}  {}\n",
                file.sha256,
                path.file_name().unwrap_or_default().display()
            ));
            files.push(file);
        }
        let (path, sha256) =
            (self.folder.join(OUTPUT).display().to_string(), format!("{:x}", listing.finalize()));
        files.insert(0, Digested { path, sha256 });
        Ok(files)
    }

    fn path(&self, side: &str, entry: &Entry, encoding: Encoding) -> PathBuf {
        self.folder.join(side).join(encoding.file_name(&entry.name))
    }

    /// The files of `output` whose names start with that of the run, in order.
    fn namesakes(&self, entry: &Entry) -> impl Iterator<Item = &PathBuf> {
        let start = format!("{}.", entry.name);
        self.outputs.iter().filter(move |path| {
            path.file_name()
                .is_some_and(|name| name.as_encoded_bytes().starts_with(start.as_bytes()))
        })
    }

    fn recordings(&self, entry: &Entry) -> Vec<(PathBuf, Encoding)> {
        let named =
            self.namesakes(entry).filter(|path| path.file_stem() == Some(entry.name.as_ref()));
        named.filter_map(|path| Some((path.clone(), Encoding::of(path)?))).collect()
    }

    /// Beside a file with the extension that `vectors` writes, another may be a copy or notes. It
    /// counts only if it is a whole recording of other samples.
    fn rivals(&self, entry: &Entry) -> Vec<(PathBuf, Encoding)> {
        let (mut usual, others): (Vec<_>, Vec<_>) = (self.recordings(entry).into_iter())
            .partition(|(path, encoding)| *path == self.path(OUTPUT, entry, *encoding));
        let digest = |(path, encoding): &(PathBuf, Encoding)| -> Result<String> {
            let mut reader = Reader::open(path, *encoding, self.manifest.depth, entry.blocks)?;
            let (mut digest, mut block) = (ValueDigest::default(), [0; 64]);
            for _ in 0..entry.blocks {
                reader.read(&mut block)?;
                digest.add(&[block]);
            }
            reader.finish().map(|()| digest.finish())
        };
        let first = usual.first().cloned();
        usual.extend(others.into_iter().filter(|other| {
            first.as_ref().is_none_or(|first| {
                digest(other).is_ok_and(|theirs| digest(first).ok() != Some(theirs))
            })
        }));
        usual
    }

    fn recording(&self, entry: &Entry) -> Result<(PathBuf, Encoding)> {
        let (path, encoding) = match &self.rivals(entry)[..] {
            [only] => only.clone(),
            [] => bail!(
                "the recording {} is missing, from block 0 on; write it there as .bin, .txt or .hex{}",
                self.path(OUTPUT, entry, self.manifest.encoding).display(),
                self.namesakes(entry).next().map_or(String::new(), |path| {
                    format!(". The name of {} does not say which it is", path.display())
                })
            ),
            [(first, _), (second, _), ..] => bail!(
                "{} and {} are recordings of the same run; remove the one that is out of date",
                first.display(),
                second.display()
            ),
        };
        let real = path.canonicalize()?;
        ensure!(
            !self
                .folder
                .join(EXPECTED)
                .canonicalize()
                .is_ok_and(|expected| real.starts_with(expected)),
            "{} is a link to the expected samples, not a recording",
            path.display()
        );
        Ok((path, encoding))
    }

    /// The entry with the blocks of `wanted`, which may come from another profile.
    fn entry(&self, wanted: &Run) -> Result<&Entry> {
        let runs = || self.manifest.runs.iter();
        let has_its_blocks =
            |run: &Run| run.kind() == wanted.kind() && run.blocks() == wanted.blocks();
        let found = runs()
            .find(|(run, _)| run == wanted)
            .or_else(|| runs().find(|(run, _)| has_its_blocks(run)));
        found.map(|(_, entry)| entry).with_context(|| {
            format!(
                "{} is for the profile {}, which lacks the run `{wanted}` of {} blocks; leave out --profile, or write new vectors",
                self.folder.join(MANIFEST).display(),
                self.manifest.profile.name(),
                wanted.blocks()
            )
        })
    }

    /// An input need not come back. One that does must hold the run's blocks, in whatever layout.
    fn check_input(&self, run: &Run, entry: &Entry) -> Result<()> {
        let path = self.path(INPUT, entry, self.manifest.encoding);
        if !path.is_file() || Digested::of(&path)?.sha256 == entry.input_sha256 {
            return Ok(());
        }
        let mut reader =
            Reader::open(&path, self.manifest.encoding, self.manifest.depth, run.blocks())?;
        let mut block = [0; 64];
        for index in 0..run.blocks() {
            reader.read(&mut block)?;
            ensure!(
                block == run.block(index),
                "{} was changed at block {index}, so its recording answers other coefficients; write the vectors again",
                path.display()
            );
        }
        reader.finish()
    }
}

impl Backend for Recorded {
    fn start<'a>(&'a self, source: &'a dyn Source) -> Result<Box<dyn Session + 'a>> {
        let run = source
            .run()
            .context("a recording cannot be given other blocks, so only `check` takes one")?;
        let entry = self.entry(run)?;
        let (path, encoding) = self.recording(entry)?;
        self.check_input(run, entry)?;
        Ok(Box::new(Playback {
            reader: Reader::open(&path, encoding, self.manifest.depth, run.blocks())?,
            recorded: self,
            run,
            entry,
            path,
            coefficients: ValueDigest::default(),
            first: None,
        }))
    }
}

struct Playback<'a> {
    recorded: &'a Recorded,
    run: &'a Run,
    entry: &'a Entry,
    path: PathBuf,
    reader: Reader,
    coefficients: ValueDigest,
    first: Option<WideBlock>,
}

impl Session for Playback<'_> {
    fn transform(
        &mut self,
        coefficients: &[WideBlock],
        samples: &mut [WideBlock],
    ) -> Result<(), Stop> {
        self.coefficients.add(coefficients);
        for block in samples {
            self.reader.read(block)?;
            self.first.get_or_insert(*block);
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<String, Stop> {
        self.reader.finish()?;
        let Recorded { folder, manifest, .. } = self.recorded;
        if self.coefficients.finish() != self.entry.coefficients_sha256 {
            let (manifest, name) = (folder.join(MANIFEST), &self.entry.name);
            return Err(anyhow!(
                "{} was changed: its profile does not give the blocks that were written for {name}",
                manifest.display()
            )
            .into());
        }
        match self.first.and_then(|first| mismatch::recognise(manifest, self.run, &first)) {
            Some(cause) => Err(anyhow!("{}, block 0: {cause}", self.path.display()).into()),
            None => Ok(String::new()),
        }
    }
}
