//! Further instances that get a family's blocks too, but under conditions that must make no
//! difference. They only point out blocks; the searches then say what is wrong with those.

use anyhow::{Context, Result};
use idct_core::WideBlock;

use crate::subject::host::protocol::Placement;
use crate::subject::native::Conditions;
use crate::subject::{CallFailure, Instance, Subject};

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
    &[|it| it.shift = 4, |it| it.stride = -193, |it| it.soils_narrow_arguments = true],
];

pub struct Variations<'a> {
    subject: &'a Subject,
    variants: Vec<Variant<'a>>,
    pub suspects: Vec<WideBlock>,
}

struct Variant<'a> {
    changes: &'static [Change],
    instance: Option<Instance<'a>>,
    blocks_seen: u64,
    differences: usize,
}

impl Variant<'_> {
    fn new(changes: &'static [Change]) -> Self {
        Self { changes, instance: None, blocks_seen: 0, differences: 0 }
    }
}

impl<'a> Variations<'a> {
    pub fn new(subject: &'a Subject) -> Self {
        Self { subject, variants: GROUPS.map(Variant::new).into(), suspects: Vec::new() }
    }

    /// `usual` is what the subject made of `blocks` under the usual conditions.
    pub fn add(&mut self, blocks: &[WideBlock], usual: &[WideBlock]) -> Result<()> {
        let mut waiting = std::mem::take(&mut self.variants);
        let mut outputs = vec![[0; 64]; blocks.len()];
        while let Some(mut variant) = waiting.pop() {
            let mut instance = variant.instance.take().map_or_else(|| self.start(&variant), Ok)?;
            match instance.transform(blocks, &mut outputs) {
                Err(CallFailure::Runner(error)) => return Err(error),
                Err(CallFailure::Kernel(_)) if variant.changes.len() > 1 => {
                    waiting.extend(variant.changes.chunks(1).map(Variant::new));
                }
                Err(CallFailure::Kernel(fault)) => {
                    self.suspects.extend(blocks.get((fault.block - variant.blocks_seen) as usize));
                }
                Ok(()) => {
                    let differing =
                        outputs.iter().zip(usual).position(|(ours, usual)| ours != usual);
                    if let Some(index) = differing.filter(|_| variant.differences < MOST_SUSPECTS) {
                        self.suspects.push(blocks[index]);
                        variant.differences += 1;
                    }
                    variant.blocks_seen += blocks.len() as u64;
                    self.variants.push(Variant { instance: Some(instance), ..variant });
                }
            }
        }
        Ok(())
    }

    fn start(&self, variant: &Variant) -> Result<Instance<'a>> {
        let (mut instance, mut conditions) =
            (self.subject.session()?.context("it is not a function")?, Conditions::steady());
        variant.changes.iter().for_each(|change| change(&mut conditions));
        instance.use_conditions(conditions);
        Ok(instance)
    }
}
