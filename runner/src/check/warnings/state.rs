//! `state`: samples that depend on earlier calls.

use idct_core::WideBlock;

use super::prober::scan;
use super::{Found, Halt, Needs, Outcome, Prober, Search, blocks};
use crate::check::report::Example;
use crate::subject::Generated;

pub const SEARCH: Search = Search { code: "state", applies: |_| true, needs: Needs::Blocks, run };

const BLOCKS: u64 = 2048;

fn run(prober: &Prober) -> Outcome {
    let block = |index| blocks::ordinary(index, &prober.subject.reference);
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
