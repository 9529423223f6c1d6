//! Tells what kind of file a target is.

use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use object::{Object, ObjectKind, ObjectSymbol, SymbolKind};

use super::platform::{Platform, part_for_this_cpu};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    /// C, and assembly, which the C compiler takes too.
    C,
    Cpp,
}

impl Language {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "c" | "i" | "s" | "S" => Some(Self::C),
            "cc" | "cpp" | "cxx" | "c++" | "C" | "CPP" => Some(Self::Cpp),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileKind {
    Library,
    Source(Language),
    Header(Language),
    Object,
    Archive,
}

impl FileKind {
    pub fn of(path: &Path) -> Result<Self> {
        match path.metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let is_ours = idct_core::Algorithm::every()
                    .any(|algorithm| path == Path::new(algorithm.name()));
                let advice = if is_ours {
                    format!("for ours, write builtin:{}", path.display())
                } else {
                    "check the path, or build it first".into()
                };
                bail!("no such file; {advice}");
            }
            Ok(metadata) if metadata.is_dir() => {
                bail!("it is a folder; name a file in it, or write recorded:DIR for a recording")
            }
            metadata => ensure!(
                metadata.context("cannot read it")?.is_file(),
                "it is not a regular file; save it to one"
            ),
        }
        if let Some(language) = Language::of(path) {
            return Ok(Self::Source(language));
        }
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("h" | "inc" | "inl") => return Ok(Self::Header(Language::C)),
            Some("hpp" | "hh" | "hxx" | "h++" | "H") => return Ok(Self::Header(Language::Cpp)),
            Some("rs") => bail!(
                "the runner does not compile Rust; build a cdylib that exports the function, and name that library, as docs/recipes.md shows"
            ),
            _ => {}
        }
        let bytes = read(path)?;
        match object::FileKind::parse(&*bytes) {
            Ok(object::FileKind::Archive) => return Ok(Self::Archive),
            Ok(_) => {}
            Err(_) => bail!(
                "it is not a shared library, an object or an archive; name one of those, or a source or header that ends in .c, .cc, .cpp, .h or .hpp"
            ),
        }
        let file = object::File::parse(&*bytes)
            .context("it is damaged or cut short, so build or copy it again")?;
        Platform::of(&file, file.format())?;
        let is_program = file.section_by_name(".interp").is_some()
            && !file
                .dynamic_symbols()
                .any(|symbol| symbol.is_definition() && symbol.kind() == SymbolKind::Text);
        match file.kind() {
            ObjectKind::Relocatable => Ok(Self::Object),
            ObjectKind::Dynamic if !is_program => Ok(Self::Library),
            _ => bail!(
                "it is a program, not a library; if it is a filter of blocks, write exec:{}",
                Path::new(".").join(path).display()
            ),
        }
    }

    /// Whether C or C++ can be compiled together with it.
    pub fn is_wrappable(self, path: &Path) -> bool {
        let is_assembly = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("s"));
        matches!(self, Self::Source(_) | Self::Header(_)) && !is_assembly
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Library => "library",
            Self::Source(_) => "source",
            Self::Header(_) => "header",
            Self::Object => "object",
            Self::Archive => "archive",
        }
    }
}

/// Not mapped, since a build may cut the file short meanwhile.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(part_for_this_cpu(&bytes).map(<[u8]>::to_vec).unwrap_or(bytes))
}
