//! The IDCT at one end of the loop.

use anyhow::{Context, Result, bail};
use idct_core::WideBlock;
use idct_core::conformance::{BitDepth, Reference, Role};

use crate::subject::{CallFailure, Instance, Subject};

pub struct LoopIdct<'a> {
    subject: &'a Subject,
    role: &'static str,
    /// A plugin stays loaded. A filter may buffer, so it must be started again for each frame.
    instance: Option<Instance<'a>>,
}

/// The subject as a video decoder would use it. A level-shifted one is then seen through shifts of DC.
pub fn for_video(subject: &Subject) -> Result<Subject> {
    let video = subject.held_to(Reference::new(Role::VideoInverse, BitDepth::default()));
    let cause = match () {
        () if subject.reference.role.is_forward() => {
            "drift needs an inverse DCT, not a forward one"
        }
        () if subject.depth().bits() != 8 => {
            "drift simulates 8-bit video, so the bit depth must be 8"
        }
        () if !subject.is_callable() => "a recording holds only its profile's blocks",
        () if !video.is_wholly_seen() => {
            "the put signature loses negative samples; use an add function"
        }
        () => return Ok(video),
    };
    bail!("{}: {cause}", subject.target.name)
}

impl<'a> LoopIdct<'a> {
    pub fn start(subject: &'a Subject, role: &'static str) -> Result<Self> {
        Ok(Self {
            subject,
            role,
            instance: subject.session().context(subject.target.name.clone())?,
        })
    }

    pub fn transform(&mut self, blocks: &[WideBlock], frame: usize) -> Result<Vec<WideBlock>> {
        let (role, name) = (self.role, &self.subject.target.name);
        self.samples(blocks)
            .with_context(|| format!("the {role}, {name}, stopped in frame {frame}"))
    }

    fn samples(&mut self, coefficients: &[WideBlock]) -> Result<Vec<WideBlock>, CallFailure> {
        let Some(instance) = &mut self.instance else {
            return self.subject.transform(coefficients);
        };
        let mut samples = vec![[0; 64]; coefficients.len()];
        instance.transform(coefficients, &mut samples)?;
        match instance.flaw() {
            Some(flaw) => Err(anyhow::anyhow!("its samples are unknown: {}", flaw.message).into()),
            None => Ok(samples),
        }
    }
}
