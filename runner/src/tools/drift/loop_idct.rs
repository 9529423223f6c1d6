//! The IDCT at one end of the loop.

use anyhow::{Context, Result, ensure};
use idct_core::WideBlock;
use idct_core::conformance::View;

use crate::subject::host::Host;
use crate::subject::host::protocol::CAPACITY;
use crate::subject::{Session, Stop, Subject};

pub struct LoopIdct<'a> {
    subject: &'a Subject,
    role: &'static str,
    /// A plugin stays loaded. A filter may buffer, so it must be started again for each frame.
    host: Option<Host>,
}

impl<'a> LoopIdct<'a> {
    pub fn start(subject: &'a Subject, role: &'static str) -> Result<Self> {
        let name = &subject.target.name;
        ensure!(
            subject.is_callable(),
            "{name}: a recording holds only its profile's blocks, so it cannot be the {role}"
        );
        ensure!(
            subject.view() != View::Put,
            "{name}: the put signature loses negative samples, so it cannot add to a prediction; use the library's add function"
        );
        let host = subject.native().map(|native| native.host()).transpose();
        Ok(Self { subject, role, host: host.with_context(|| name.clone())? })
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
        let Some(host) = &mut self.host else {
            return self.subject.transform(coefficients);
        };
        let mut samples = vec![[0; 64]; coefficients.len()];
        for (input, output) in coefficients.chunks(CAPACITY).zip(samples.chunks_mut(CAPACITY)) {
            match &self.subject.permutation {
                Some(order) => {
                    let permuted: Vec<_> = input.iter().map(|block| order.apply(block)).collect();
                    host.transform(&permuted, output)?;
                }
                None => host.transform(input, output)?,
            }
        }
        Ok(samples)
    }
}
