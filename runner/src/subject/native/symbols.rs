//! Finds a function among a file's symbols, by the name that people write.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::{Context, Error, Result, anyhow, bail};
use cpp_demangle::DemangleOptions;
use object::elf::STT_GNU_IFUNC;
use object::read::archive::ArchiveFile;
use object::{
    Architecture, Object, ObjectKind, ObjectSection, ObjectSymbol, SectionKind, SymbolFlags,
    SymbolKind,
};
use regex_lite::Regex;

use super::arguments::is_shared_library;
use super::binary::read;
use super::platform::{Platform, System};
use crate::formats::pattern;
use crate::sys::os;

const MOST_SUGGESTIONS: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Symbol {
    name: String,
    is_function: bool,
    /// Whether a loader or a linker can reach it.
    is_exported: bool,
}

#[derive(Default)]
pub struct Symbols {
    defined: Vec<Symbol>,
    /// Whether it refers to the C++ run-time library.
    pub needs_cpp: bool,
    /// Whether it holds code that GCC compiles only when it links. Its symbols are then missing.
    pub is_for_link_time: bool,
    /// Whether it is for x86-64, and has a CPUID instruction or an ifunc, or uses `__cpu_model`.
    pub asks_about_cpu: bool,
    /// None for an archive with no object.
    pub platform: Option<Platform>,
    /// The files that a thin archive refers to.
    pub members: Vec<PathBuf>,
    /// What a library exports and does not mean to be replaced.
    strong: Vec<String>,
}

impl Symbols {
    /// Reads a shared library, an object or an archive.
    pub fn read(path: &Path) -> Result<Self> {
        let (bytes, mut symbols) = (read(path)?, Self::default());
        if let Ok(archive) = ArchiveFile::parse(&*bytes) {
            for member in archive.members() {
                let member = member.context("the archive is damaged, so build or copy it again")?;
                if member.is_thin() {
                    let file = path.with_file_name(&*String::from_utf8_lossy(member.name()));
                    symbols.add(&read(&file)?)?;
                    symbols.members.push(file);
                } else {
                    symbols.add(
                        member
                            .data(&*bytes)
                            .context("the archive is cut short, so build or copy it again")?,
                    )?;
                }
            }
        } else {
            symbols.add(&bytes)?;
        }
        symbols.defined.sort();
        symbols.defined.dedup();
        Ok(symbols)
    }

    fn add(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.starts_with(b"BC\xc0\xde") {
            bail!("it holds LLVM bitcode, not machine code; build it without -flto");
        }
        // An archive may hold other things beside objects.
        let Ok(file) = object::File::parse(bytes) else {
            return Ok(());
        };
        let platform = *self.platform.insert(Platform::of(&file, file.format())?);
        let is_library = file.kind() == ObjectKind::Dynamic;
        if platform.system == System::Windows {
            for export in file.exports().unwrap_or_default() {
                let is_in_code = |section: object::Section| {
                    let offset = export.address().wrapping_sub(section.address());
                    section.kind() == SectionKind::Text && offset < section.size()
                };
                let name = String::from_utf8_lossy(export.name()).into();
                let is_function = file.sections().any(is_in_code);
                self.defined.push(Symbol { name, is_function, is_exported: true });
            }
        }
        // Mach-O has one table for the linker and the loader, and an underscore before each name.
        let is_mac = platform.system == System::Mac;
        let tables = file
            .dynamic_symbols()
            .map(|symbol| (symbol, true))
            .chain(file.symbols().map(|symbol| (symbol, !is_library || is_mac)));
        for (symbol, is_reachable) in tables {
            let name = symbol.name().unwrap_or_default();
            let name = name.strip_prefix('_').filter(|_| is_mac).unwrap_or(name);
            if symbol.is_undefined() {
                self.needs_cpp |= ["_Z", "__gxx_", "__cxa_guard", "__cxa_pure"]
                    .iter()
                    .any(|prefix| name.starts_with(prefix));
            } else if !name.is_empty()
                && !matches!(symbol.kind(), SymbolKind::File | SymbolKind::Section)
            {
                // Assemblers often give a function no type.
                let section =
                    symbol.section_index().and_then(|index| file.section_by_index(index).ok());
                let is_function = symbol.kind() != SymbolKind::Data
                    && section.is_some_and(|section| section.kind() == SectionKind::Text);
                if is_reachable && symbol.is_global() && !symbol.is_weak() {
                    self.strong.push(name.into());
                }
                self.defined.push(Symbol {
                    name: name.into(),
                    is_function,
                    is_exported: is_reachable && symbol.is_global(),
                });
            }
        }
        self.asks_about_cpu = self.asks_about_cpu || asks_about_cpu(&file);
        self.is_for_link_time |= file.symbol_by_name("__gnu_lto_slim").is_some();
        Ok(())
    }

