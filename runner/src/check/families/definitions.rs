//! The blocks of each family. Stored baselines depend on them, so a better family gets a new name.

use idct_core::conformance::{Quantisers, Reference, Role, SplitMix, picture_block};
use idct_core::{WideBlock, ideal};

use super::Part;
use super::streams::{self, BLOCKS_A_KIND, FEW, few};
use crate::check::blocks::{self, alone, gain, on_table, with_mismatch_control, within_range};
use crate::check::scan::largest;
use crate::formats::arrays::{Each, tabulate};
use crate::subject::{Generated, Subject};

pub struct Family {
    pub name: &'static str,
    /// What a sentence calls its blocks.
    pub title: &'static str,
    pub reach: Reach,
    /// How many blocks in a row are of one kind, and so take one path.
    pub blocks_a_kind: u64,
    blocks: fn(&Reference) -> u64,
    block: fn(u64, &Reference) -> WideBlock,
}

/// Where the ideal output of a family's blocks lies.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    InRange,
    /// In range, but the input has fractions, which no built-in takes.
    Fractions,
    Beyond,
    /// The user's blocks may be of any size.
    Any,
}

const fn family(
    name: &'static str,
    title: &'static str,
    blocks: fn(&Reference) -> u64,
    block: fn(u64, &Reference) -> WideBlock,
) -> Family {
    Family { name, title, reach: Reach::InRange, blocks_a_kind: 1, blocks, block }
}

static INVERSE: [Family; 7] = [
    family("dc-only", "DC-only blocks", dc_only_count, dc_only),
    family("one-coefficient", "blocks with one coefficient", |_| 64 * 128, one_coefficient),
    family("shapes", "blocks with empty rows, columns or corners", |_| SHAPES, shape),
    family("quantised", "quantised blocks", |_| 4096, quantised),
    Family {
        reach: Reach::Beyond,
        ..family("out-of-range", "blocks out of range", |_| OVERSHOOTS, out_of_range)
    },
    Family {
        blocks_a_kind: BLOCKS_A_KIND,
        ..family("few-coefficients", "blocks with one or two AC coefficients", |_| FEW, few)
    },
    Family {
        blocks_a_kind: BLOCKS_A_KIND,
        ..family("like-a-stream", "blocks like a stream's", streams::likely_count, streams::likely)
    },
];

static FORWARD: [Family; 3] = [
    family("flat", "flat blocks", |reference| reference.samples().count() as u64, flat),
    family("edges", "blocks with edges", |_| 4096, edge),
    family("smooth", "smooth blocks", |_| 4096, smooth),
];

static FRACTIONS: Family = Family {
    reach: Reach::Fractions,
    ..family("fractions", "blocks with fractions", |_| 1 << 14, with_fractions)
};

/// Its blocks come from `--input`.
pub static INPUT: Family =
    Family { reach: Reach::Any, ..family("input", "the blocks of --input", |_| 0, flat) };

fn of_role(role: Role) -> &'static [Family] {
    if role.is_forward() { &FORWARD } else { &INVERSE }
}

pub fn of(subject: &Subject) -> impl Iterator<Item = &'static Family> + use<> {
    let fractions = (subject.calling.input_scale != 1).then_some(&FRACTIONS);
    of_role(subject.reference.role).iter().chain(fractions)
}

impl Family {
    pub fn parts(&self, subject: &Subject) -> Vec<Part<'static>> {
        let mut tables = tables(&subject.reference);
        let block = self.block;
        let mut reference = subject.reference;
        if self.reach == Reach::Fractions {
            reference.input_unit = subject.calling.input_scale;
            tables.truncate(1);
        }
        let part = |(quantisers, step): (Quantisers, u64)| -> Part {
            let reference = reference.quantised_by(quantisers);
            let full_size = reference.full_size();
            let count = (self.blocks)(&reference).div_ceil(step);
            (reference, Box::new(Generated(count, move |index| block(index * step, &full_size))))
        };
        tables.into_iter().map(part).collect()
    }
}

/// The tables with which each family is run, and the step from one of its blocks to the next.
pub fn tables(reference: &Reference) -> Vec<(Quantisers, u64)> {
    let rising = |first: usize, slope: usize| {
        let at_8_bits = tabulate(|i| first + slope * (i / 8 + 2 * (i % 8)) / 2);
        at_8_bits.map(|quantiser| quantiser as u16 * gain(reference.depth) as u16)
    };
    let mut tables = vec![([1; 64], 1)];
    if reference.role.depends_on_table() {
        tables.extend([(rising(3, 1), 7), (rising(24, 22), 7)]);
    }
    // An encoder divides, and may have a special case for any quantiser.
    if reference.role == Role::JpegEncoder {
        let counting = |first: usize| tabulate(|i| (first + i) as u16);
        tables.extend([1, 64, 128, 192].map(|first| (counting(first), 7)));
    }
    tables
}

