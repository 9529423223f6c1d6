//! `state`: samples that depend on earlier calls.

use super::inspection::effect_of_change;
use super::prober::scan_all;
use super::{Found, Outcome, Prober, blocks, joined};
use crate::check::report::Example;
use crate::subject::{Conditions, Generated, Parameter};

const BLOCKS: u64 = 2048;

pub fn review(prober: &Prober) -> Option<Found> {
    let message = "its output is not repeatable: the same block gives different samples";
    prober.subject.journal().is_unrepeatable.then(|| Found(message.into(), None))
}

pub fn run(prober: &Prober) -> Outcome {
    let found = of_order(prober)?;
    let subject = &prober.subject;
    let has_table = subject.calling.signature.has(Parameter::Quantisers);
    if found.is_some() || !has_table || subject.plugin().is_none() {
        return Ok(found);
    }
    // Each required test has one table, while a decoder changes it between luma and chroma.
    let effect = effect_of_change(prober, [16, 4].map(|it| (Conditions::steady(), it)))?;
    Ok(joined(effect.map(|effect| {
        format!("its output depends on earlier calls: after one with other quantisers it {effect}")
    })))
}

fn of_order(prober: &Prober) -> Outcome {
    let subject = prober.subject.called_with(Conditions::steady());
    let reference = &subject.reference;
    let answers = |place: fn(u64) -> u64| {
        let block = |it| blocks::within_range(blocks::ordinary(place(it), reference), reference, 0);
        let mut all = Vec::new();
        scan_all(&subject, &Generated(BLOCKS, block), |it| all.push(it.answer())).map(|()| all)
    };
    // An odd multiplier visits every block once, each after other neighbours than before.
    let shuffled = |index: u64| (index * 1365 + 77) % BLOCKS;
    let forward = answers(|index| index)?;
    let again = answers(shuffled)?;
    let pair = |index: u64| (&forward[shuffled(index) as usize], &again[index as usize]);
    // A block that crashes it may be left out of one order alone.
    let difference = (0..BLOCKS).map(pair).find(|(a, b)| a.0 == b.0 && a.1 != b.1);
    Ok(difference.map(|((block, first), (_, second))| {
        let example = Example::new(&subject, block, first, Some(second), false).replayed_if(false);
        let change = format!("in another order, {} as before", example.summary());
        Found(format!("its output depends on earlier calls: {change}"), Some(example))
    }))
}
