//! Asks a file what it is, and what it holds.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use object::read::archive::ArchiveFile;
use object::{Architecture, Object, ObjectKind, ObjectSection, ObjectSymbol, SectionKind};

use super::platform::{Platform, part_for_this_cpu};
use super::symbols::Symbols;
use crate::sys::os;

/// How the files of `clang -flto` start: bare, and in Apple's wrapper.
const LLVM_BITCODE: [&[u8]; 2] = [b"BC\xc0\xde", b"\xde\xc0\x17\x0b"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    C,
    Cpp,
    Assembly,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum FileKind {
    Source(Language),
    Header(Language),
    Library,
    Object,
    Archive,
    /// No target, but after `--` it may still be a linker's script.
    #[default]
    Unknown,
}

impl FileKind {
    /// Only text is told by its name, as a compiler tells it.
    pub fn of_text(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()? {
            "c" | "i" => Self::Source(Language::C),
            "s" | "S" => Self::Source(Language::Assembly),
            "cc" | "cpp" | "cxx" | "c++" | "C" | "CPP" => Self::Source(Language::Cpp),
            "h" | "inc" | "inl" => Self::Header(Language::C),
            "hpp" | "hh" | "hxx" | "h++" | "H" => Self::Header(Language::Cpp),
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Source(_) => "source",
            Self::Header(_) => "header",
            Self::Library => "library",
            Self::Object => "object",
            Self::Archive => "archive",
            Self::Unknown => "unknown",
        }
    }
}

#[derive(Default)]
pub struct Binary {
    pub kind: FileKind,
    pub symbols: Symbols,
    /// None if it holds no machine code.
    pub platform: Option<Platform>,
    /// The files that a thin archive refers to.
    pub members: Vec<PathBuf>,
    /// If `-flto` has left it without machine code, the flag with which its compiler makes that.
    pub lto_flag: Option<&'static str>,
    /// Whether it is for x86-64, and has a CPUID instruction or an ifunc, or uses `__cpu_model`.
    pub asks_about_cpu: bool,
}

impl Binary {
    pub fn read(path: &Path) -> Result<Self> {
        const DAMAGE: &str = "it is damaged or cut short, so build or copy it again";
        let bytes = read(path)?;
        let mut binary = Self::default();
        if object::FileKind::parse(&*bytes) != Ok(object::FileKind::Archive) {
            binary.kind = binary.add(&bytes, path)?;
            if binary.kind == FileKind::Unknown && object::FileKind::parse(&*bytes).is_ok() {
                bail!(DAMAGE);
            }
            return Ok(binary);
        }
        for member in ArchiveFile::parse(&*bytes).context(DAMAGE)?.members() {
            let member = member.context(DAMAGE)?;
            if member.is_thin() {
                let file = path.with_file_name(os::path_from_bytes(member.name()));
                binary.add(&read(&file)?, path)?;
                binary.members.push(file);
            } else {
                binary.add(member.data(&*bytes).context(DAMAGE)?, path)?;
            }
        }
        Ok(Self { kind: FileKind::Archive, ..binary })
    }

    fn add(&mut self, bytes: &[u8], path: &Path) -> Result<FileKind> {
        if LLVM_BITCODE.iter().any(|magic| bytes.starts_with(magic)) {
            self.lto_flag = Some("-flto");
            return Ok(FileKind::Object);
        }
        // An archive may hold other things beside objects.
        let Ok(file) = object::File::parse(bytes) else {
            return Ok(FileKind::Unknown);
        };
        self.symbols.add(&file, *self.platform.insert(Platform::of(&file)?));
        self.asks_about_cpu = self.asks_about_cpu || asks_about_cpu(&file);
        if file.symbol_by_name("__gnu_lto_slim").is_some() {
            self.lto_flag = Some("-flinker-output=nolto-rel");
        }
        let is_function =
            |it: object::Symbol| it.is_definition() && it.kind() == object::SymbolKind::Text;
        let is_program = file.section_by_name(".interp").is_some();
        match file.kind() {
            ObjectKind::Relocatable => Ok(FileKind::Object),
            ObjectKind::Dynamic if !is_program || file.dynamic_symbols().any(is_function) => {
                Ok(FileKind::Library)
            }
            _ => bail!(
                "it is a program, not a library; if it is a filter of blocks, write exec:{}",
                Path::new(".").join(path).display()
            ),
        }
    }
}

/// The bytes of CPUID can also be part of another instruction. That only costs further checks.
fn asks_about_cpu(file: &object::File) -> bool {
    const CPUID: [u8; 2] = [0x0f, 0xa2];
    let code = file.sections().filter(|section| section.kind() == SectionKind::Text);
    let asks = |symbol: object::Symbol| match symbol.flags() {
        object::SymbolFlags::Elf { st_info, .. } if st_info & 0xf == object::elf::STT_GNU_IFUNC => {
            true
        }
        _ => symbol.name().is_ok_and(|name| name.ends_with("__cpu_model")),
    };
    file.architecture() == Architecture::X86_64
        && (file.symbols().chain(file.dynamic_symbols()).any(asks)
            || code.flat_map(|it| it.data()).any(|it| it.windows(2).any(|pair| pair == CPUID)))
}

/// Not mapped, since a build may cut the file short meanwhile.
fn read(path: &Path) -> Result<Vec<u8>> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(part_for_this_cpu(&bytes).map(<[u8]>::to_vec).unwrap_or(bytes))
}
