//! The peers that take a little C to reach, or that are not Debian's. Each is built into a library of
//! its own, which stays loaded. An error says how to get the peer.

#![allow(dead_code, reason = "the benchmark and the tests each use some")]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use idct_core::{Block, Isa};
use libloading::Library;

const CRATE: &str = env!("CARGO_MANIFEST_DIR");
const STRICT: [&str; 3] = ["-Wall", "-Wextra", "-Werror"];

/// The place that the variable names, or else the usual one, from the root of the checkout.
fn find(what: &str, variable: &str, usual: &str) -> Result<PathBuf, String> {
    let usual = Path::new(CRATE).join("..").join(usual);
    let named = env::var_os(variable).map(PathBuf::from);
    named.or(usual.exists().then_some(usual)).ok_or(format!("set {variable} to {what}"))
}

fn shim(name: &str) -> Command {
    let mut compiler = compiler();
    compiler.args(STRICT).arg(Path::new(CRATE).join("shims").join(name));
    compiler
}

fn compiler() -> Command {
    let mut compiler = Command::new(env::var_os("CC").unwrap_or_else(|| "cc".into()));
    // Without interposition a peer's calls of its own helpers cost what they would in a program.
    compiler.args(["-O2", "-shared", "-fPIC", "-fno-semantic-interposition", "-Wl,-Bsymbolic"]);
    compiler
}

struct Built(&'static Library);

impl Built {
    fn by(compiler: &mut Command) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let library = folder.path().join("peer.so");
        assert!(compiler.arg("-o").arg(&library).status().unwrap().success(), "{compiler:?}");
        // SAFETY: no peer does harm as it loads.
        Self(Box::leak(Box::new(unsafe { Library::new(library) }.unwrap())))
    }

    /// # Safety
    /// `T` must be a pointer to what the symbol is.
    unsafe fn get<T: Copy>(&self, name: &str) -> T {
        // SAFETY: the caller vouches for the type.
        *unsafe { self.0.get(name.as_bytes()) }.unwrap()
    }
}

/// The C listing of H.263 Annex W, which is the ITU's and does not come with the project.
pub fn annex_w_listing() -> Result<unsafe extern "C" fn(*mut i16), String> {
    let usual = "../shared/standards/annex_w_listing.c";
    let source = find("your copy of the program in H.263 Annex W", "ANNEX_W_LISTING", usual)?;
    // SAFETY: that is the type of the listing's function.
    Ok(unsafe { Built::by(compiler().arg("-w").arg(source)).get("idct") })
}

/// Debian's 8-bit encoder. It takes 8 rows of `count` blocks side by side, and a table.
pub fn libjpeg_encoder() -> unsafe extern "C" fn(*mut Block, *const u8, u32, *const u16) {
    // SAFETY: that is the type of the C function.
    unsafe { Built::by(shim("libjpeg_encoder.c").arg("-ljpeg")).get("encode_blocks") }
}

/// The functions of `libjpeg12.c`.
#[derive(Clone, Copy)]
pub struct Libjpeg12 {
    pub prepare_encoder: unsafe extern "C" fn(quantisers: *const u16),
    pub encode: unsafe extern "C" fn(coefficients: *mut i16, samples: *const u16),
    pub prepare_decoder: unsafe extern "C" fn(quantisers: *const u16),
    pub decode: unsafe extern "C" fn(rows: *const *mut u16, column: usize, block: *const i16),
}

pub fn libjpeg12() -> Result<Libjpeg12, String> {
    let usual = "target/libjpegs/libjpeg-turbo-3.1.2";
    let prefix = find("the prefix of libjpeg-turbo 3", "LIBJPEG_TURBO_3", usual)?;
    let (headers, libraries) = (prefix.join("include"), prefix.join("lib"));
    let mut compiler = shim("libjpeg12.c");
    compiler.arg("-I").arg(headers).arg(libraries.join("libjpeg.so"));
    let built = Built::by(compiler.args(["-Xlinker", "-rpath", "-Xlinker"]).arg(libraries));
    // SAFETY: the fields have the types of the C functions.
    unsafe {
        Ok(Libjpeg12 {
            prepare_encoder: built.get("prepare_encoder"),
            encode: built.get("encode"),
            prepare_decoder: built.get("prepare_decoder"),
            decode: built.get("decode"),
        })
    }
}

/// The functions of `dnxhr.c`.
#[derive(Clone, Copy)]
pub struct Dnxhr {
    pub prepare: unsafe extern "C" fn(multipliers: *const i32, bias: i32, shift: u32),
    pub quantise: unsafe extern "C" fn(block: *mut i16) -> i32,
}

pub fn dnxhr() -> Result<Dnxhr, String> {
    let what = "the source of the installed FFmpeg";
    let source = find(what, "FFMPEG_SOURCE", "target/decoders/ffmpeg-old")?;
    // Nothing else in FFmpeg's configuration bears on the layout of the encoder.
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("config.h"),
        "#define ARCH_X86_64 1\n#define av_restrict restrict\n",
    )
    .unwrap();
    let mut compiler = shim("dnxhr.c");
    compiler.arg("-isystem").arg(source).arg("-I").arg(folder.path());
    let built = Built::by(compiler.args(["-lavcodec", "-lavutil"]));
    // SAFETY: the fields have the types of the C functions.
    Ok(unsafe { Dnxhr { prepare: built.get("prepare"), quantise: built.get("quantise") } })
}

/// A list of `ipp.c`. Each function returns a status, which no call here needs.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Ipp {
    pub inverse: unsafe extern "C" fn(block: *mut i16),
    pub put: unsafe extern "C" fn(block: *const i16, dest: *mut u8, stride: i32),
    /// The last three are the level, and the least and the greatest pixel.
    pub put_shifted: unsafe extern "C" fn(*const i16, *mut u8, i32, i16, u8, u8),
    pub forward: unsafe extern "C" fn(block: *mut i16),
    pub forward_shifted: unsafe extern "C" fn(*const u8, i32, *mut i16, i16),
}

pub fn ipp() -> Result<[(Isa, Ipp); 2], String> {
    let prefix = find("the prefix of Intel IPP's static libraries", "IPPROOT", "target/ipp")?;
    let archives = ["ippi", "ipps", "ippcore"].map(|name| prefix.join(format!("lib/lib{name}.a")));
    let built = Built::by(shim("ipp.c").args(archives));
    // SAFETY: each list has the functions of the fields, in their order.
    Ok([Isa::Avx2, Isa::Avx512].map(|isa| (isa, unsafe { *built.get::<*const Ipp>(isa.name()) })))
}
