//! `sparse`: errors in the shortcuts that the standard's dense blocks never reach.

use idct_core::conformance::Reference;
use idct_core::{WideBlock, ideal};

use super::prober::{Allowance, scan_all};
use super::{Found, Outcome, Prober, blocks};
use crate::check::diagnosis::reduce;
use crate::check::report::{Example, FamilyReport};
use crate::check::scan::Response;
use crate::subject::{Answer, Generated, Source, Subject};

/// The limit on a group's mean error. A shortcut that truncates gives about 0.4.
const BIAS_LIMIT: f64 = 0.1;
/// The same toward zero, where the rounding of an IDCT's constants adds a little.
const SHRINK_LIMIT: f64 = 0.2;
const LEAST_SAMPLES: i64 = 1000;
const QUANTISED_BLOCKS: u64 = 20_000;

pub fn run(prober: &Prober) -> Outcome {
    let (subject, depth) = (&prober.subject, prober.subject.depth());
    let allowance = prober.allowance(subject)?;
    let in_range = singles_in_range(&subject.reference);
    let single = |index: u64| u64::from(in_range[index as usize]);
    let singles = BlockSet {
        name: "single coefficients",
        source: &Generated(in_range.len() as u64, |index| blocks::single(single(index), depth)),
        groups: &|index| [single(index) as usize % 64; 2],
        describe: |position| format!("blocks with only F[{}][{}]", position / 8, position % 8),
    };
    let rows = |it: u64| 1 + (it / 255) as u8;
    let columns = |it: u64| 1 + (it % 255) as u8;
    let patterns = BlockSet {
        name: "blocks with empty rows or columns",
        source: &Generated(255 * 255, |it| blocks::patterned(rows(it), columns(it), it, depth)),
        groups: &|index| [usize::from(rows(index)), 256 + usize::from(columns(index))],
        describe: |group| {
            let filled = (0..8).filter(|bit| group >> bit & 1 == 1).map(|bit| bit.to_string());
            let kind = ["row", "column"][group / 256];
            let filled = Vec::from_iter(filled);
            let plural = if filled.len() > 1 { "s" } else { "" };
            format!("blocks with coefficients only in {kind}{plural} {}", filled.join(", "))
        },
    };
    let quantised = BlockSet {
        name: "quantised blocks",
        source: &Generated(QUANTISED_BLOCKS, |index| blocks::quantised(index, depth)),
        groups: &|index| [index as usize % 2; 2],
        describe: |group| {
            format!("quantised blocks {} mismatch control", ["without", "with"][group])
        },
    };
    let shape = |index: u64| index as usize % blocks::SHAPES;
    let shapes = BlockSet {
        name: "blocks with few coefficients",
        source: &Generated(128 * blocks::SHAPES as u64, |it| blocks::shaped(shape(it), it, depth)),
        groups: &|index| [shape(index); 2],
        describe: blocks::describe_shape,
    };
    // Patterns first: a bias there names the shortcut better than one coefficient does.
    let mut first = None;
    // All are run, as a later one may hold a block that crashes it.
    for set in [patterns, singles, shapes, quantised] {
        match set.examine(subject, allowance) {
            Ok(found) => first = first.or(found),
            Err(not_run) => return first.map(Some).ok_or(not_run),
        }
    }
    let of_family = |family: &FamilyReport| {
        let worst = family.metrics?.pae as i32;
        let (reference, block) = family.worst?;
        let is_plain = family.is_in_range && reference == subject.reference;
        let limit = Some(1 + allowance.error).filter(|limit| is_plain && worst > *limit)?;
        large_error(subject, limit, family.title, &block, worst)
    };
    Ok(first.or_else(|| prober.families.iter().find_map(of_family)))
}

/// `None` unless the block is in range, and wrong on its own.
fn large_error(
    subject: &Subject,
    limit: i32,
    name: &str,
    block: &WideBlock,
    worst: i32,
) -> Option<Found> {
    let fails = |it: &Response| it.ideal_is_within(subject.reference.samples()) && it.peak > limit;
    let example = reduce::example(subject, block, &fails)?.beside(worst);
    Some(Found::shown(&format!("errors above {limit} on {name}"), example))
}

