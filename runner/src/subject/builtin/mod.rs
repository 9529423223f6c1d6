//! `builtin:NAME`: our own IDCTs, called in this process.

mod forward;

use anyhow::{Context, Result, bail, ensure};
use idct_core::conformance::{BitDepth, Quantisers};
use idct_core::matrix::{Multiplier, Rounding};
use idct_core::{Algorithm, Block, ForwardKernels, Isa, Kernels, WideBlock};

use super::signature::CallingConvention;
use super::target::{CallOptions, Pair};
use super::visibility::{Readout, Visibility};
use super::{Backend, Digested, Identity, Session, Source, Stop, words};
use crate::sys::os;
use forward::Forward;
pub use forward::{TWINS, Twin};

pub const MATRIX: &str = "matrix";

/// How many blocks are narrowed to 16 bits at a time.
const NARROW_BLOCKS: usize = 32;

#[derive(Clone, Copy)]
pub enum Builtin {
    Kernels(Kernels),
    Matrix(Multiplier),
    /// The ideal IDCT above a bit depth of 8.
    DeepIdeal(BitDepth),
    Forward(Forward),
}

pub fn open(
    name: &str,
    settings: &[Pair],
    calling: &CallingConvention,
) -> Result<(Box<dyn Backend>, Identity)> {
    let builtin = Builtin::new(name, settings, calling)?;
    let isa = match builtin {
        Builtin::Kernels(kernels) => Some(kernels.isa().name()),
        Builtin::Forward(forward) => forward.kernels().map(|kernels| kernels.isa().name()),
        _ => None,
    };
    let program = Digested { path: "idct-runner".into(), ..Digested::of(&os::own_program()?)? };
    let identity = Identity {
        kind: "builtin",
        files: vec![program],
        call: CallOptions { isa, ..CallOptions::default() },
        ..Identity::default()
    };
    Ok((Box::new(builtin), identity))
}

/// The depth that a built-in is made for.
pub fn usual_depth(name: &str) -> BitDepth {
    let algorithm = Algorithm::every().find(|algorithm| algorithm.name() == name);
    let bits = algorithm.map(Algorithm::bit_depth).or(Twin::named(name).map(|twin| twin.bits));
    bits.and_then(BitDepth::new).unwrap_or_default()
}

impl Builtin {
    pub fn new(name: &str, settings: &[Pair], calling: &CallingConvention) -> Result<Self> {
        if let Some(twin) = Twin::named(name) {
            check_keys(settings, &["isa"])?;
            let kernels = isa(settings)?.map_or(Ok(ForwardKernels::best()), ForwardKernels::new)?;
            return twin.open(kernels, calling).map(Self::Forward);
        }
        let inverse = Self::inverse(name, settings, calling.depth)?;
        if !calling.signature.is_forward {
            return Ok(inverse);
        }
        let multiplier =
            if let Self::Matrix(multiplier) = inverse { Some(multiplier) } else { None };
        Forward::beside(name, multiplier, calling).map(Self::Forward)
    }

    /// Every one that has no settings and can be called in this way.
    pub fn all(calling: &CallingConvention) -> Vec<(&'static str, Self)> {
        let names = Algorithm::every().map(Algorithm::name).chain(TWINS.map(|twin| twin.name));
        names.filter_map(|name| Some((name, Self::new(name, &[], calling).ok()?))).collect()
    }

    pub fn output_scale(&self) -> i32 {
        if let Self::Forward(forward) = self { forward.output_scale() } else { 1 }
    }

    pub fn transform_in_place(&self, blocks: &mut [WideBlock]) -> Result<()> {
        match self {
            Self::Kernels(kernels) => in_16_bits(blocks, |blocks| kernels.batch(blocks)),
            Self::Matrix(multiplier) => {
                in_16_bits(blocks, |blocks| blocks.iter_mut().for_each(|it| multiplier.idct(it)))
            }
            Self::DeepIdeal(depth) => depth.ideal_idct(blocks),
            Self::Forward(forward) => forward.transform(blocks)?,
        }
        Ok(())
    }

