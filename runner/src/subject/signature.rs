//! The types of function that can be called. All else asks a row of this table.

use std::ops::{Not, RangeInclusive};

use anyhow::{Result, ensure};
use clap::builder::PossibleValue;
use clap::value_parser;
use idct_core::conformance::{BitDepth, Role};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    /// The input, which the function may overwrite.
    Block,
    ConstBlock,
    /// A separate block for the output.
    Out,
    /// Pixels that it writes.
    Pixels,
    /// Pixels that it reads, in place of a block.
    Source,
    StrideInBytes,
    StrideInPixels,
    Quantisers,
}

/// Where the result goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Delivery {
    InPlace,
    Separate,
    /// Stored as pixels, and so clamped.
    Stored,
    /// Added to pixels.
    Added,
}

#[derive(Debug, PartialEq)]
pub struct Signature {
    pub name: &'static str,
    pub help: &'static str,
    pub parameters: &'static [Parameter],
    pub delivery: Delivery,
    /// The size of a value in its block.
    pub word_bytes: usize,
    pub is_forward: bool,
    /// For a method of libjpeg, the number that `host/libjpeg.c` knows it by; else 0.
    pub libjpeg_method: u32,
}

use Parameter::*;

const JPEG_DEPTHS: [u8; 2] = [8, 12];

pub const IN_PLACE: Signature = Signature {
    name: "in-place",
    help: "void f(int16_t block[64])",
    parameters: &[Block],
    delivery: Delivery::InPlace,
    word_bytes: 2,
    is_forward: false,
    libjpeg_method: 0,
};

pub const FORWARD: Signature = Signature {
    name: "forward",
    help: "void f(int16_t block[64]), from level-shifted samples or residuals to coefficients",
    is_forward: true,
    ..IN_PLACE
};

pub const JPEG_ENCODE: Signature = Signature {
    name: "jpeg-encode",
    help: "void f(int16_t *out, const uint8_t *source, ptrdiff_t stride, const uint16_t *quantisers)",
    parameters: &[Out, Source, StrideInPixels, Quantisers],
    delivery: Delivery::Separate,
    ..FORWARD
};

const PUT: Signature = Signature {
    name: "put",
    help: "void f(uint8_t *dest, ptrdiff_t stride, int16_t *block), storing pixels",
    parameters: &[Pixels, StrideInBytes, Block],
    delivery: Delivery::Stored,
    ..IN_PLACE
};

const JPEG: Signature = Signature {
    name: "jpeg",
    help: "void f(uint8_t *dest, ptrdiff_t stride, const int16_t *block, const uint16_t *quantisers)",
    parameters: &[Pixels, StrideInPixels, ConstBlock, Quantisers],
    ..PUT
};

/// Stands for the others until one of them is found.
pub const AUTO: Signature = Signature {
    name: "auto",
    help: "find it by trial, with the level shift, scale and permutation",
    ..IN_PLACE
};

pub const ALL: &[&Signature] = &[
    &IN_PLACE,
    &Signature {
        name: "out-of-place",
        help: "void f(const int16_t *in, int16_t *out)",
        parameters: &[ConstBlock, Out],
        delivery: Delivery::Separate,
        ..IN_PLACE
    },
    &Signature {
        name: "out-first",
        help: "void f(int16_t *out, const int16_t *in)",
        parameters: &[Out, ConstBlock],
        delivery: Delivery::Separate,
        ..IN_PLACE
    },
    &Signature { name: "int32", help: "void f(int32_t block[64])", word_bytes: 4, ..IN_PLACE },
    &PUT,
    &Signature {
        name: "add",
        help: "the same, adding to the pixels",
        delivery: Delivery::Added,
        ..PUT
    },
    &JPEG,
    &Signature {
        name: "libjpeg",
        help: "a method of libjpeg's inverse_DCT table, such as jpeg_idct_islow",
        libjpeg_method: 1,
        ..JPEG
    },
    &Signature {
        name: "libjpeg-ifast",
        help: "the same, with the multipliers of jpeg_idct_ifast",
        libjpeg_method: 2,
        ..JPEG
    },
    &Signature {
        name: "libjpeg-float",
        help: "the same, with the multipliers of jpeg_idct_float",
        libjpeg_method: 3,
        ..JPEG
    },
    &FORWARD,
    &JPEG_ENCODE,
    &AUTO,
];

impl Signature {
    pub fn has(&self, parameter: Parameter) -> bool {
        self.parameters.contains(&parameter)
    }

    /// Whether it reads or writes pixels.
    pub fn has_picture(&self) -> bool {
        self.has(Pixels) || self.has(Source)
    }

    /// Whether `--level-shift` says anything about it. One that dequantises always adds the shift.
    pub fn may_level_shift(&self) -> bool {
        self.delivery == Delivery::Stored && !self.has(Quantisers)
    }
}

impl clap::ValueEnum for &'static Signature {
    fn value_variants<'a>() -> &'a [Self] {
        ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name).help(self.help))
    }
}

impl serde::Serialize for Signature {
    fn serialize<S: serde::Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.serialize_str(self.name)
    }
}

