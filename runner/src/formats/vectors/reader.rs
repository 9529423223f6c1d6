//! Streams the blocks of a file in any of the three encodings.

use std::io::{BufReader, Read};
use std::ops::RangeInclusive;

use anyhow::{Result, bail};
use idct_core::WideBlock;
use idct_core::conformance::BitDepth;

use super::encoding::{Encoding, decode, word_bytes};
use crate::formats::numbers::Numbers;

pub enum Reader<R> {
    /// With the bytes of a block.
    Words(BufReader<R>, usize),
    Numbers(Box<Numbers<BufReader<R>>>),
}

impl<R: Read> Reader<R> {
    /// A number in text must be in `range`.
    pub fn new(
        file: R,
        name: &str,
        encoding: Encoding,
        depth: BitDepth,
        range: RangeInclusive<i32>,
    ) -> Self {
        let file = BufReader::with_capacity(1 << 16, file);
        if encoding == Encoding::Binary {
            return Self::Words(file, 64 * word_bytes(depth));
        }
        let mut numbers = Numbers::new(file, name, range);
        numbers.notation.word_digits = 2 * word_bytes(depth);
        numbers.notation.is_hex = encoding == Encoding::Hex;
        Self::Numbers(Box::new(numbers))
    }

    /// The next block, or `None` at the end.
    pub fn next(&mut self) -> Result<Option<WideBlock>> {
        let (file, size) = match self {
            Self::Words(file, size) => (file, *size),
            Self::Numbers(numbers) => return numbers.next_block(),
        };
        let mut bytes = Vec::with_capacity(size);
        match file.take(size as u64).read_to_end(&mut bytes)? {
            0 => Ok(None),
            length if length == size => Ok(Some(decode(&bytes))),
            length => bail!("too short: the last block has {length} of its {size} bytes"),
        }
    }
}
