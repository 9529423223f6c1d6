//! `state`: samples that depend on earlier calls.

use idct_core::WideBlock;

use super::inspection::{Inspector, effect};
use super::prober::{DID_NOT_SURVIVE, scan};
use super::{Found, Halt, Needs, Outcome, Prober, Search, blocks, found, unchecked};
use crate::check::report::Example;
use crate::subject::Generated;
use crate::subject::native::Setting;
use crate::subject::signature::Parameter;

pub const SEARCH: Search = Search { code: "state", applies: |_| true, needs: Needs::Blocks, run };

const BLOCKS: u64 = 2048;

fn run(prober: &Prober) -> Outcome {
    match of_order(prober)? {
        None if prober.subject.calling.signature.has(Parameter::Quantisers) => of_table(prober),
        found => Ok(found),
    }
}

/// Each required test has one table, while a decoder changes it between luma and chroma.
fn of_table(prober: &Prober) -> Outcome {
    let ask = |inspector: &mut Inspector, quantiser: u16| {
        inspector.use_quantisers([quantiser; 64]);
        inspector.call(Setting::default())
    };
    let mut used = prober.inspector()?;
    let (Ok(alone), Ok(_)) = (ask(&mut prober.inspector()?, 4)?, ask(&mut used, 16)?) else {
        return unchecked(DID_NOT_SURVIVE);
    };
    let effect = effect(ask(&mut used, 4)?, &alone.samples);
    found(effect.map(|effect| {
        format!("its output depends on earlier calls: after one with other quantisers it {effect}")
    }))
}

fn of_order(prober: &Prober) -> Outcome {
    let reference = &prober.subject.reference;
    let block = |index| blocks::within_range(blocks::ordinary(index, reference), reference, 0);
    // An odd multiplier visits every block once, each after other neighbours than before.
    let shuffled = |index: u64| (index * 1365 + 77) % BLOCKS;
    let forward = samples(prober, &block)?;
    let again = samples(prober, &|index| block(shuffled(index)))?;
    let difference =
        (0..BLOCKS).find(|&index| again[index as usize] != forward[shuffled(index) as usize]);
    Ok(difference.map(|index| {
        let (first, second) = (&forward[shuffled(index) as usize], &again[index as usize]);
        let example = Example {
            replay: None,
            ..Example::new(&prober.subject, &block(shuffled(index)), first, Some(second), false)
        };
        Found(
            format!(
                "its output depends on earlier calls: in another order, {} as before",
                example.summary()
            ),
            Some(example),
        )
    }))
}

fn samples(prober: &Prober, block: &dyn Fn(u64) -> WideBlock) -> Result<Vec<WideBlock>, Halt> {
    let mut samples = Vec::new();
    scan(&prober.subject, &Generated(BLOCKS, block), |response| samples.push(*response.samples))?;
    Ok(samples)
}
