//! `state`: samples that depend on earlier calls.

use idct_core::WideBlock;

use super::inspection::effect_of_change;
use super::prober::scan_all;
use super::{Found, Needs, NotRun, Outcome, Prober, Search, blocks, joined};
use crate::check::report::Example;
use crate::subject::Generated;
use crate::subject::native::Conditions;
use crate::subject::signature::Parameter;

pub const SEARCH: Search = Search { run, review, ..Search::defect("state", Needs::Blocks) };

const BLOCKS: u64 = 2048;

fn review(prober: &Prober) -> Option<Found> {
    let message = "its output is not repeatable: the same block gives different samples";
    joined(prober.subject.journal().is_unrepeatable.then(|| message.into()))
}

fn run(prober: &Prober) -> Outcome {
    let subject = &prober.subject;
    match of_order(prober)? {
        None if subject.calling.signature.has(Parameter::Quantisers)
            && subject.native().is_some() =>
        {
            // Each required test has one table, while a decoder changes it between luma and chroma.
            let effect =
                effect_of_change(prober, (Conditions::steady(), 16), (Conditions::steady(), 4))?;
            Ok(joined(effect.map(|effect| {
                format!("its output depends on earlier calls: after one with other quantisers it {effect}")
            })))
        }
        found => Ok(found),
    }
}

fn of_order(prober: &Prober) -> Outcome {
    let reference = &prober.subject.reference;
    let block = |index| blocks::within_range(blocks::ordinary(index, reference), reference, 0);
    // An odd multiplier visits every block once, each after other neighbours than before.
    let shuffled = |index: u64| (index * 1365 + 77) % BLOCKS;
    let forward = responses(prober, &block)?;
    let again = responses(prober, &|index| block(shuffled(index)))?;
    let pair = |index: u64| (&forward[shuffled(index) as usize], &again[index as usize]);
    // A block that crashes it may be left out of one order alone.
    let difference = (0..BLOCKS).map(pair).find(|(a, b)| a[0] == b[0] && a[1] != b[1]);
    Ok(difference.map(|([block, first], [_, second])| {
        let example = Example {
            replay: None,
            ..Example::new(&prober.subject, block, first, Some(second), false)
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

fn responses(
    prober: &Prober,
    block: &dyn Fn(u64) -> WideBlock,
) -> Result<Vec<[WideBlock; 2]>, NotRun> {
    let (subject, mut all) = (prober.subject.called_with(Conditions::steady()), Vec::new());
    scan_all(&subject, &Generated(BLOCKS, block), |it| all.push([*it.coefficients, *it.samples]))?;
    Ok(all)
}
