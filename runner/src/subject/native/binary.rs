//! Tells what kind of file a target is, and whether this machine can run it.

use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use memmap2::Mmap;
use object::{Architecture, BinaryFormat, Object, ObjectKind, ObjectSymbol, SymbolKind};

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
    Object,
    Archive,
}

impl FileKind {
    pub fn of(path: &Path) -> Result<Self> {
        match path.metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let is_ours = idct_core::Algorithm::ALL
                    .iter()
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
        let bytes = map(path)?;
        match object::FileKind::parse(&*bytes) {
            Ok(object::FileKind::Archive) => return Ok(Self::Archive),
            Ok(_) => {}
            Err(_) => bail!(
                "it is not a shared library, an object or an archive; name one of those, or a source that ends in .c, .cc or .cpp"
            ),
        }
        let file = object::File::parse(&*bytes)
            .context("it is damaged or cut short, so build or copy it again")?;
        check_machine(&file)?;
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

    pub fn name(self) -> &'static str {
        match self {
            Self::Library => "library",
            Self::Source(_) => "source",
            Self::Object => "object",
            Self::Archive => "archive",
        }
    }
}

pub fn map(path: &Path) -> Result<Mmap> {
    // SAFETY: the mapping is only read, and only while the target is being opened.
    File::open(path)
        .and_then(|file| unsafe { Mmap::map(&file) })
        .with_context(|| format!("cannot read {}", path.display()))
}

pub fn check_machine(file: &object::File) -> Result<()> {
    const ADVICE: &str =
        "build it for this machine, or run it under an emulator or on a board with exec:COMMAND";
    ensure!(
        file.format() == BinaryFormat::Elf,
        "it is for another operating system ({:?}, not ELF); {ADVICE}",
        file.format()
    );
    let ours = map(Path::new("/proc/self/exe"))?;
    let (theirs, ours) = (file.architecture(), object::File::parse(&*ours)?.architecture());
    ensure!(
        theirs == ours,
        "it is for another architecture ({}, and this machine is {}); {ADVICE}",
        name_of(theirs),
        name_of(ours)
    );
    Ok(())
}

fn name_of(architecture: Architecture) -> String {
    format!("{architecture:?}").to_lowercase()
}
