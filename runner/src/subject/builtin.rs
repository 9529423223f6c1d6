//! `builtin:NAME`: our own transforms, called in this process.

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use idct_core::conformance::{BitDepth, Quantisers, Reference};
use idct_core::matrix::{Multiplier, Rounding};
use idct_core::{Algorithm, Block, ForwardKernels, Isa, Kernels, LibjpegDivisors, WideBlock};

use super::signature::{CallingConvention, FORWARD, JPEG_ENCODE, Signature};
use super::target::Pair;
use super::visibility::Readout;
use super::{Backend, Batch, CallResult, Identity, Opened, Session};
use super::{Source, Started, Subject, words};
use crate::formats::Digested;
use crate::formats::arrays::Each;
use crate::sys::os;

pub const MATRIX: &str = "matrix";
const FFMPEG_SCALE: i32 = 4;

/// How many blocks are worked on at a time, so that they stay in the nearest cache.
const FEW_BLOCKS: usize = 32;

#[derive(Clone, Copy)]
pub enum Builtin {
    Kernels(Kernels),
    Matrix(Multiplier),
    /// The ideal IDCT above a bit depth of 8.
    DeepIdeal(BitDepth),
    IdealForward(Reference),
    MatrixForward(Multiplier),
    FfmpegForward(ForwardKernels),
    LibjpegForward(ForwardKernels),
}

/// A forward transform that is bit-exact with another project's. Its name implies how it is called.
pub struct Twin {
    pub name: &'static str,
    pub description: &'static str,
    pub signature: &'static Signature,
    pub bits: u8,
    pub output_scale: i32,
    open: fn(ForwardKernels) -> Builtin,
}

pub const TWINS: [Twin; 2] = [
    Twin {
        name: "libjpeg-islow-forward",
        description: "Bit-exact with libjpeg-turbo's default encoder",
        signature: &JPEG_ENCODE,
        bits: 8,
        output_scale: 1,
        open: Builtin::LibjpegForward,
    },
    Twin {
        name: "ffmpeg-forward10",
        description: "Bit-exact with FFmpeg's 10-bit forward DCT",
        signature: &FORWARD,
        bits: 10,
        output_scale: FFMPEG_SCALE,
        open: Builtin::FfmpegForward,
    },
];

impl Twin {
    pub fn named(name: &str) -> Option<&'static Self> {
        TWINS.iter().find(|twin| twin.name == name)
    }
}

pub fn open(name: &str, settings: &[Pair], calling: &CallingConvention) -> Opened {
    let builtin = Builtin::new(name, settings, calling)?;
    let program = Digested { path: "idct-runner".into(), ..Digested::of(&os::own_program()?)? };
    let mut identity = Identity { kind: "builtin", files: vec![program], ..Identity::default() };
    identity.call.isa = match builtin {
        Builtin::Kernels(it) => Some(it.isa().name()),
        Builtin::FfmpegForward(it) | Builtin::LibjpegForward(it) => Some(it.isa().name()),
        _ => None,
    };
    Ok((Arc::new(builtin), identity))
}

/// The depth that a built-in is made for.
pub fn usual_depth(name: &str) -> BitDepth {
    let algorithm = Algorithm::every().find(|algorithm| algorithm.name() == name);
    let bits = algorithm.map(Algorithm::bit_depth).or(Twin::named(name).map(|twin| twin.bits));
    bits.and_then(BitDepth::new).unwrap_or_default()
}

impl Builtin {
    pub fn new(name: &str, settings: &[Pair], calling: &CallingConvention) -> Result<Self> {
        let keys: &[&str] = if name == MATRIX { &["c", "b", "rounding"] } else { &["isa"] };
        if let Some((key, _)) = settings.iter().find(|(key, _)| !keys.contains(&key.as_str())) {
            bail!("unknown option `{key}`; this built-in takes {}", keys.join(", "));
        }
        let setting = |key: &str| settings.iter().rfind(|it| it.0 == key).map(|it| it.1.as_str());
        let isa = setting("isa").map(|isa| choose("instruction set", isa, Isa::ALL, Isa::name));
        let isa = isa.transpose()?;
        let depth = calling.depth;
        let builtin = if let Some(twin) = Twin::named(name) {
            let fits =
                calling.signature == twin.signature && calling.output_scale == twin.output_scale;
            ensure!(fits, "its signature is {}", twin.signature.name);
            (twin.open)(isa.map_or(Ok(ForwardKernels::best()), ForwardKernels::new)?)
        } else if name == MATRIX {
            let bits = |key| {
                let bits = setting(key).unwrap_or("16").parse();
                bits.with_context(|| format!("`{key}` must be a number of bits"))
            };
            let rounding = setting("rounding").unwrap_or(Rounding::TowardZero.name());
            let rounding = choose("rounding", rounding, Rounding::ALL, Rounding::name)?;
            Self::Matrix(Multiplier::new(bits("c")?, bits("b")?, rounding)?)
        } else {
            let all = Vec::from_iter(Algorithm::every());
            let algorithm = choose("built-in", name, &all, Algorithm::name)?;
            let best = Ok(Kernels::best(algorithm));
            Self::Kernels(isa.map_or(best, |isa| Kernels::new(algorithm, isa))?)
        };
        let is_ideal = name == Algorithm::Ideal.name();
        ensure!(
            is_ideal || depth <= usual_depth(name),
            "its bit depth is {}, not {}; only builtin:ideal follows --bit-depth",
            usual_depth(name).bits(),
            depth.bits()
        );
        let role = calling.role();
        let is_encoder = *calling.signature == JPEG_ENCODE;
        Ok(match builtin {
            _ if is_ideal && role.is_forward() => {
                is_encoder.then(|| calling.check()).transpose()?;
                Self::IdealForward(Reference::new(role, depth))
            }
            _ if is_ideal && depth.bits() > 8 => Self::DeepIdeal(depth),
            _ if !role.is_forward() || Twin::named(name).is_some() => builtin,
            _ if is_encoder => {
                bail!("only builtin:ideal and builtin:{} are JPEG encoders", TWINS[0].name)
            }
            Self::Matrix(multiplier) => Self::MatrixForward(multiplier),
            _ if name == Algorithm::Tdc1010.name() => Self::MatrixForward(Multiplier::TDC1010),
            _ => bail!(
                "only builtin:ideal, builtin:tdc1010 and builtin:matrix have a forward transform too"
            ),
        })
    }