    fn matching(&self, wanted: &str) -> Vec<&Symbol> {
        let exact = self.defined.iter().any(|symbol| symbol.name == wanted && symbol.is_exported);
        let matches = |symbol: &&Symbol| {
            symbol.name == wanted
                || !exact
                    && demangled(&symbol.name, wanted.contains('('))
                        .is_some_and(|name| self.spelling(&name) == self.spelling(wanted))
        };
        let mut found: Vec<_> = self.defined.iter().filter(matches).collect();
        // Overloads may differ in `const` alone.
        let consts = |name: &str| words(name).filter(|word| *word == "const").count();
        let has_same_const = |symbol: &&Symbol| consts(&readable(&symbol.name)) == consts(wanted);
        if wanted.contains('(') && found.iter().any(has_same_const) {
            found.retain(has_same_const);
        }
        found
    }

    /// One spelling for a C++ name and its parameters, whether a person or the demangler wrote it.
    fn spelling(&self, name: &str) -> String {
        let (function, parameters) = name.split_at(name.find('(').unwrap_or(name.len()));
        let parameters = parameters.replace("[64]", "*").replace("std::", "");
        let types = words(&parameters).filter(|word| *word != "const").map(|word| match word {
            "int8_t" => "signed char",
            "uint8_t" => "unsigned char",
            "int16_t" => "short",
            "uint16_t" => "unsigned short",
            "int32_t" => "int",
            "uint32_t" => "unsigned int",
            "ptrdiff_t" | "intptr_t" => self.platform.map_or("long", Platform::offset_type),
            word => word,
        });
        words(function.trim_start_matches("::")).chain(types).collect::<Vec<_>>().join(" ")
    }

    /// The linker's name for the exported function `wanted`, or `None` if nothing has that name.
    pub fn function(&self, wanted: &str) -> Result<Option<String>> {
        let all = self.matching(wanted);
        let exported: Vec<_> = all.iter().filter(|symbol| symbol.is_exported).collect();
        let functions: Vec<_> = exported.iter().filter(|symbol| symbol.is_function).collect();
        match functions[..] {
            [function] if functions.len() == exported.len() => Ok(Some(function.name.clone())),
            [_, _, ..] => {
                let overloads: Vec<_> =
                    functions.iter().map(|symbol| readable(&symbol.name)).collect();
                bail!(
                    "`{wanted}` is overloaded; choose one with its parameters: {}",
                    overloads.join("; ")
                )
            }
            _ if all.is_empty() => Ok(None),
            _ if !exported.is_empty() => {
                bail!("`{wanted}` is data, not a function. {}", self.suggestions(wanted))
            }
            _ => bail!(
                "`{wanted}` is static or hidden, so it cannot be called; export it. {}",
                self.suggestions(wanted)
            ),
        }
    }

    pub fn exports(&self, wanted: &str) -> bool {
        self.matching(wanted).iter().any(|symbol| symbol.is_exported)
    }

    /// Whether it holds the function's code, exported or not.
    pub fn defines(&self, wanted: &str) -> bool {
        let wanted = wanted.split('(').next().unwrap_or(wanted);
        let is_it = |symbol: &Symbol| {
            let name = demangled(&symbol.name, false).unwrap_or(symbol.name.clone());
            self.spelling(&name.replace("(anonymous namespace)::", "")) == self.spelling(wanted)
        };
        self.defined.iter().any(|symbol| symbol.is_function && is_it(symbol))
    }

