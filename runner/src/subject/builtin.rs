//! `builtin:NAME`: our own IDCTs, called in this process.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use idct_core::conformance::BitDepth;
use idct_core::matrix::{Multiplier, Rounding};
use idct_core::{Algorithm, Block, Isa, Kernels, WideBlock, ideal};

use super::{Backend, Call, Digested, Identity, Session, Source, Stop};
use crate::subject::target::Location;

pub const MATRIX: &str = "matrix";

#[derive(Clone, Copy)]
pub enum Builtin {
    Kernels(Kernels),
    Matrix(Multiplier),
    /// The ideal IDCT above a bit depth of 8.
    DeepIdeal(BitDepth),
    IdealForward,
    MatrixForward(Multiplier),
}

pub fn open(
    name: &str,
    settings: &[(String, String)],
    depth: BitDepth,
) -> Result<(Box<dyn Backend>, Identity)> {
    let builtin = Builtin::new(name, settings, depth)?;
    let isa =
        if let Builtin::Kernels(kernels) = builtin { Some(kernels.isa().name()) } else { None };
    let program =
        Digested { path: "idct-runner".into(), ..Digested::of(Path::new("/proc/self/exe"))? };
    let identity = Identity {
        kind: "builtin",
        files: vec![program],
        call: Call { isa, ..Call::default() },
        compiler: None,
    };
    Ok((Box::new(builtin), identity))
}

impl Builtin {
    pub fn new(name: &str, settings: &[(String, String)], depth: BitDepth) -> Result<Self> {
        let keys: &[&str] = if name == MATRIX { &["c", "b", "rounding"] } else { &["isa"] };
        if let Some((key, _)) = settings.iter().find(|(key, _)| !keys.contains(&key.as_str())) {
            bail!("unknown option `{key}`; this built-in takes {}", keys.join(", "));
        }
        let setting = |wanted: &str| {
            settings.iter().rfind(|(key, _)| key == wanted).map(|(_, value)| value.as_str())
        };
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
            let algorithm = choose("built-in", name, Algorithm::ALL, Algorithm::name)?;
            let kernels = match setting("isa") {
                Some(name) => {
                    Kernels::new(algorithm, choose("instruction set", name, Isa::ALL, Isa::name)?)?
                }
                None => Kernels::best(algorithm),
            };
            if algorithm == Algorithm::Ideal && depth.bits() > 8 {
                return Ok(Self::DeepIdeal(depth));
            }
            Self::Kernels(kernels)
        };
        ensure!(
            depth.bits() == 8,
            "it clips its output to 9 bits, so its bit depth is 8; only builtin:ideal follows --bit-depth"
        );
        Ok(builtin)
    }
}

/// The forward transform that goes with a built-in IDCT, for those that define one.
pub fn forward(location: &Location, depth: BitDepth) -> Result<Box<dyn Backend>> {
    let forward = match location {
        Location::Builtin(name, settings) => match Builtin::new(name, settings, depth)? {
            Builtin::Matrix(multiplier) => Some(Builtin::MatrixForward(multiplier)),
            _ if name == Algorithm::Tdc1010.name() => {
                Some(Builtin::MatrixForward(Multiplier::TDC1010))
            }
            _ => (name == Algorithm::Ideal.name()).then_some(Builtin::IdealForward),
        },
        _ => None,
    };
    Ok(Box::new(forward.context(
        "only builtin:ideal, builtin:tdc1010 and builtin:matrix have a forward transform",
    )?))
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
        let mut each = |idct: &dyn Fn(&mut Block)| {
            for (input, output) in coefficients.iter().zip(samples.iter_mut()) {
                let mut block = input.map(|coefficient| coefficient as i16);
                idct(&mut block);
                *output = block.map(i32::from);
            }
        };
        match self {
            Self::Kernels(kernels) => each(&|block| kernels.idct(block)),
            Self::Matrix(multiplier) => each(&|block| multiplier.idct(block)),
            Self::MatrixForward(multiplier) => each(&|block| multiplier.fdct(block)),
            Self::IdealForward => {
                coefficients
                    .iter()
                    .zip(samples)
                    .for_each(|(input, output)| *output = ideal::fdct_wide(input));
            }
            Self::DeepIdeal(depth) => {
                samples.copy_from_slice(coefficients);
                depth.ideal_idct(samples);
            }
        }
        Ok(())
    }
}