/// The indices of the single coefficients whose samples may be in range. `overflow` runs the rest.
fn singles_in_range(reference: &Reference) -> Vec<u32> {
    let limits: [f64; 64] = std::array::from_fn(|position| {
        let basis = ideal::idct_real(&blocks::alone(position as u64, 1));
        f64::from(1 - reference.samples().start()) / basis.into_iter().fold(0.0, f64::max)
    });
    let is_in_range = |index: &u32| {
        let value = blocks::single_value((*index).into(), reference.depth);
        f64::from(value.abs()) <= limits[*index as usize % 64]
    };
    (0..blocks::SINGLES as u32).filter(is_in_range).collect()
}

struct BlockSet<'a> {
    name: &'a str,
    source: &'a dyn Source,
    /// The groups, below 512, in which a block's errors are averaged.
    groups: &'a dyn Fn(u64) -> [usize; 2],
    describe: fn(usize) -> String,
}

#[derive(Clone, Copy, Default)]
struct Group {
    samples: i64,
    bias: i64,
    growth: i64,
    first_wrong: Option<Answer>,
}

impl BlockSet<'_> {
    fn examine(&self, subject: &Subject, allowance: Allowance) -> Outcome {
        let (range, limit) = (subject.reference.samples(), 1 + allowance.error);
        let mut groups = vec![Group::default(); 512];
        let mut first_large = None;
        let mut worst = 0;
        let legal = |index| blocks::if_legal(self.source.block(index), &subject.reference);
        scan_all(subject, &Generated(self.source.blocks(), legal), |response| {
            if !response.ideal_is_within(range.clone()) {
                return;
            }
            worst = worst.max(response.peak);
            if first_large.is_none() && response.peak > limit {
                first_large = Some(*response.coefficients);
            }
            // The rounding of DC-only blocks is `dc-bias`'s matter.
            if response.coefficients[1..].iter().fold(0, |bits, value| bits | value) != 0 {
                let [a, b] = (self.groups)(response.index);
                let faults = response.faults();
                groups[a].add(response, &faults);
                if b != a {
                    groups[b].add(response, &faults);
                }
            }
        })?;

        if let Some(block) = first_large {
            return Ok(large_error(subject, limit, self.name, &block, worst));
        }
        let excesses = groups.iter().map(|group| group.excess(allowance)).enumerate();
        let worst = excesses.filter(|it| it.1 > 1.0).max_by(|a, b| a.1.total_cmp(&b.1));
        Ok(worst.map(|(index, _)| {
            let example =
                groups[index].first_wrong.map(|it| Example::of(subject, &it.0, Some(&it.1)));
            Found(format!("{} on {}", groups[index].describe(), (self.describe)(index)), example)
        }))
    }
}

impl Group {
    fn add(&mut self, response: &Response, faults: &WideBlock) {
        self.samples += 64;
        if response.peak > 0 && *faults != [0; 64] {
            let [bias, growth] = response.bias_and_growth(faults);
            self.bias += bias;
            self.growth += growth;
            self.first_wrong.get_or_insert(response.answer());
        }
    }

    fn means(&self) -> (f64, f64) {
        let samples = self.samples.max(LEAST_SAMPLES) as f64;
        (self.bias as f64 / samples, self.growth as f64 / samples)
    }

    /// How many times over its limit the worse of the two means is.
    fn excess(&self, allowance: Allowance) -> f64 {
        let (bias, growth) = self.means();
        (bias.abs() / (BIAS_LIMIT + allowance.bias))
            .max(growth.abs() / (SHRINK_LIMIT + allowance.bias))
    }

    fn describe(&self) -> String {
        match self.means() {
            (bias, _) if bias.abs() > BIAS_LIMIT => format!("a bias of {bias:+.2}"),
            (_, growth @ ..0.0) => format!("a bias of {:.2} toward zero", -growth),
            (_, growth) => format!("a bias of {growth:.2} away from zero"),
        }
    }
}