    /// With a sanitizer preloaded, the loader cannot be told to prefer a library's own symbols.
    pub fn check_none_is_shadowed(&self) -> Result<()> {
        let files = os::overriding_files().context("cannot list the libraries that are loaded")?;
        let loaded = (files.iter().filter(|file| is_shared_library(&file.to_string_lossy())))
            .flat_map(|file| Self::read(file))
            .flat_map(|it| it.defined);
        let loaded: BTreeSet<_> = loaded.filter(|it| it.is_exported).map(|it| it.name).collect();
        if let Some(name) =
            self.strong.iter().find(|name| !name.starts_with('_') && loaded.contains(*name))
        {
            bail!(
                "with a sanitizer preloaded, the system's `{name}` would replace its own; test its source or its objects instead"
            );
        }
        Ok(())
    }

    pub fn init_function(&self, wanted: &str) -> Result<String> {
        self.function(wanted)?.with_context(|| {
            format!(
                "it has no symbol `{wanted}` for --init{}",
                self.likely(&[wanted, "init", "setup"])
                    .map_or(String::new(), |names| format!("; likely ones: {names}"))
            )
        })
    }

    pub fn missing(&self, wanted: &str) -> Error {
        anyhow!("it has no symbol `{wanted}`. {}", self.suggestions(wanted))
    }

    fn suggestions(&self, wanted: &str) -> String {
        match self
            .likely(&[wanted, "idct", "dct", "inv", "transform"])
            .or_else(|| self.likely(&[""]))
        {
            Some(names) => {
                format!("Name the function with --symbol or FILE:SYMBOL; likely ones: {names}")
            }
            None => "It exports no function; the IDCT must not be static, inline or hidden.".into(),
        }
    }

    /// The exported functions whose names hold one of `hints`; earlier hints come first.
    fn likely(&self, hints: &[&str]) -> Option<String> {
        let functions =
            self.defined.iter().filter(|symbol| symbol.is_function && symbol.is_exported);
        let ranked = functions.filter_map(|symbol| {
            let name = readable(&symbol.name);
            let rank =
                hints.iter().position(|hint| name.to_lowercase().contains(&hint.to_lowercase()))?;
            Some((rank, name))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort();
        let names: Vec<_> =
            ranked.iter().take(MOST_SUGGESTIONS).map(|(_, name)| name.as_str()).collect();
        let more = match ranked.len() - names.len() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        (!names.is_empty()).then(|| names.join(", ") + &more)
    }
}

/// The bytes of CPUID can also be part of another instruction. That only costs further checks.
fn asks_about_cpu(file: &object::File) -> bool {
    const CPUID: [u8; 2] = [0x0f, 0xa2];
    let code = file.sections().filter(|section| section.kind() == SectionKind::Text);
    let asks = |symbol: object::Symbol| match symbol.flags() {
        SymbolFlags::Elf { st_info, .. } if st_info & 0xf == STT_GNU_IFUNC => true,
        _ => symbol.name().is_ok_and(|name| name.ends_with("__cpu_model")),
    };
    file.architecture() == Architecture::X86_64
        && (file.symbols().chain(file.dynamic_symbols()).any(asks)
            || code.flat_map(|it| it.data()).any(|it| it.windows(2).any(|pair| pair == CPUID)))
}

fn demangled(name: &str, with_parameters: bool) -> Option<String> {
    let options = DemangleOptions::new().no_return_type();
    let symbol = cpp_demangle::Symbol::new(name).ok().filter(|_| name.starts_with("_Z"))?;
    symbol.demangle(&if with_parameters { options } else { options.no_params() }).ok()
}

/// Each name, and each character of punctuation.
fn words(text: &str) -> impl Iterator<Item = &str> {
    static WORD: LazyLock<Regex> = LazyLock::new(|| pattern(r"\w+|\S"));
    WORD.find_iter(text).map(|word| word.as_str())
}

fn readable(name: &str) -> String {
    demangled(name, true).unwrap_or_else(|| name.into())
}
