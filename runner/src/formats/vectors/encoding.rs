//! The three ways to store blocks.

use std::io::Write;
use std::path::Path;

use clap::ValueEnum;
use idct_core::WideBlock;
use idct_core::conformance::BitDepth;
use serde::{Deserialize, Serialize};

use crate::formats::arrays::{Each, tabulate};

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Encoding {
    /// Little-endian words
    Binary,
    /// Decimal, one block on each line
    Text,
    /// Two's complement for $readmemh, one word on each line
    Hex,
}

/// The size of a binary or hexadecimal word.
pub fn word_bytes(depth: BitDepth) -> usize {
    if depth.bits() <= 12 { 2 } else { 4 }
}

/// The block of 64 binary words, of either size.
pub fn decode(bytes: &[u8]) -> WideBlock {
    match bytes.len() {
        128 => tabulate(|i| i16::from_le_bytes(bytes.as_chunks().0[i]).into()),
        _ => tabulate(|i| i32::from_le_bytes(bytes.as_chunks().0[i])),
    }
}

impl Encoding {
    /// The first is the one that we write.
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Binary => &["bin", "raw"],
            Self::Text => &["txt", "csv", "tsv"],
            Self::Hex => &["hex", "mem", "memh"],
        }
    }

    /// The one that the extension of `file` names, in either case.
    pub fn of(file: &Path) -> Option<Self> {
        let extension = file.extension()?.to_str()?.to_ascii_lowercase();
        Self::value_variants().iter().copied().find(|it| it.extensions().contains(&&*extension))
    }

    /// The name of a run's file.
    pub fn file_name(self, run_name: &str) -> String {
        format!("{run_name}.{}", self.extensions()[0])
    }

    pub fn encode(self, blocks: &[WideBlock], depth: BitDepth) -> Vec<u8> {
        let word = word_bytes(depth);
        let mut bytes = Vec::with_capacity(blocks.len() * 64 * (2 * word + 1));
        for block in blocks {
            match self {
                Self::Binary if word == 2 => {
                    bytes.extend(block.each(|value| (value as i16).to_le_bytes()).as_flattened());
                }
                Self::Binary => bytes.extend(block.each(i32::to_le_bytes).as_flattened()),
                Self::Text => block.iter().enumerate().for_each(|(index, value)| {
                    write!(bytes, "{value}").expect("memory can be written");
                    bytes.push(if index == 63 { b'\n' } else { b' ' });
                }),
                Self::Hex => block.iter().for_each(|value| {
                    let digit = |place| b"0123456789abcdef"[(value >> (4 * place)) as usize % 16];
                    bytes.extend((0..2 * word).rev().map(digit));
                    bytes.push(b'\n');
                }),
            }
        }
        bytes
    }
}
