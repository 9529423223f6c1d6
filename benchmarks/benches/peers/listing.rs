//! The C listing of H.263 Annex W, which is ITU's and does not come with the project.

use std::env;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::peer::InPlace;

/// Compiles and loads the listing, if it is there.
pub fn load() -> Result<Option<InPlace>, Box<dyn Error>> {
    let usual =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/standards/annex_w_listing.c");
    let named = env::var_os("ANNEX_W_LISTING").map(PathBuf::from);
    let Some(source) = named.or(usual.exists().then_some(usual)) else {
        eprintln!("note: set ANNEX_W_LISTING to time the Annex W listing too");
        return Ok(None);
    };
    let folder = tempfile::tempdir()?;
    let library = folder.path().join("listing.so");
    let mut compiler = Command::new(env::var_os("CC").unwrap_or_else(|| "cc".into()));
    // Without interposition the listing's helpers inline, as they would in a decoder.
    compiler.args([
        "-O2",
        "-w",
        "-shared",
        "-fPIC",
        "-fno-semantic-interposition",
        "-Wl,-Bsymbolic",
    ]);
    if !compiler.arg(&source).arg("-o").arg(&library).status()?.success() {
        return Err(format!("cannot compile {}", source.display()).into());
    }
    // SAFETY: the listing has no initialisers and its `idct` has this type. It stays loaded.
    unsafe {
        let library = Box::leak(Box::new(libloading::Library::new(&library)?));
        Ok(Some(*library.get(b"idct")?))
    }
}
