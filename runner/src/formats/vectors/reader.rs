//! Streams a file that must hold a known number of blocks.

use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Read};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use idct_core::WideBlock;
use idct_core::conformance::BitDepth;

use super::Encoding;
use super::encoding::{decode, word_bytes};
use crate::formats::numbers::Numbers;

pub struct Reader {
    values: Values,
    name: String,
    next: u64,
    blocks: u64,
}

enum Values {
    Words(BufReader<File>, usize),
    Numbers(Box<Numbers<BufReader<File>>>),
}

impl Reader {
    pub fn open(path: &Path, encoding: Encoding, depth: BitDepth, blocks: u64) -> Result<Self> {
        let name = path.display().to_string();
        let file = File::open(path).with_context(|| format!("cannot read {name}"))?;
        let (file, word) = (BufReader::with_capacity(1 << 16, file), word_bytes(depth));
        let numbers = |file, range| Numbers::new(file, &name, range).in_words_of(2 * word);
        let values = match encoding {
            Encoding::Binary => Values::Words(file, word),
            Encoding::Text => Values::Numbers(Box::new(numbers(file, i32::MIN..=i32::MAX))),
            Encoding::Hex => Values::Numbers(Box::new(numbers(file, depth.samples()).in_hex())),
        };
        Ok(Self { values, name, next: 0, blocks })
    }

    pub fn read(&mut self, block: &mut WideBlock) -> Result<()> {
        let is_whole =
            self.values.fill(block).with_context(|| format!("at block {}", self.next))?;
        ensure!(
            is_whole,
            "{} is too short: it ends before block {} is complete, and the run has {}",
            self.name,
            self.next,
            self.extent()
        );
        self.next += 1;
        Ok(())
    }

    /// Called after the last block.
    pub fn finish(mut self) -> Result<()> {
        let has_more = match &mut self.values {
            Values::Words(file, _) => {
                file.fill_buf().map(|rest| !rest.is_empty()).map_err(Into::into)
            }
            Values::Numbers(numbers) => numbers.next().map(|number| number.is_some()),
        };
        let too_long = || {
            format!(
                "{} is too long: it goes on into block {}, and the run has {}",
                self.name,
                self.blocks,
                self.extent()
            )
        };
        if has_more.with_context(too_long)? {
            bail!(too_long());
        }
        Ok(())
    }

    fn extent(&self) -> String {
        let doubt = match &self.values {
            Values::Words(..) => String::new(),
            Values::Numbers(numbers) => numbers.doubt(),
        };
        match self.blocks {
            1 => format!("only block 0{doubt}"),
            blocks => format!("blocks 0 to {}{doubt}", blocks - 1),
        }
    }
}

impl Values {
    /// False if the file ends first.
    fn fill(&mut self, block: &mut WideBlock) -> Result<bool> {
        match self {
            Self::Words(file, size) => {
                let mut bytes = [0; 4 * 64];
                match file.read_exact(&mut bytes[..64 * *size]) {
                    Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(false),
                    result => result?,
                }
                *block = decode(&bytes[..64 * *size]);
            }
            Self::Numbers(numbers) => {
                for value in block {
                    let Some(number) = numbers.next()? else {
                        return Ok(false);
                    };
                    *value = number;
                }
            }
        }
        Ok(true)
    }
}
