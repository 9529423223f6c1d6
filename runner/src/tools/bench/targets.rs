//! Enters the targets of the command line in a race.

use anyhow::{Context, Error, Result, bail};
use idct_core::{WideBlock, ideal};

use super::{Contender, Mix, Operation};
use crate::subject::builtin::Builtin;
use crate::subject::host::protocol::{self, Signature};
use crate::subject::target::{Location, Target};
use crate::subject::{Stop, Subject};

/// No profile allows more (5.5.1.3).
const GREATEST_PEAK_ERROR: u32 = 2;

pub fn check_kind(target: &Target) -> Result<()> {
    match target.location {
        Location::File(_) | Location::Builtin(..) => Ok(()),
        _ => bail!(
            "{}: only a function can be timed; name a library, a source or a built-in",
            target.name
        ),
    }
}

/// Whether the subject gives an IDCT's samples for the blocks that it is timed on.
pub fn is_an_idct(subject: &Subject) -> Result<bool> {
    let blocks: Vec<WideBlock> = Mix::ALL.into_iter().flat_map(wide_blocks).collect();
    let samples = subject.transform(&blocks).with_context(|| subject.target.name.clone())?;
    Ok(blocks.iter().zip(&samples).all(|(block, actual)| {
        let (actual, expected) = (subject.clip(actual), subject.clip(&ideal::idct_wide(block)));
        actual.into_iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= GREATEST_PEAK_ERROR)
    }))
}

fn wide_blocks(mix: Mix) -> Vec<WideBlock> {
    mix.blocks().iter().map(|block| block.map(i32::from)).collect()
}

/// One contender for each way in which the subject can be called.
pub fn contenders(subject: &Subject) -> Result<Vec<Contender<'_, Error>>> {
    let name = &subject.target.name;
    let Location::Builtin(builtin, settings) = &subject.target.location else {
        return Ok(vec![plugin(subject).with_context(|| name.clone())?]);
    };
    Ok(match Builtin::new(builtin, settings, subject.depth)? {
        Builtin::Kernels(kernels) => Contender::of_kernels(name, kernels).into(),
        Builtin::Matrix(multiplier) => {
            // SAFETY: the loop supplies a block.
            let call = move |block: *mut _, _| multiplier.idct(unsafe { &mut *block });
            vec![Contender::calling(name, Operation::InPlace, Clone::clone, call)]
        }
        _ => bail!("{name}: only inverse transforms at a bit depth of 8 are timed"),
    })
}

/// The loop runs in the plugin's host, so no transfer is timed.
fn plugin(subject: &Subject) -> Result<Contender<'_, Error>> {
    let name = &subject.target.name;
    let mut host = subject.native().context("it is not a function")?.host()?;
    let operation = match subject.target.options.signature {
        Some(Signature::Put) => Operation::Put,
        Some(Signature::Add) => Operation::Add,
        _ => Operation::InPlace,
    };
    let mut pools = Mix::ALL.map(wide_blocks);
    if let Some(permutation) = &subject.permutation {
        pools.iter_mut().flatten().for_each(|block| *block = permutation.apply(block));
    }
    Ok(Contender::new(name, operation, move |mix, count| {
        let request = protocol::Operation::Time { calls: count as u32 };
        match host.request(request, &pools[mix as usize]) {
            Ok(observed) => Ok(observed.nanoseconds.max(1) as f64 / count as f64),
            Err(mut fault) => {
                // The host does not count blocks while it is timed.
                fault.message =
                    format!("{} while it was timed on {} blocks", fault.ending, mix.name());
                Err(Error::new(Stop::Fault(fault)).context(name.clone()))
            }
        }
    }))
}
