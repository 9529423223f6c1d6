//! Enters the targets of the command line in a race.

use anyhow::{Context, Error, Result, bail};
use idct_core::WideBlock;

use super::timing::{self, STRIDE};
use super::{Contender, Mix, Operation};
use crate::subject::builtin::Builtin;
use crate::subject::signature::Delivery;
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
    let blocks: Vec<WideBlock> =
        Mix::ALL.into_iter().flat_map(|mix| inputs(subject, mix)).collect();
    let samples = subject.transform(&blocks).with_context(|| subject.target.name.clone())?;
    Ok(blocks.iter().zip(&samples).all(|(block, actual)| {
        let (actual, expected) =
            (subject.clip(actual), subject.clip(&subject.reference.ideal(block)));
        actual.into_iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= GREATEST_PEAK_ERROR)
    }))
}

/// A JPEG kernel gets what an encoder makes of the same samples, as far as its range goes.
fn inputs(subject: &Subject, mix: Mix) -> Vec<WideBlock> {
    let reference = &subject.reference;
    let input = |block: WideBlock| match reference.role.takes_only_pictures() {
        true => reference.encode(&idct_core::ideal::idct_wide(&block).map(|sample| sample / 2)),
        false => block,
    };
    mix.blocks().iter().map(|block| input(block.map(i32::from))).collect()
}

/// One contender for each way in which the subject can be called.
pub fn contenders(subject: &Subject) -> Result<Vec<Contender<'_, Error>>> {
    let name = &subject.target.name;
    let Location::Builtin(builtin, settings) = &subject.target.location else {
        return Ok(vec![plugin(subject).with_context(|| name.clone())?]);
    };
    Ok(match Builtin::new(builtin, settings, &subject.calling)? {
        Builtin::Kernels(kernels) => Contender::of_kernels(name, kernels).into(),
        Builtin::Matrix(multiplier) => {
            // SAFETY: the loop supplies a block.
            let call = move |block: *mut _, _| multiplier.idct(unsafe { &mut *block });
            vec![Contender::calling(name, Operation::InPlace, Clone::clone, call)]
        }
        _ => bail!("{name}: of the built-ins, only the library's inverse kernels are timed"),
    })
}

/// The loop runs in the plugin's host, so no transfer is timed.
fn plugin(subject: &Subject) -> Result<Contender<'_, Error>> {
    let name = &subject.target.name;
    let mut caller = subject.native().context("it is not a function")?.caller()?;
    let operation = match subject.calling.signature.delivery {
        Delivery::Stored => Operation::Put,
        Delivery::Added => Operation::Add,
        Delivery::InPlace | Delivery::Separate => Operation::InPlace,
    };
    let adapted =
        |mix| inputs(subject, mix).iter().map(|block| subject.adapt_input(block)).collect();
    let (pools, order): ([Vec<_>; _], _) = (Mix::ALL.map(adapted), timing::order());
    Ok(Contender::new(name, operation, move |mix, count| {
        match caller.time(&pools[mix as usize], &order[..count], STRIDE as i32) {
            Ok(nanoseconds) => Ok(nanoseconds.max(1) as f64 / count as f64),
            Err(Stop::Error(error)) => Err(error.context(name.clone())),
            Err(Stop::Fault(mut fault)) => {
                // The host does not count blocks while it is timed.
                fault.message =
                    format!("{} while it was timed on {} blocks", fault.ending, mix.name());
                Err(Error::new(Stop::Fault(fault)).context(name.clone()))
            }
        }
    }))
}