/// A signature, and all else that says what the values in its buffers mean.
#[derive(clap::Args, Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct CallingConvention {
    /// The function's parameters
    #[arg(long, default_value = IN_PLACE.name)]
    pub signature: &'static Signature,
    /// The put function or the filter adds half the range of a pixel itself, as in JPEG
    #[arg(long)]
    #[serde(skip_serializing_if = "Not::not")]
    pub level_shift: bool,
    /// The kernel expects its input multiplied by N
    #[arg(long, value_name = "N", value_parser = value_parser!(i32).range(1..=1 << 20), default_value_t = 1)]
    #[serde(skip_serializing_if = "is_one")]
    pub input_scale: i32,
    /// The kernel's output is multiplied by N
    #[arg(long, value_name = "N", value_parser = value_parser!(i32).range(1..=1 << 20), default_value_t = 1)]
    #[serde(skip_serializing_if = "is_one")]
    pub output_scale: i32,
    /// The kernel gives N x N samples, at the top left of its output
    #[arg(long, value_name = "4|2|1", value_parser = output_size, default_value_t = 8)]
    #[serde(skip_serializing_if = "is_eight")]
    pub output_size: usize,
    /// Known only once the target and the command have had their say.
    #[arg(skip)]
    #[serde(skip)]
    pub depth: BitDepth,
}

fn output_size(text: &str) -> Result<usize, &'static str> {
    let size = text.parse().ok().filter(|size| [8, 4, 2, 1].contains(size));
    size.ok_or("a scaled IDCT has a size of 4, 2 or 1")
}

fn is_eight(size: &usize) -> bool {
    *size == 8
}

fn is_one(scale: &i32) -> bool {
    *scale == 1
}

impl Default for CallingConvention {
    fn default() -> Self {
        Self::plain(&IN_PLACE, BitDepth::default())
    }
}

impl CallingConvention {
    pub fn plain(signature: &'static Signature, depth: BitDepth) -> Self {
        Self {
            signature,
            depth,
            level_shift: false,
            input_scale: 1,
            output_scale: 1,
            output_size: 8,
        }
    }

    /// Whether it adds half the range of a pixel to its samples.
    pub fn is_level_shifted(&self) -> bool {
        self.level_shift || self.signature.has(Quantisers)
    }

    /// What it is made for, unless the user names a profile for something else.
    pub fn role(&self) -> Role {
        match (self.signature.is_forward, self.is_level_shifted()) {
            (true, _) if self.signature.has(Quantisers) => Role::JpegEncoder,
            (true, _) if JPEG_DEPTHS.contains(&self.depth.bits()) => Role::JpegForward,
            (true, _) => Role::VideoForward,
            (false, true) => Role::JpegInverse,
            (false, false) => Role::VideoInverse,
        }
    }

    pub fn pixel_bytes(&self) -> usize {
        if self.depth.bits() > 8 { 2 } else { 1 }
    }

    pub fn white(&self) -> i32 {
        (1 << self.depth.bits()) - 1
    }

    /// What it adds to its samples.
    pub fn level(&self) -> i32 {
        i32::from(self.is_level_shifted()) << (self.depth.bits() - 1)
    }

    /// The values that fit its block once they are scaled.
    pub fn passable(&self) -> RangeInclusive<i32> {
        match self.signature.has(Source) {
            true => -self.level()..=self.level() - 1,
            false => self.word_over(self.input_scale),
        }
    }

    fn word_over(&self, scale: i32) -> RangeInclusive<i32> {
        let most = i32::MAX >> (32 - 8 * self.signature.word_bytes);
        !most / scale..=most / scale
    }

    /// Refuses what cannot work together, and names what does.
    pub fn check(&self) -> Result<()> {
        let (signature, bits) = (self.signature, self.depth.bits());
        let name = signature.name;
        ensure!(
            self.output_size == 8 || !signature.is_forward,
            "--output-size is for an inverse DCT, and the {name} signature is a forward one"
        );
        ensure!(
            !signature.has(Quantisers) || JPEG_DEPTHS.contains(&bits),
            "the {name} signature is JPEG's, so --bit-depth must be 8 or 12, not {bits}"
        );
        ensure!(
            bits <= 12 || signature.word_bytes == 4,
            "at a bit depth of {bits} coefficients do not fit int16; above 12 a library needs --signature int32"
        );
        ensure!(
            !signature.has(Source) || [self.input_scale, self.output_scale] == [1, 1],
            "pixels and quantised coefficients have no scale, so the {name} signature takes none"
        );
        ensure!(
            !signature.has(Pixels) || self.output_scale == 1,
            "pixels have no scale, so the {name} signature takes --input-scale, not --output-scale"
        );
        let (coefficient, half_sample) = (8 << bits, 1 << (bits - 1));
        let [input, output] = match signature.is_forward {
            true => [half_sample, coefficient / 2],
            false => [coefficient, 2 * half_sample],
        };
        let sides = [("input", self.input_scale, input), ("output", self.output_scale, output)];
        for (side, scale, size) in sides {
            ensure!(
                self.word_over(scale).contains(&-size),
                "at a bit depth of {bits}, its {side} times {scale} does not fit its block; --{side}-scale can be at most {}",
                -i64::from(*self.word_over(1).start()) / i64::from(size)
            );
        }
        Ok(())
    }

    /// The parameters in C, with the names that `--call` may use.
    pub fn declaration(&self) -> Vec<(String, &'static str)> {
        let word = format!("int{}_t *", 8 * self.signature.word_bytes);
        let declare = |parameter: &Parameter| match parameter {
            Block => (word.clone(), "block"),
            ConstBlock => (format!("const {word}"), "block"),
            Out => (word.clone(), "out"),
            Pixels => (format!("uint{}_t *", 8 * self.pixel_bytes()), "dest"),
            Source => (format!("const uint{}_t *", 8 * self.pixel_bytes()), "source"),
            StrideInBytes | StrideInPixels => ("ptrdiff_t ".into(), "stride"),
            Quantisers => ("const uint16_t *".into(), "quantisers"),
        };
        self.signature.parameters.iter().map(declare).collect()
    }
}
