//! Further instances that get a family's blocks too, but under conditions that must make no
//! difference. They only point out blocks; the searches then say what is wrong with those.

use anyhow::{Context, Result};
use idct_core::WideBlock;

use crate::subject::{Conditions, Instance, Placement, Subject, kernels_doing};

/// A kernel that differs everywhere would fill the list.
const MOST_SUSPECTS: usize = 8;

type Change = fn(&mut Conditions);

/// One instance takes all the changes of a group, until it crashes.
const GROUPS: [&[Change]; 3] = [
    &[
        |it| it.placement = Placement::AfterFence,
        |it| it.stack_filling = Some((0, Conditions::FILLED_BYTES)),
    ],
    &[
        |it| it.placement = Placement::BeforeFence,
        |it| it.stack_filling = Some((0xff, Conditions::FILLED_BYTES)),
    ],
    &[|it| it.shift = 4, |it| it.stride = Some(-193), |it| it.soils_narrow_arguments = true],
];

pub struct Variations<'a> {
    subject: &'a Subject,
    /// Some changes, the instance that has them, and how often that has differed.
    variants: Vec<(&'static [Change], Option<Instance<'a>>, usize)>,
    pub suspects: Vec<WideBlock>,
}

impl<'a> Variations<'a> {
    pub fn new(subject: &'a Subject) -> Self {
        Self { subject, variants: GROUPS.map(|it| (it, None, 0)).into(), suspects: Vec::new() }
    }

    /// `usual` is what the subject made of `blocks` under the usual conditions.
    pub fn add(&mut self, blocks: &[WideBlock], usual: &[WideBlock]) -> Result<()> {
        let mut waiting = std::mem::take(&mut self.variants);
        while let Some((changes, instance, differences)) = waiting.pop() {
            let mut instance = instance.map_or_else(|| self.start(changes), Ok)?;
            let first = instance.transformed;
            match kernels_doing(instance.transform(blocks))? {
                Err(_) if changes.len() > 1 => {
                    waiting.extend(changes.chunks(1).map(|it| (it, None, 0)))
                }
                Err(fault) => self.suspects.extend(blocks.get((fault.block - first) as usize)),
                Ok(outputs) => {
                    let index = outputs.iter().zip(usual).position(|(ours, usual)| ours != usual);
                    let index = index.filter(|_| differences < MOST_SUSPECTS);
                    self.suspects.extend(index.map(|index| blocks[index]));
                    self.variants.push((changes, Some(instance), differences + index.iter().len()));
                }
            }
        }
        Ok(())
    }

    fn start(&self, changes: &[Change]) -> Result<Instance<'a>> {
        let mut conditions = Conditions::steady();
        changes.iter().for_each(|change| change(&mut conditions));
        let mut instance = self.subject.instance()?.context("it is not a function")?;
        instance.subject = self.subject.called_with(conditions);
        Ok(instance)
    }
}
