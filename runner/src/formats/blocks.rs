//! A file of coefficient blocks of any length, text or binary, that can be read from any point.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use idct_core::WideBlock;
use idct_core::conformance::BitDepth;
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::vectors::{Encoding, Reader, decode, word_bytes};
use crate::sys::os;

/// Enough to tell what a file is. A whole number of blocks.
const HEAD_BYTES: u64 = 1 << 16;

/// Containers that would pass for words.
const OTHER_FORMATS: [(&[u8], &str); 6] = [
    (b"\x93NUMPY", "a NumPy file; save it with `astype('<i2').tofile(...)`"),
    (b"MATLAB ", "a MAT-file; save it with `-ascii`"),
    (b"PK\x03\x04", "a ZIP archive or a workbook; save it as CSV"),
    (b"\x1f\x8b\x08", "compressed; pipe it through `zcat` to `--input -`"),
    (b"\x28\xb5\x2f\xfd", "compressed; pipe it through `zstdcat` to `--input -`"),
    (b"\xfd7zXZ", "compressed; pipe it through `xzcat` to `--input -`"),
];

pub struct BlockFile {
    pub summary: Summary,
    /// The file itself if it is binary and can be read again, or else a nameless copy as binary.
    words: Mutex<File>,
    depth: BitDepth,
    /// The first failure to read it again, which waits for [`Self::check_intact`].
    error: OnceLock<io::Error>,
}

#[derive(Clone, Serialize)]
pub struct Summary {
    pub path: String,
    pub format: Encoding,
    /// Of the blocks that are used, as binary.
    pub sha256: String,
    pub blocks: u64,
    /// How many have a coefficient beyond the bit depth's range.
    pub blocks_out_of_range: u64,
}

impl BlockFile {
    /// Checks the file, and keeps its first `most` blocks. `-` is standard input.
    pub fn open(path: &Path, depth: BitDepth, most: u64) -> Result<Self> {
        let (file, name) = super::open(path)?;
        Self::read(file, &name, depth, most)
            .with_context(|| format!("cannot read blocks from {name}"))
    }

    fn read(mut file: File, name: &str, depth: BitDepth, most: u64) -> Result<Self> {
        const NO_COPY: &str = "cannot write its copy under TMPDIR";
        let can_read_again = os::is_on_disk(&file) && file.stream_position()? == 0;
        let mut head = Vec::new();
        (&file).take(HEAD_BYTES).read_to_end(&mut head)?;
        let format = format_of(&head, name, depth)?;
        let needs_copy = format != Encoding::Binary || !can_read_again;
        let words =
            if needs_copy { tempfile::tempfile().context(NO_COPY)? } else { file.try_clone()? };
        let mut copy = BufWriter::new(words);
        let bits = 8 * word_bytes(depth);
        let word = i32::MIN >> (32 - bits)..=i32::MAX >> (32 - bits);
        let range = if format == Encoding::Hex { depth.coefficients() } else { word.clone() };
        let mut reader = Reader::new(head.as_slice().chain(&file), name, format, depth, range);
        let (mut digest, mut blocks, mut blocks_out_of_range) = (Sha256::new(), 0, 0);
        while blocks < most
            && let Some(block) = reader.next()?
        {
            ensure!(is_within(&block, &word), "a value of block {blocks} does not fit {bits} bits");
            let bytes = Encoding::Binary.encode(&[block], depth);
            digest.update(&bytes);
            if needs_copy {
                copy.write_all(&bytes).context(NO_COPY)?;
            }
            blocks += 1;
            blocks_out_of_range += u64::from(!is_within(&block, &depth.coefficients()));
        }
        // Some mistakes show only at the end, such as a column of indices. A binary stream may have none.
        while format != Encoding::Binary && reader.next()?.is_some() {}
        let is_whole = needs_copy || file.metadata()?.len().is_multiple_of(8 * bits as u64);
        ensure!(is_whole, "it is cut short: a block is 64 words of {bits} bits");
        ensure!(blocks > 0, "it holds no block; a block is 64 integers");
        let (path, sha256) = (name.into(), format!("{:x}", digest.finalize()));
        let summary = Summary { path, format, sha256, blocks, blocks_out_of_range };
        let words = copy.into_inner().context(NO_COPY)?.into();
        Ok(Self { summary, words, depth, error: OnceLock::new() })
    }

