//! Enters a kernel in the race, once it has given the right samples as it will be called.

use std::convert::Infallible;

use idct_core::{Block, ideal};
use idct_runner::bench::{Aligned, Contender, Mix, Operation, STRIDE};

pub type Entry = Result<Contender<'static, Infallible>, String>;

/// The form in which a kernel takes coefficients and gives pixels.
#[derive(Clone, Copy)]
pub struct Convention {
    /// Where the coefficient with a row-major index goes.
    pub place: fn(usize) -> usize,
    pub scale: i16,
    pub level: i16,
}

impl Convention {
    pub fn entry(
        self,
        name: &str,
        operation: Operation,
        call: impl FnMut(*mut Block, *mut u8) + Copy + 'static,
    ) -> Entry {
        if !Mix::Dense.blocks().iter().all(|block| self.is_right(operation, call, block)) {
            return Err(format!("{name} gives wrong samples for {}", operation.name()));
        }
        Ok(Contender::calling(name, operation, |block| self.prepare(block), call))
    }

    fn prepare(self, coefficients: &Block) -> Block {
        let mut block = [0; 64];
        for (index, coefficient) in coefficients.iter().enumerate() {
            block[(self.place)(index)] = coefficient * self.scale;
        }
        block
    }

    fn is_right(
        self,
        operation: Operation,
        mut call: impl FnMut(*mut Block, *mut u8),
        coefficients: &Block,
    ) -> bool {
        const PREDICTION: u8 = 100;
        let mut block = Aligned(self.prepare(coefficients));
        let mut picture = Aligned([PREDICTION; 8 * STRIDE]);
        call(&mut block.0, picture.0.as_mut_ptr());

        let mut expected = *coefficients;
        ideal::idct(&mut expected);
        expected.into_iter().enumerate().all(|(index, expected)| {
            let pixel = i16::from(picture.0[index / 8 * STRIDE + index % 8]);
            let error = match operation {
                Operation::Put => pixel - (expected + self.level).clamp(0, 255),
                Operation::Add => pixel - (expected + i16::from(PREDICTION)).clamp(0, 255),
                _ => block.0[index].clamp(-256, 255) - expected,
            };
            error.abs() <= 1
        })
    }
}