/// Blocks of the other families at half their size, with low bits in the values that are not 0.
fn with_fractions(index: u64, reference: &Reference) -> WideBlock {
    let mut random = SplitMix(index);
    let unit = reference.input_unit;
    let plain = &Reference::new(reference.role, reference.depth);
    let others = of_role(plain.role).iter().filter(|family| family.reach == Reach::InRange);
    let family = others.cycle().nth(random.below(6) as usize).expect("it is endless");
    let block = (family.block)(random.below((family.blocks)(plain) as u32).into(), plain);
    tabulate(|i| block[i] / 2 * unit + block[i].signum() * random.below(unit as u32) as i32)
}

/// How many DC values there are whose samples are in range, and how many of them are used.
fn dc_values(reference: &Reference) -> (u64, u64) {
    let all = 8 * reference.samples().count() as u64 - 4;
    (all, all.min(1 << 16))
}

fn dc_only_count(reference: &Reference) -> u64 {
    dc_values(reference).1 * if reference.role.meets_mismatch_control() { 2 } else { 1 }
}

/// Every value up to a bit depth of 12, and then again with mismatch control.
fn dc_only(index: u64, reference: &Reference) -> WideBlock {
    let (all, used) = dc_values(reference);
    let dc = 8 * reference.samples().start() + (index % used * all / used) as i32;
    let block = alone(0, dc - dc % i32::from(reference.quantisers[0]));
    if index < used { block } else { with_mismatch_control(block) }
}

/// At each position, the levels from -32 to 32, and then values of any size.
fn one_coefficient(index: u64, reference: &Reference) -> WideBlock {
    let rank = (index / 64) as i32;
    let most = *reference.samples().end() * 8;
    let value = match rank {
        ..64 => (1 + rank / 2) * (1 - rank % 2 * 2),
        _ => SplitMix(index).within(most),
    };
    let quantiser = i32::from(reference.quantisers[index as usize % 64]);
    let value = if rank < 64 { value * quantiser } else { value / quantiser * quantiser };
    within_range(alone(index, value), reference, 0)
}

const CORNERS: u64 = 24 * blocks::SHAPES as u64;
const PATTERNS: u64 = 24 * 255;
const SHAPES: u64 = CORNERS + PATTERNS;

/// Corners, last zigzag indices and counts; then every pattern of empty rows, of empty columns, and
/// some of both.
fn shape(index: u64, reference: &Reference) -> WideBlock {
    let block = match index.checked_sub(CORNERS) {
        None => blocks::shaped(index as usize % blocks::SHAPES, index, reference.depth),
        Some(pattern) => {
            let (each, any) = (1 + (pattern % 255) as u8, 1 + SplitMix(!index).below(255) as u8);
            let (rows, columns) =
                [(each, u8::MAX), (u8::MAX, each), (each, any)][(pattern / 255 % 3) as usize];
            blocks::patterned(rows, columns, index, reference.depth)
        }
    };
    // A path may be for small coefficients alone.
    let shift = [0, 0, 2, 5][SplitMix(index << 32).below(4) as usize]
        + u32::from(reference.role.has_level_shift());
    let block = block.each(|value| value.signum() * (value.abs() >> shift).max(1));
    within_range(on_table(block, reference), reference, 0)
}

/// What an encoder makes of smooth areas and edges. Video has intra blocks and residuals, each
/// with and without mismatch control.
fn quantised(index: u64, reference: &Reference) -> WideBlock {
    let (mut random, half) = (SplitMix(!index), 128 * gain(reference.depth));
    let (is_intra, has_mismatch_control) = (random.below(2) == 0, random.below(2) == 0);
    let level = if is_intra && !reference.role.has_level_shift() { half } else { 0 };
    let samples = picture_block(index, reference.depth).map(|it| it.clamp(-half, half - 1) + level);
    let step = (2 + random.below(62) as i32) * gain(reference.depth);
    let coefficients = ideal::fdct_wide(&samples);
    let block = tabulate(|i| {
        let step =
            if reference.quantisers == [1; 64] { step } else { reference.quantisers[i].into() };
        (coefficients[i] + coefficients[i].signum() * step / 2) / step * step
    });
    let block = within_range(block, reference, 1);
    let is_controlled = has_mismatch_control && reference.role.meets_mismatch_control();
    if is_controlled { with_mismatch_control(block) } else { block }
}

const OVERSHOOTS: u64 = 4096;

/// Blocks of the other kinds and dense ones, enlarged to between 1 and 32 times the range.
fn out_of_range(index: u64, reference: &Reference) -> WideBlock {
    let (mut random, plain) = (SplitMix(!index), &reference.quantised_by([1; 64]));
    let pattern = match random.below(5) {
        0 => alone(0, random.within(64) * 16 + 8),
        1 => alone(random.below(64).into(), random.within(64) * 16 + 8),
        2 => shape(random.below(SHAPES as u32).into(), plain),
        3 => quantised(random.below(4096).into(), plain),
        _ => blocks::dense(index, plain),
    };
    let pattern = pattern.each(|value| (value << 4) / gain(reference.depth).min(16));
    let peak = largest(&plain.ideal(&pattern)).max(1);
    let limit = -i64::from(*reference.samples().start());
    let reach = limit + 2 + 31 * limit * (index as i64).pow(3) / (OVERSHOOTS as i64).pow(3);
    let legal = reference.inputs();
    tabulate(|i| {
        let value = i64::from(pattern[i]) * reach / i64::from(peak);
        let value = value.clamp((*legal.start()).into(), (*legal.end()).into()) as i32;
        value - value % i32::from(reference.quantisers[i])
    })
}

