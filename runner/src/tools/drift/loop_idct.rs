//! The IDCT at one end of the loop.

use anyhow::{Context, Result, ensure};
use idct_core::WideBlock;
use idct_core::conformance::{BitDepth, Reference, Role};

use crate::subject::{Instance, Stop, Subject};

pub struct LoopIdct<'a> {
    subject: &'a Subject,
    role: &'static str,
    /// A plugin stays loaded. A filter may buffer, so it must be started again for each frame.
    instance: Option<Instance<'a>>,
}

/// The subject as a video decoder would use it, which for a level-shifted one takes windows.
pub fn for_video(subject: &Subject) -> Result<Subject> {
    let name = &subject.target.name;
    ensure!(
        !subject.reference.role.is_forward(),
        "{name}: drift needs an inverse DCT, not a forward one"
    );
    ensure!(
        subject.depth().bits() == 8,
        "{name}: drift simulates 8-bit video, so the bit depth must be 8"
    );
    Ok(subject.held_to(Reference::new(Role::VideoInverse, BitDepth::default())))
}

impl<'a> LoopIdct<'a> {
    pub fn start(subject: &'a Subject, role: &'static str) -> Result<Self> {
        let name = &subject.target.name;
        ensure!(
            subject.is_callable(),
            "{name}: a recording holds only its profile's blocks, so it cannot be the {role}"
        );
        ensure!(
            subject.is_wholly_seen(),
            "{name}: the put signature loses negative samples, so it cannot add to a prediction; use the library's add function"
        );
        Ok(Self { subject, role, instance: subject.session().with_context(|| name.clone())? })
    }

    pub fn transform(
        &mut self,
        coefficients: &[WideBlock],
        frame: usize,
    ) -> Result<Vec<WideBlock>> {
        let (role, name) = (self.role, &self.subject.target.name);
        self.samples(coefficients)
            .with_context(|| format!("the {role}, {name}, stopped in frame {frame}"))
    }

    fn samples(&mut self, coefficients: &[WideBlock]) -> Result<Vec<WideBlock>, Stop> {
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
