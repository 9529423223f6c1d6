//! `sparse`: errors in the shortcuts that the standard's dense blocks never reach.

use idct_core::conformance::Reference;
use idct_core::{WideBlock, ideal};

use super::prober::scan_while_it_lives;
use super::{Found, Needs, Outcome, Prober, Response, Search, blocks};
use crate::check::diagnosis::reduce;
use crate::check::report::Example;
use crate::subject::{Generated, Source};

pub const SEARCH: Search = Search {
    code: "sparse",
    applies: |subject| !subject.reference.role.is_forward(),
    needs: Needs::Blocks,
    run,
};

/// The limit on a group's mean error. A shortcut that truncates gives about 0.4.
const BIAS_LIMIT: f64 = 0.1;
/// The same toward zero, where the rounding of an IDCT's constants adds a little.
const SHRINK_LIMIT: f64 = 0.2;
const LEAST_SAMPLES: i64 = 1000;
const QUANTISED_BLOCKS: u64 = 20_000;

fn run(prober: &Prober) -> Outcome {
    prober.require_ordinary_accuracy()?;
    let depth = prober.subject.depth();

    let in_range = singles_in_range(&prober.subject.reference);
    let singles = BlockSet {
        name: "single coefficients",
        source: &Generated(in_range.len() as u64, |index| {
            blocks::single(in_range[index as usize].into(), depth)
        }),
        groups: &|index| [in_range[index as usize] as usize % 64; 2],
        describe: &|position| format!("blocks with only F[{}][{}]", position / 8, position % 8),
    };
    let masks = |index: u64| (1 + (index / 255) as u8, 1 + (index % 255) as u8);
    let patterns = BlockSet {
        name: "blocks with empty rows or columns",
        source: &Generated(255 * 255, |index| {
            blocks::patterned(masks(index).0, masks(index).1, index, depth)
        }),
        groups: &|index| [usize::from(masks(index).0), 256 + usize::from(masks(index).1)],
        describe: &|group| {
            let filled: Vec<_> =
                (0..8).filter(|bit| group >> bit & 1 == 1).map(|bit| bit.to_string()).collect();
            let (kind, plural) = (
                if group < 256 { "row" } else { "column" },
                if filled.len() > 1 { "s" } else { "" },
            );
            format!("blocks with coefficients only in {kind}{plural} {}", filled.join(", "))
        },
    };
    let quantised = BlockSet {
        name: "quantised blocks",
        source: &Generated(QUANTISED_BLOCKS, |index| blocks::quantised(index, depth)),
        groups: &|index| [index as usize % 2; 2],
        describe: &|group| {
            format!(
                "quantised blocks {} mismatch control",
                if group == 1 { "with" } else { "without" }
            )
        },
    };
    let shape = |index: u64| index as usize % blocks::SHAPES;
    let shapes = BlockSet {
        name: "blocks with few coefficients",
        source: &Generated(128 * blocks::SHAPES as u64, |index| {
            blocks::shaped(shape(index), index, depth)
        }),
        groups: &|index| [shape(index); 2],
        describe: &blocks::describe_shape,
    };
    // Patterns first: a bias there names the shortcut better than one coefficient does.
    let mut first = None;
    // All are run, as a later one may hold a block that crashes it.
    for set in [patterns, singles, shapes, quantised] {
        match set.examine(prober) {
            Ok(found) => first = first.or(found),
            Err(halt) => return first.map(Some).ok_or(halt),
        }
    }
    Ok(first)
}

/// The indices of the single coefficients whose samples may be in range. `overflow` runs the rest.
fn singles_in_range(reference: &Reference) -> Vec<u32> {
    let limits: [f64; 64] = std::array::from_fn(|position| {
        let basis = ideal::idct_real(&std::array::from_fn(|i| i32::from(i == position)));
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
    describe: &'a dyn Fn(usize) -> String,
}

#[derive(Clone, Copy, Default)]
struct Group {
    samples: i64,
    bias: i64,
    growth: i64,
    first_wrong: Option<(WideBlock, WideBlock)>,
}

impl BlockSet<'_> {
    fn examine(&self, prober: &Prober) -> Outcome {
        let (subject, range) = (&prober.subject, prober.subject.reference.samples());
        let is_in_range =
            |response: &Response| response.ideal_is_within(*range.start(), *range.end());
        let mut groups = vec![Group::default(); 512];
        let (mut first_large, mut worst) = (None, 0);
        let legal = |index| blocks::if_legal(self.source.block(index), &subject.reference);
        scan_while_it_lives(subject, &Generated(self.source.blocks(), legal), |response| {
            if !is_in_range(response) {
                return;
            }
            worst = worst.max(response.peak());
            if first_large.is_none() && response.peak() > 1 {
                first_large = Some((*response.coefficients, *response.samples));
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
            let fails = |coefficients: &WideBlock, samples: &WideBlock| {
                let response = Response::new(subject, 0, coefficients, samples);
                is_in_range(&response) && response.peak() > 1
            };
            let (coefficients, samples) =
                reduce::wrong_samples(subject, &block.0, &fails).unwrap_or(block);
            let example =
                Example::against_ideal(subject, &coefficients, Some(&samples)).beside(worst);
            return Ok(Some(Found(
                format!("errors above 1 on {}: {}", self.name, example.summary()),
                Some(example),
            )));
        }
        let worst = groups
            .iter()
            .enumerate()
            .filter(|(_, group)| group.excess() > 1.0)
            .max_by(|a, b| a.1.excess().total_cmp(&b.1.excess()));
        Ok(worst.map(|(index, group)| {
            let example = group.first_wrong.map(|(coefficients, samples)| {
                Example::against_ideal(subject, &coefficients, Some(&samples))
            });
            Found(format!("{} on {}", group.describe(), (self.describe)(index)), example)
        }))
    }
}

impl Group {
    fn add(&mut self, response: &Response, faults: &WideBlock) {
        self.samples += 64;
        if response.peak() > 0 && *faults != [0; 64] {
            self.bias += i64::from(faults.iter().sum::<i32>());
            self.growth += i64::from(
                faults
                    .iter()
                    .zip(&response.ideal)
                    .map(|(fault, ideal)| fault * ideal.signum())
                    .sum::<i32>(),
            );
            self.first_wrong.get_or_insert((*response.coefficients, *response.samples));
        }
    }

    fn means(&self) -> (f64, f64) {
        let samples = self.samples.max(LEAST_SAMPLES) as f64;
        (self.bias as f64 / samples, self.growth as f64 / samples)
    }

    /// How many times over its limit the worse of the two means is.
    fn excess(&self) -> f64 {
        let (bias, growth) = self.means();
        (bias.abs() / BIAS_LIMIT).max(growth.abs() / SHRINK_LIMIT)
    }

    fn describe(&self) -> String {
        match self.means() {
            (bias, _) if bias.abs() > BIAS_LIMIT => format!("a bias of {bias:+.2}"),
            (_, growth) => format!(
                "a bias of {:.2} {} zero",
                growth.abs(),
                if growth < 0.0 { "toward" } else { "away from" }
            ),
        }
    }
}
