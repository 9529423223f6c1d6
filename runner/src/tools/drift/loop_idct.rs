//! The IDCT at one end of the loop.

use anyhow::{Context, Result, bail};
use idct_core::WideBlock;
use idct_core::conformance::{BitDepth, Reference, Role};

use crate::subject::{Instance, Subject};

pub struct LoopIdct<'a> {
    subject: &'a Subject,
    role: &'static str,
    /// A plugin stays loaded. A filter may buffer, so it must be started again for each frame.
    instance: Option<Instance<'a>>,
}

/// The subject as a video decoder would use it. A level-shifted one is then seen through shifts of DC.
pub fn for_video(subject: &Subject) -> Result<Subject> {
    let video = subject.held_to(Reference::new(Role::VideoInverse, BitDepth::default()));
    let refusals = [
        (subject.reference.role.is_forward(), "drift needs an inverse DCT, not a forward one"),
        (subject.depth().bits() != 8, "drift simulates 8-bit video, so the bit depth must be 8"),
        (!subject.is_callable(), "a recording holds only its profile's blocks"),
        (!video.is_wholly_seen(), "the put signature loses negative samples; use an add function"),
    ];
    let Some((_, cause)) = refusals.iter().find(|(applies, _)| *applies) else { return Ok(video) };
    bail!("{}: {cause}", subject.target.name)
}

impl<'a> LoopIdct<'a> {
    pub fn start(subject: &'a Subject, role: &'static str) -> Result<Self> {
        let instance = subject.instance().context(subject.target.name.clone())?;
        Ok(Self { subject, role, instance })
    }

    pub fn transform(&mut self, blocks: &[WideBlock], frame: usize) -> Result<Vec<WideBlock>> {
        let (role, name) = (self.role, &self.subject.target.name);
        let place = || format!("the {role}, {name}, stopped in frame {frame}");
        let Some(instance) = &mut self.instance else {
            return self.subject.transform(blocks).with_context(place);
        };
        let samples = instance.transform(blocks).with_context(place)?.to_vec();
        match &instance.flaw {
            Some(flaw) => bail!("{}: its samples are unknown: {}", place(), flaw.message),
            None => Ok(samples),
        }
    }
}
