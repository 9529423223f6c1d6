//! A JPEG decoder's first example as a picture of one block, which any decoder can open.

use anyhow::{Context, Result, ensure};
use idct_core::conformance::Role;

use super::facts;
use crate::check::report::{Example, Report, TargetReport};
use crate::subject::ZIGZAG;

/// All codes have this length, which leaves room for every symbol and never needs all ones.
const CODE_BITS: u32 = 8;
const END_OF_BLOCK: u8 = 0x00;
const SIXTEEN_ZEROS: u8 = 0xf0;

/// An error says why there is no picture.
pub fn render(report: &Report) -> Result<Vec<u8>> {
    let example = report.targets.iter().find_map(first_example);
    let example = example.context("the report has no example block of a JPEG decoder")?;
    let comments = report.notes.iter().map(|note| note.line()).chain([example.summary()]);
    picture(example, comments).context("JPEG cannot hold the block of the report's first example")
}

fn first_example(target: &TargetReport) -> Option<&Example> {
    let is_of_a_decoder = |example: &&Example| example.reference.role == Role::JpegInverse;
    let changed = target.baseline.as_ref().and_then(|it| it.example.as_ref());
    let failed = target.failure.as_ref().and_then(|it| it.example.as_ref());
    let found = facts::findings(target).into_iter().map(|it| it.example);
    [changed, failed].into_iter().chain(found).find_map(|it| it.filter(is_of_a_decoder))
}

fn picture(example: &Example, comments: impl Iterator<Item = String>) -> Result<Vec<u8>> {
    let bits = example.reference.depth.bits();
    let table = ZIGZAG.map(|i| example.reference.quantisers[i]);
    let is_wide = table.iter().any(|quantiser| *quantiser > 255);
    ensure!(bits > 8 || !is_wide, "an 8-bit picture has no quantiser above 255");
    let mut symbols = Vec::new();
    let mut zeros = 0;
    for (index, position) in ZIGZAG.into_iter().enumerate() {
        let (value, step) = (example.coefficients[position], i32::from(table[index]));
        let step = step * example.reference.input_unit;
        ensure!(value % step == 0, "{value} is not a whole multiple of its quantiser");
        let level = value / step;
        let size = 32 - (value / step).unsigned_abs().leading_zeros();
        let most = u32::from(bits) + 2 + u32::from(index == 0);
        ensure!(size <= most, "{level} is too large to code");
        if level == 0 && index > 0 {
            zeros += 1;
            continue;
        }
        symbols.extend(std::iter::repeat_n((SIXTEEN_ZEROS, 0, 0), zeros / 16));
        symbols.push(((zeros % 16 * 16) as u8 + size as u8, level - i32::from(level < 0), size));
        zeros = 0;
    }
    symbols.extend((zeros > 0).then_some((END_OF_BLOCK, 0, 0)));

    let mut file = vec![0xff, 0xd8];
    let mut segment = |marker: u8, parts: &[&[u8]]| {
        let contents = parts.concat();
        let length = (contents.len() + 2).min(u16::MAX.into());
        file.extend([0xff, marker].into_iter().chain((length as u16).to_be_bytes()));
        file.extend(&contents[..length - 2]);
    };
    segment(0xe0, &[b"JFIF\0", &[1, 1, 0, 0, 1, 0, 1, 0, 0]]);
    comments.for_each(|comment| segment(0xfe, &[comment.as_bytes()]));
    let entries = table.iter().flat_map(|it| it.to_be_bytes().into_iter().skip((!is_wide).into()));
    segment(0xdb, &[&[u8::from(is_wide) << 4], &Vec::from_iter(entries)]);
    segment(if bits > 8 { 0xc1 } else { 0xc0 }, &[&[bits, 0, 8, 0, 8, 1, 1, 0x11, 0]]);
    // Each Huffman table lists the symbols that are used, so a symbol's code is its place there.
    let mut scan = Vec::new();
    let (dc, ac) = symbols.split_at(1);
    for (class, symbols) in [(0x00, dc), (0x10, ac)] {
        let mut listed: Vec<_> = symbols.iter().map(|(symbol, ..)| *symbol).collect();
        listed.sort_unstable();
        listed.dedup();
        let counts =
            (1..=16).map(|length| if length == CODE_BITS { listed.len() as u8 } else { 0 });
        segment(0xc4, &[&[class], &Vec::from_iter(counts), &listed]);
        for (symbol, extra, size) in symbols {
            let code =
                (listed.partition_point(|it| it < symbol) as i32) << size | extra & !(-1 << size);
            scan.extend((0..CODE_BITS + size).rev().map(|bit| (code >> bit & 1) as u8));
        }
    }
    segment(0xda, &[&[1, 1, 0, 0, 63, 0]]);
    scan.resize(scan.len().next_multiple_of(8), 1);
    for byte in scan.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)) {
        file.extend(if byte == 0xff { &[0xff, 0][..] } else { std::slice::from_ref(&byte) });
    }
    file.extend([0xff, 0xd9]);
    Ok(file)
}