/// Every level.
fn flat(index: u64, reference: &Reference) -> WideBlock {
    [reference.samples().start() + index as i32; 64]
}

/// Two levels, or black and white: in stripes along one side, or in any direction.
fn edge(index: u64, reference: &Reference) -> WideBlock {
    let (mut random, limit) = (SplitMix(index), -reference.samples().start());
    let sides = match random.below(2) {
        0 => [-limit, limit],
        _ => [random.within(limit), random.within(limit)],
    };
    let (across, down, offset) = (random.within(8), random.within(8), random.within(16));
    let stripes = random.below(256) as usize;
    reference.encode(&tabulate(|i| {
        let (x, y) = (i % 8, i / 8);
        sides[match index % 4 {
            0 => stripes >> x & 1,
            1 => stripes >> y & 1,
            _ => usize::from(across * (2 * x as i32 - 7) + down * (2 * y as i32 - 7) > offset),
        }]
    }))
}

/// A slope, with no noise or a little. Half lie around zero, as most residuals do.
fn smooth(index: u64, reference: &Reference) -> WideBlock {
    let (mut random, limit) = (SplitMix(index), -reference.samples().start());
    let level = random.within(limit) * (index % 2) as i32;
    let steepness = limit >> (2 + random.below(5));
    let (across, down) = (random.within(steepness), random.within(steepness));
    let noise = random.below(4);
    reference.encode(&tabulate(|i| {
        let slope = across * (2 * (i % 8) as i32 - 7) + down * (2 * (i / 8) as i32 - 7);
        level + slope / 8 + random.below(2 * noise + 1) as i32 - noise as i32
    }))
}

#[cfg(test)]
mod tests {
    use idct_core::conformance::BitDepth;
    use sha2::{Digest, Sha256};

    use super::*;

    fn references() -> Vec<Reference> {
        let roles: [(Role, &[u8]); _] = [
            (Role::VideoInverse, &[8, 10, 16]),
            (Role::JpegInverse, &[8, 12]),
            (Role::JpegForward, &[8, 12]),
            (Role::JpegEncoder, &[8, 12]),
            (Role::VideoForward, &[8, 10]),
        ];
        let at = |role, bits: &u8| Reference::new(role, BitDepth::new(*bits).unwrap());
        roles.iter().flat_map(|(role, depths)| depths.iter().map(|bits| at(*role, bits))).collect()
    }

    #[test]
    fn the_blocks_are_legal_keep_their_range_and_never_change() {
        let mut digests = Vec::new();
        for plain in references() {
            let (mut digest, mut later) = (Sha256::new(), Sha256::new());
            for (number, family) in of_role(plain.role).iter().enumerate() {
                let digest = if number < 5 { &mut digest } else { &mut later };
                let (mut count, mut beyond) = (0, 0);
                for (quantisers, step) in tables(&plain) {
                    let reference = plain.quantised_by(quantisers);
                    for index in (0..(family.blocks)(&reference)).step_by(step as usize) {
                        let block = (family.block)(index, &reference);
                        let is_legal = |i: usize| {
                            reference.inputs().contains(&block[i])
                                && (reference.role.is_forward()
                                    || block[i] % i32::from(quantisers[i]) == 0)
                        };
                        assert!((0..64).all(is_legal), "{} {index}", family.name);
                        let (ideal, range) = (reference.ideal(&block), reference.outputs());
                        beyond += usize::from(!ideal.iter().all(|value| range.contains(value)));
                        count += 1;
                        digest.update(block.map(i32::to_le_bytes).as_flattened());
                    }
                }
                let is_as_named = if family.reach == Reach::InRange {
                    beyond == 0
                } else {
                    beyond > count * 3 / 4
                };
                assert!(is_as_named, "{}: {beyond} of {count} at {:?}", family.name, plain.depth);
            }
            let mut scaled = plain;
            scaled.input_unit = 16;
            for block in (0..1024).map(|index| with_fractions(index, &scaled)) {
                later.update(block.map(i32::to_le_bytes).as_flattened());
            }
            digests.push(format!("{:.16x} {:.8x}", digest.finalize(), later.finalize()));
        }
        assert_eq!(
            digests,
            [
                "46a4270bf2c25f5c 03141003",
                "381e8aece431d165 b4d475b3",
                "13f5415e7c5e1aa7 a3335adc",
                "873a6432f16aa91c 00c8bcc8",
                "bc73f54f56f983b8 c2d26c4b",
                "74675d50972ecebd bf8c0646",
                "ae227c69c227d522 4e8ee6b1",
                "a81e28d59ae4db46 bf8c0646",
                "c3e8000334a04885 4e8ee6b1",
                "ce609cedf8df165d 75f5075d",
                "9f3ab18b16446ba8 854af0f4"
            ]
        );
    }
}
