//! `sparse`: errors in the shortcuts that the standard's dense blocks never reach.

use idct_core::conformance::Reference;
use idct_core::{WideBlock, ideal};

use super::prober::{Allowance, scan_all};
use super::{Found, Needs, Outcome, Prober, Search, blocks};
use crate::check::diagnosis::reduce;
use crate::check::report::Example;
use crate::check::scan::Response;
use crate::subject::{Generated, Source, Subject};

pub const SEARCH: Search = Search {
    applies: |subject| !subject.reference.role.is_forward(),
    run,
    ..Search::warning("sparse", Needs::Blocks)
};

/// The limit on a group's mean error. A shortcut that truncates gives about 0.4.
const BIAS_LIMIT: f64 = 0.1;
/// The same toward zero, where the rounding of an IDCT's constants adds a little.
const SHRINK_LIMIT: f64 = 0.2;
const LEAST_SAMPLES: i64 = 1000;
const QUANTISED_BLOCKS: u64 = 20_000;

fn run(prober: &Prober) -> Outcome {
    let allowance = prober.allowance(&prober.subject)?;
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
        match set.examine(&prober.subject, allowance) {
            Ok(found) => first = first.or(found),
            Err(not_run) => return first.map(Some).ok_or(not_run),
        }
    }
    Ok(first.or_else(|| {
        prober.findings.families.iter().find_map(|family| {
            let (worst, (reference, block)) =
                (family.metrics?.pae as i32, **family.worst.as_ref()?);
            let is_plain = family.is_in_range && reference == prober.subject.reference;
            (is_plain && worst > 1 + allowance.error)
                .then(|| large_error(&prober.subject, allowance, family.title, &block, worst))?
        })
    }))
}

/// `None` unless the block is in range, and wrong on its own.
fn large_error(
    subject: &Subject,
    allowance: Allowance,
    name: &str,
    block: &WideBlock,
    worst: i32,
) -> Option<Found> {
    let (limit, (low, high)) = (1 + allowance.error, subject.reference.samples().into_inner());
    let fails = |coefficients: &WideBlock, samples: &WideBlock| {
        let response = Response::new(subject, 0, coefficients, samples);
        response.ideal_is_within(low, high) && response.peak() > limit
    };
    let (coefficients, samples) = reduce::wrong_samples(subject, block, &fails)?;
    let example = Example::against_ideal(subject, &coefficients, Some(&samples)).beside(worst);
    Some(Found(format!("errors above {limit} on {name}: {}", example.summary()), Some(example)))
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
    fn examine(&self, subject: &Subject, allowance: Allowance) -> Outcome {
        let (low, high) = subject.reference.samples().into_inner();
        let mut groups = vec![Group::default(); 512];
        let (mut first_large, mut worst) = (None, 0);
        let legal = |index| blocks::if_legal(self.source.block(index), &subject.reference);
        scan_all(subject, &Generated(self.source.blocks(), legal), |response| {
            if !response.ideal_is_within(low, high) {
                return;
            }
            worst = worst.max(response.peak());
            if first_large.is_none() && response.peak() > 1 + allowance.error {
                first_large = Some(*response.coefficients);
            }
            // The rounding of DC-only blocks is `dc-bias`'s matter.
            if response.coefficients[1..].iter().fold(0, |bits, value| bits | value) != 0 {
                let [a, b] = (self.groups)(response.index);
                let faults = response.faults(subject);
                groups[a].add(response, &faults);
                if b != a {
                    groups[b].add(response, &faults);
                }
            }
        })?;

        if let Some(block) = first_large {
            return Ok(large_error(subject, allowance, self.name, &block, worst));
        }
        let worst = groups
            .iter()
            .enumerate()
            .filter(|(_, group)| group.excess(allowance) > 1.0)
            .max_by(|a, b| a.1.excess(allowance).total_cmp(&b.1.excess(allowance)));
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
    fn excess(&self, allowance: Allowance) -> f64 {
        let (bias, growth) = self.means();
        (bias.abs() / (BIAS_LIMIT + allowance.bias))
            .max(growth.abs() / (SHRINK_LIMIT + allowance.bias))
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