    pub fn read_at(&self, first: u64, blocks: &mut [WideBlock]) {
        let size = 64 * word_bytes(self.depth);
        let mut bytes = vec![0; blocks.len() * size];
        let mut words = self.words.lock().unwrap_or_else(PoisonError::into_inner);
        let start = words.seek(io::SeekFrom::Start(first * size as u64));
        if let Err(error) = start.and_then(|_| words.read_exact(&mut bytes)) {
            let _ = self.error.set(error);
        }
        blocks.iter_mut().zip(bytes.chunks(size)).for_each(|(block, bytes)| *block = decode(bytes));
    }

    pub fn check_intact(&self) -> Result<()> {
        let Some(error) = self.error.get() else { return Ok(()) };
        bail!("{} was cut or lost during the run: {error}", self.summary.path)
    }
}

fn is_within(block: &WideBlock, range: &RangeInclusive<i32>) -> bool {
    block.iter().fold(true, |all, value| all & range.contains(value))
}

/// The extension names the format. Without one, a file is text unless it has a byte of 0 or 255,
/// as every small coefficient has and UTF-8 text has not.
fn format_of(head: &[u8], name: &str, depth: BitDepth) -> Result<Encoding> {
    ensure!(!head.is_empty(), "it is empty");
    if let Some((_, what)) = OTHER_FORMATS.iter().find(|(magic, _)| head.starts_with(magic)) {
        bail!("it is {what}");
    }
    let unnamed =
        if head.contains(&0) || head.contains(&255) { Encoding::Binary } else { Encoding::Text };
    match Encoding::of(Path::new(name)).unwrap_or(unnamed) {
        Encoding::Binary => check_words(head, depth).map(|()| Encoding::Binary),
        text => Ok(text),
    }
}

/// Refuses what is plainly not little-endian words of the right size, since any bytes can be read so.
fn check_words(head: &[u8], depth: BitDepth) -> Result<()> {
    let is_character =
        |byte: &&u8| matches!(byte, b'\t' | b'\n' | b'\r' | b' '..=b'~' | 0x80..0xf8);
    let is_text = 16 * head.iter().filter(is_character).count() >= 15 * head.len();
    ensure!(!is_text, "it is text, not binary words; name it .txt or .hex");
    let is_wide = |pair: &[u8]| matches!(pair, [0, 9..=126] | [9..=126, 0]);
    let is_utf16 =
        head.chunks(2).skip(1).all(is_wide) && head.contains(&b'0') && head.contains(&b'\n');
    ensure!(!is_utf16, "it is UTF-16; save it as UTF-8");
    let word = word_bytes(depth);
    let singles = head.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes).into());
    let doubles = head.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes));
    ensure!(
        !are_coefficients(singles) && !are_coefficients(doubles),
        "it holds floating-point numbers; round them, and save them as integers of {} bits",
        8 * word
    );
    let in_range = |bytes: &[u8]| {
        bytes
            .chunks_exact(64 * word)
            .filter(|it| is_within(&decode(it), &depth.coefficients()))
            .count()
    };
    let blocks = head.len() / (64 * word);
    if 2 * in_range(head) < blocks {
        let mut swapped = head.to_vec();
        swapped.chunks_mut(word).for_each(<[u8]>::reverse);
        ensure!(in_range(&swapped) < blocks, "its words are big-endian; write them little-endian");
        ensure!(
            word == 2,
            "above a bit depth of 12 words have 32 bits, and most of these are out of range"
        );
    }
    let wide = || head.as_chunks().0.iter().map(|&bytes| i32::from_le_bytes(bytes));
    let is_widened = wide().all(|value| i16::try_from(value).is_ok())
        && wide().filter(|&value| value < -1).count() >= 4;
    ensure!(
        !(word == 2 && is_widened),
        "its words have 32 bits; up to a bit depth of 12 they have 16"
    );
    Ok(())
}

/// Integers of a coefficient's size, read as floats, are all tiny, huge or not numbers.
fn are_coefficients(floats: impl Iterator<Item = f64> + Clone) -> bool {
    floats.clone().all(|value| value == 0.0 || (1e-30..1e7).contains(&value.abs()))
        && floats.into_iter().any(|value| value.abs() >= 0.5)
}