    /// Whether what `visibility` shows of its output for `inputs` is exactly `samples`.
    pub fn gives(
        &self,
        inputs: &[WideBlock],
        samples: &[WideBlock],
        visibility: &Visibility,
    ) -> bool {
        let level = if let Readout::RaisedBy(level) = visibility.readout { level } else { 0 };
        let (low, high) = (*visibility.visible.start(), *visibility.visible.end());
        let seen = move |sample: i32| sample.wrapping_sub(level).max(low).min(high);
        let Self::Kernels(kernels) = self else {
            let mut ours = inputs.to_vec();
            ours.iter_mut().for_each(|block| block[0] += 8 * level);
            return self.transform_in_place(&mut ours).is_ok()
                && words::are_equal(ours.as_flattened(), seen, samples.as_flattened());
        };
        let mut buffer = [[0; 64]; NARROW_BLOCKS];
        inputs.chunks(NARROW_BLOCKS).zip(samples.chunks(NARROW_BLOCKS)).all(|(inputs, samples)| {
            let ours = &mut buffer[..inputs.len()];
            words::narrow(inputs.as_flattened(), ours.as_flattened_mut());
            if level != 0 {
                ours.iter_mut().for_each(|it| it[0] = it[0].saturating_add(8 * level as i16));
            }
            kernels.batch(ours);
            words::are_equal(ours.as_flattened(), seen, samples.as_flattened())
        })
    }

    fn inverse(name: &str, settings: &[Pair], depth: BitDepth) -> Result<Self> {
        check_keys(settings, if name == MATRIX { &["c", "b", "rounding"] } else { &["isa"] })?;
        let setting = |key| setting(settings, key);
        let builtin = if name == MATRIX {
            let bits = |key| {
                setting(key)
                    .map_or(Ok(16), str::parse)
                    .with_context(|| format!("`{key}` must be a number of bits"))
            };
            let rounding = setting("rounding").map_or(Ok(Rounding::TowardZero), |name| {
                choose("rounding", name, Rounding::ALL, Rounding::name)
            })?;
            Self::Matrix(Multiplier::new(bits("c")?, bits("b")?, rounding)?)
        } else {
            let algorithm =
                choose("built-in", name, &Vec::from_iter(Algorithm::every()), Algorithm::name)?;
            let kernels = match isa(settings)? {
                Some(isa) => Kernels::new(algorithm, isa)?,
                None => Kernels::best(algorithm),
            };
            if algorithm == Algorithm::Ideal && depth.bits() > 8 {
                return Ok(Self::DeepIdeal(depth));
            }
            Self::Kernels(kernels)
        };
        ensure!(
            depth <= usual_depth(name),
            "its bit depth is {}, not {}; only builtin:ideal follows --bit-depth",
            usual_depth(name).bits(),
            depth.bits()
        );
        Ok(builtin)
    }
}

fn check_keys(settings: &[Pair], keys: &[&str]) -> Result<()> {
    if let Some((key, _)) = settings.iter().find(|(key, _)| !keys.contains(&key.as_str())) {
        bail!("unknown option `{key}`; this built-in takes {}", keys.join(", "));
    }
    Ok(())
}

fn setting<'a>(settings: &'a [Pair], wanted: &str) -> Option<&'a str> {
    settings.iter().rfind(|(key, _)| key == wanted).map(|(_, value)| value.as_str())
}

fn isa(settings: &[Pair]) -> Result<Option<Isa>> {
    setting(settings, "isa")
        .map(|name| choose("instruction set", name, Isa::ALL, Isa::name))
        .transpose()
}

fn in_16_bits(blocks: &mut [WideBlock], transform: impl Fn(&mut [Block])) {
    let mut buffer = [[0; 64]; NARROW_BLOCKS];
    for wide in blocks.chunks_mut(NARROW_BLOCKS) {
        let narrow = &mut buffer[..wide.len()];
        words::narrow(wide.as_flattened(), narrow.as_flattened_mut());
        transform(narrow);
        words::widen(narrow.as_flattened(), wide.as_flattened_mut());
    }
}

fn choose<T: Copy>(what: &str, name: &str, all: &[T], name_of: fn(T) -> &'static str) -> Result<T> {
    all.iter().copied().find(|&choice| name_of(choice) == name).with_context(|| {
        let names: Vec<_> = all.iter().copied().map(name_of).collect();
        format!("unknown {what} `{name}`; choose from {}", names.join(", "))
    })
}

impl Backend for Builtin {
    fn start<'a>(&'a self, _: &'a dyn Source) -> Result<Box<dyn Session + 'a>> {
        Ok(Box::new(*self))
    }
}

impl Session for Builtin {
    fn transform(
        &mut self,
        coefficients: &[WideBlock],
        samples: &mut [WideBlock],
    ) -> Result<(), Stop> {
        samples.copy_from_slice(coefficients);
        Ok(self.transform_in_place(samples)?)
    }

    fn use_quantisers(&mut self, table: Quantisers) {
        if let Self::Forward(forward) = self {
            forward.use_quantisers(table);
        }
    }
}
