//! The built-in forward DCTs and JPEG encoders.

use anyhow::{Context, Result, bail, ensure};
use idct_core::conformance::{Quantisers, Reference, Role};
use idct_core::matrix::Multiplier;
use idct_core::{Algorithm, ForwardKernels, LibjpegDivisors, WideBlock};

use super::in_16_bits;
use crate::formats::arrays::Each;
use crate::subject::signature::{CallingConvention, FORWARD, JPEG_ENCODE, Signature};

/// A forward transform that is bit-exact with another project's. Its name implies how it is called.
pub struct Twin {
    pub name: &'static str,
    pub description: &'static str,
    pub signature: &'static Signature,
    pub bits: u8,
    pub output_scale: i32,
    open: fn(ForwardKernels) -> Forward,
}

pub const TWINS: [Twin; 2] = [
    Twin {
        name: "libjpeg-islow-forward",
        description: "Bit-exact with libjpeg-turbo's default encoder",
        signature: &JPEG_ENCODE,
        bits: 8,
        output_scale: 1,
        open: |kernels| Forward::Libjpeg(kernels, [1; 64]),
    },
    Twin {
        name: "ffmpeg-forward10",
        description: "Bit-exact with FFmpeg's 10-bit forward DCT",
        signature: &FORWARD,
        bits: 10,
        output_scale: FFMPEG_SCALE,
        open: Forward::Ffmpeg,
    },
];

const FFMPEG_SCALE: i32 = 4;

impl Twin {
    pub fn named(name: &str) -> Option<&'static Self> {
        TWINS.iter().find(|twin| twin.name == name)
    }

    pub fn open(&self, kernels: ForwardKernels, calling: &CallingConvention) -> Result<Forward> {
        ensure!(
            calling.signature == self.signature && calling.output_scale == self.output_scale,
            "its signature is {}",
            self.signature.name
        );
        let bits = calling.depth.bits();
        ensure!(bits <= self.bits, "its bit depth is {}, not {bits}", self.bits);
        Ok((self.open)(kernels))
    }
}

#[derive(Clone, Copy)]
pub enum Forward {
    /// With its quantiser, if the reference is an encoder.
    Ideal(Reference),
    Matrix(Multiplier),
    Ffmpeg(ForwardKernels),
    Libjpeg(ForwardKernels, Quantisers),
}

impl Forward {
    /// The forward transform that goes with the inverse one of this name.
    pub fn beside(
        name: &str,
        multiplier: Option<Multiplier>,
        calling: &CallingConvention,
    ) -> Result<Self> {
        let reference = Reference::new(calling.role(), calling.depth);
        if reference.role == Role::JpegEncoder {
            calling.check()?;
        }
        Ok(match multiplier {
            _ if name == Algorithm::Ideal.name() => Self::Ideal(reference),
            _ if reference.role == Role::JpegEncoder => {
                bail!("only builtin:ideal and builtin:{} are JPEG encoders", TWINS[0].name)
            }
            Some(multiplier) => Self::Matrix(multiplier),
            None if name == Algorithm::Tdc1010.name() => Self::Matrix(Multiplier::TDC1010),
            None => bail!(
                "only builtin:ideal, builtin:tdc1010 and builtin:matrix have a forward transform too"
            ),
        })
    }

    pub fn kernels(&self) -> Option<ForwardKernels> {
        match self {
            Self::Ffmpeg(kernels) | Self::Libjpeg(kernels, _) => Some(*kernels),
            Self::Ideal(_) | Self::Matrix(_) => None,
        }
    }

    pub fn output_scale(&self) -> i32 {
        if let Self::Ffmpeg(_) = self { FFMPEG_SCALE } else { 1 }
    }

    pub fn use_quantisers(&mut self, table: Quantisers) {
        if let Self::Ideal(Reference { quantisers, .. }) | Self::Libjpeg(_, quantisers) = self {
            *quantisers = table;
        }
    }

    pub fn transform(&self, blocks: &mut [WideBlock]) -> Result<()> {
        match self {
            Self::Ideal(reference) => blocks.iter_mut().for_each(|it| *it = reference.ideal(it)),
            Self::Matrix(multiplier) => {
                in_16_bits(blocks, |blocks| blocks.iter_mut().for_each(|it| multiplier.fdct(it)))
            }
            Self::Ffmpeg(kernels) => in_16_bits(blocks, |blocks| {
                blocks.iter_mut().for_each(|block| kernels.ffmpeg_forward10(block))
            }),
            Self::Libjpeg(kernels, table) => {
                let divisors =
                    LibjpegDivisors::new(table).context("its quantisers go up to 8191")?;
                for block in blocks {
                    let pixels = block.each(|sample| (sample + 128) as u8);
                    *block = kernels.libjpeg_islow_forward(&pixels, 8, &divisors).map(i32::from);
                }
            }
        }
        Ok(())
    }
}
