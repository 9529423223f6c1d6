//! A file of coefficient blocks of any length, text or binary, that can be read from any point.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Cursor, Read, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use idct_core::WideBlock;
use idct_core::conformance::BitDepth;
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::numbers::Numbers;
use super::vectors::{Encoding, decode, word_bytes};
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
    words: File,
    depth: BitDepth,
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
    /// Reads and checks the first `most` blocks. `-` is standard input.
    pub fn open(path: &Path, depth: BitDepth, most: u64) -> Result<Self> {
        let is_piped = path == Path::new("-");
        let name = if is_piped { "standard input".into() } else { path.display().to_string() };
        let file = match is_piped {
            true => os::standard_input(),
            false => File::open(path),
        };
        let blocks = file.map_err(Into::into).and_then(|file| Self::read(file, &name, depth, most));
        blocks.with_context(|| format!("cannot read blocks from {name}"))
    }

    fn read(mut file: File, name: &str, depth: BitDepth, most: u64) -> Result<Self> {
        let can_read_again = os::is_on_disk(&file) && file.stream_position()? == 0;
        let mut head = Vec::new();
        (&file).take(HEAD_BYTES).read_to_end(&mut head)?;
        let format = format_of(&head, Encoding::of(Path::new(name)), depth)?;
        let needs_copy = format != Encoding::Binary || !can_read_again;
        let words = if needs_copy { tempfile::tempfile() } else { file.try_clone() };
        let words = words.context("cannot make a copy under TMPDIR")?;
        let mut copy = BufWriter::new(&words);
        let (mut digest, mut blocks, mut blocks_out_of_range) = (Sha256::new(), 0, 0);
        let input = BufReader::with_capacity(1 << 16, Cursor::new(head).chain(&file));
        let mut next = reader(input, name, format, depth);
        let mut bytes = Vec::new();
        while blocks < most
            && let Some(block) = next(&mut bytes, blocks)?
        {
            digest.update(&bytes);
            if needs_copy {
                copy.write_all(&bytes).context("cannot write its copy under TMPDIR")?;
            }
            blocks += 1;
            blocks_out_of_range += u64::from(!is_in_range(&block, depth));
        }
        ensure!(blocks > 0, "it holds no block; a block is 64 integers");
        copy.flush().context("cannot write its copy under TMPDIR")?;
        drop(copy);
        let (path, sha256) = (name.into(), format!("{:x}", digest.finalize()));
        Ok(Self {
            summary: Summary { path, format, sha256, blocks, blocks_out_of_range },
            words,
            depth,
        })
    }

    pub fn fill(&self, first: u64, blocks: &mut [WideBlock]) -> io::Result<()> {
        let size = 64 * word_bytes(self.depth);
        let mut bytes = vec![0; blocks.len() * size];
        os::read_exact_at(&self.words, &mut bytes, first * size as u64)?;
        blocks.iter_mut().zip(bytes.chunks(size)).for_each(|(block, bytes)| *block = decode(bytes));
        Ok(())
    }
}

/// Gives the block of the given index, and its binary form.
fn reader<'a>(
    mut input: impl BufRead + 'a,
    name: &str,
    format: Encoding,
    depth: BitDepth,
) -> Box<NextBlock<'a>> {
    let word = word_bytes(depth);
    if format == Encoding::Binary {
        return Box::new(move |bytes, index| {
            bytes.clear();
            match input.by_ref().take(64 * word as u64).read_to_end(bytes)? {
                0 => Ok(None),
                length if length == 64 * word => Ok(Some(decode(bytes))),
                length => bail!(
                    "it is cut short: block {index} has {length} of its {} bytes, which are 64 words of {} bits",
                    64 * word,
                    8 * word
                ),
            }
        });
    }
    let range = if word == 2 { i16::MIN.into()..=i16::MAX.into() } else { i32::MIN..=i32::MAX };
    let mut numbers = match format {
        Encoding::Hex => Numbers::new(input, name, depth.coefficients()).in_hex(),
        _ => Numbers::new(input, name, range.clone()),
    }
    .in_words_of(2 * word);
    Box::new(move |bytes, _| {
        let block = numbers.next_block()?;
        if let Some(value) = block.iter().flatten().find(|value| !range.contains(value)) {
            return Err(numbers.error(format!("{value} does not fit {} bits", 8 * word)));
        }
        *bytes = Encoding::Binary.encode(block.as_slice(), depth);
        Ok(block)
    })
}

type NextBlock<'a> = dyn FnMut(&mut Vec<u8>, u64) -> Result<Option<WideBlock>> + 'a;

fn is_in_range(block: &WideBlock, depth: BitDepth) -> bool {
    let range = depth.coefficients();
    block.iter().all(|value| range.contains(value))
}

/// The high byte of a coefficient is one that text does not have, so the bytes tell. A name that
/// says otherwise is an error.
fn format_of(head: &[u8], named: Option<Encoding>, depth: BitDepth) -> Result<Encoding> {
    ensure!(!head.is_empty(), "it is empty");
    if let Some((_, what)) = OTHER_FORMATS.iter().find(|(magic, _)| head.starts_with(magic)) {
        bail!("it is {what}");
    }
    let is_odd =
        |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace() || **byte >= 0xf8;
    match (16 * head.iter().filter(is_odd).count() > head.len(), named) {
        (false, Some(Encoding::Binary)) => bail!("it is text, though its name says binary"),
        (false, named) => Ok(named.unwrap_or(Encoding::Text)),
        (true, Some(Encoding::Text | Encoding::Hex)) => {
            bail!("it is binary or UTF-16, though its name says text; text must be UTF-8")
        }
        (true, _) => check_words(head, depth).map(|()| Encoding::Binary),
    }
}

/// Refuses what is plainly not little-endian words of the right size.
fn check_words(head: &[u8], depth: BitDepth) -> Result<()> {
    let pairs = head.as_chunks::<2>().0;
    let is_character = |pair: &[u8; 2]| matches!(pair, [0, 9..=126] | [9..=126, 0]);
    let has = |byte: u8| head.contains(&byte);
    ensure!(
        !(pairs.iter().skip(1).all(is_character) && has(b'0') && has(b'\n')),
        "it is UTF-16; save it as UTF-8"
    );
    let singles = head.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes).into());
    let doubles = head.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes));
    ensure!(
        !are_coefficients(singles) && !are_coefficients(doubles),
        "it holds floating-point numbers; round them, and save them as integers of {} bits",
        8 * word_bytes(depth)
    );
    let word = word_bytes(depth);
    let in_range = |bytes: &[u8]| {
        bytes.chunks_exact(64 * word).filter(|bytes| is_in_range(&decode(bytes), depth)).count()
    };
    let blocks = head.len() / (64 * word);
    if 2 * in_range(head) < blocks {
        let swapped: Vec<_> =
            head.chunks(word).flat_map(|word| word.iter().rev()).copied().collect();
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