    /// Every one that has no settings and can be called in this way.
    pub fn all(calling: &CallingConvention) -> Vec<(&'static str, Self)> {
        let names = Algorithm::every().map(Algorithm::name).chain(TWINS.map(|twin| twin.name));
        names.filter_map(|name| Some((name, Self::new(name, &[], calling).ok()?))).collect()
    }

    pub fn output_scale(&self) -> i32 {
        if let Self::FfmpegForward(_) = self { FFMPEG_SCALE } else { 1 }
    }

    /// Only an encoder uses the `table`.
    pub fn transform_in_place(&self, blocks: &mut [WideBlock], table: &Quantisers) -> Result<()> {
        let mut each = |transform: &dyn Fn(&mut Block)| {
            in_16_bits(blocks, |few| few.iter_mut().for_each(transform))
        };
        match self {
            Self::Matrix(multiplier) => each(&|block| multiplier.idct(block)),
            Self::MatrixForward(multiplier) => each(&|block| multiplier.fdct(block)),
            Self::FfmpegForward(kernels) => each(&|block| kernels.ffmpeg_forward10(block)),
            Self::Kernels(kernels) => in_16_bits(blocks, |few| kernels.batch(few)),
            Self::DeepIdeal(depth) => depth.ideal_idct(blocks),
            Self::IdealForward(reference) => {
                blocks.iter_mut().for_each(|it| *it = reference.quantised_by(*table).ideal(it))
            }
            Self::LibjpegForward(kernels) => {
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

    /// Whether its output for `inputs`, seen as that of `subject` is, is exactly `samples`.
    pub fn gives(&self, inputs: &[WideBlock], samples: &[WideBlock], subject: &Subject) -> bool {
        let visibility = &subject.visibility;
        let level = if let Readout::RaisedBy(level) = visibility.readout { level } else { 0 };
        let (low, high) = (*visibility.visible.start(), *visibility.visible.end());
        let seen = move |sample: i32| sample.wrapping_sub(level).max(low).min(high);
        let Self::Kernels(kernels) = self else {
            let mut ours = inputs.to_vec();
            ours.iter_mut().for_each(|block| block[0] += 8 * level);
            return self.transform_in_place(&mut ours, &subject.reference.quantisers).is_ok()
                && words::are_equal(ours.as_flattened(), seen, samples.as_flattened());
        };
        // Without widening, a check of a twin is a tenth faster.
        let mut buffer = [[0_i16; 64]; FEW_BLOCKS];
        inputs.chunks(FEW_BLOCKS).zip(samples.chunks(FEW_BLOCKS)).all(|(inputs, samples)| {
            let ours = &mut buffer[..inputs.len()];
            words::narrow(inputs.as_flattened(), bytemuck::cast_slice_mut(ours));
            if level != 0 {
                ours.iter_mut().for_each(|it| it[0] = it[0].saturating_add(8 * level as i16));
            }
            kernels.batch(ours);
            words::are_equal(ours.as_flattened(), seen, samples.as_flattened())
        })
    }
}

pub fn in_16_bits(blocks: &mut [WideBlock], transform: impl Fn(&mut [Block])) {
    let mut buffer = [[0_i16; 64]; FEW_BLOCKS];
    for wide in blocks.chunks_mut(FEW_BLOCKS) {
        let narrow = &mut buffer[..wide.len()];
        words::narrow(wide.as_flattened(), bytemuck::cast_slice_mut(narrow));
        transform(narrow);
        words::widen(bytemuck::cast_slice(narrow), wide.as_flattened_mut());
    }
}

fn choose<T: Copy>(what: &str, name: &str, all: &[T], name_of: fn(T) -> &'static str) -> Result<T> {
    all.iter().copied().find(|&choice| name_of(choice) == name).with_context(|| {
        let names: Vec<_> = all.iter().copied().map(name_of).collect();
        format!("unknown {what} `{name}`; choose from {}", names.join(", "))
    })
}

impl Backend for Builtin {
    fn start<'a>(&'a self, _: &Subject, _: &'a dyn Source) -> Started<'a> {
        Ok(Box::new(*self))
    }
}

impl Session for Builtin {
    fn transform(&mut self, batch: &mut Batch) -> CallResult<()> {
        batch.outputs.copy_from_slice(batch.inputs);
        Ok(self.transform_in_place(batch.outputs, &batch.subject.reference.quantisers)?)
    }
}
