//! Finds a function among a file's symbols, by the name that people write.

use std::collections::BTreeSet;

use anyhow::{Result, bail};
use cpp_demangle::DemangleOptions;
use object::{Object, ObjectKind, ObjectSection, ObjectSymbol, SectionKind, SymbolKind};

use super::platform::{Platform, System};

const MOST_SUGGESTIONS: usize = 12;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Symbol {
    /// As the linker knows it.
    pub name: String,
    is_function: bool,
    /// Whether a loader or a linker can reach it.
    is_exported: bool,
    pub is_weak: bool,
}

#[derive(Default)]
pub struct Symbols {
    defined: BTreeSet<Symbol>,
    pub undefined: Vec<String>,
    /// The type behind `ptrdiff_t`.
    offset_type: &'static str,
}

impl Symbols {
    pub fn add(&mut self, file: &object::File, platform: Platform) {
        self.offset_type = platform.offset_type();
        let is_code = |section: &object::Section| section.kind() == SectionKind::Text;
        let exports = (platform.system == System::Windows).then(|| file.exports().ok());
        for export in exports.flatten().unwrap_or_default() {
            let has_it =
                |it: object::Section| export.address().wrapping_sub(it.address()) < it.size();
            let name = String::from_utf8_lossy(export.name()).into();
            let is_function = file.sections().filter(is_code).any(has_it);
            self.defined.insert(Symbol { name, is_function, is_exported: true, is_weak: false });
        }
        // Mach-O has one table for the linker and the loader, and an underscore before each name.
        let is_mac = platform.system == System::Mac;
        let is_linked = file.kind() != ObjectKind::Dynamic || is_mac;
        let dynamic = file.dynamic_symbols().map(|symbol| (symbol, true));
        for (symbol, is_reachable) in dynamic.chain(file.symbols().map(|it| (it, is_linked))) {
            let name = symbol.name().unwrap_or_default();
            let name = name.strip_prefix('_').filter(|_| is_mac).unwrap_or(name).into();
            if symbol.is_undefined() {
                self.undefined.push(name);
            } else if !matches!(symbol.kind(), SymbolKind::File | SymbolKind::Section) {
                // Assemblers often give a function no type.
                let section = symbol.section_index().and_then(|it| file.section_by_index(it).ok());
                let is_function =
                    symbol.kind() != SymbolKind::Data && section.is_some_and(|it| is_code(&it));
                let is_exported = is_reachable && symbol.is_global();
                let is_weak = symbol.is_weak();
                self.defined.insert(Symbol { name, is_function, is_exported, is_weak });
            }
        }
    }

    pub fn exported(&self) -> impl Iterator<Item = &Symbol> {
        self.defined.iter().filter(|symbol| symbol.is_exported)
    }

    fn matching(&self, wanted: &str) -> Vec<&Symbol> {
        let is_exact = self.exported().any(|it| it.name == wanted);
        let spelt = self.spelling(wanted);
        let parts = mangled_parts(wanted);
        let is_spelt_so = |name: &str| {
            parts.iter().all(|part| name.contains(part))
                && demangled(name, wanted.contains('('))
                    .is_some_and(|it| self.spelling(&it) == spelt)
        };
        let matches = |it: &&Symbol| it.name == wanted || !is_exact && is_spelt_so(&it.name);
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
        let name = name.replace("(anonymous namespace)::", "");
        let (function, parameters) = name.split_at(name.find('(').unwrap_or(name.len()));
        let parameters = parameters.replace("[64]", "*").replace("std::", "");
        let types = words(&parameters).filter(|word| *word != "const").map(|word| match word {
            "int8_t" => "signed char",
            "uint8_t" => "unsigned char",
            "int16_t" => "short",
            "uint16_t" => "unsigned short",
            "int32_t" => "int",
            "uint32_t" => "unsigned int",
            "ptrdiff_t" | "intptr_t" => self.offset_type,
            word => word,
        });
        words(function.trim_start_matches("::")).chain(types).collect::<Vec<_>>().join(" ")
    }

    /// The exported function `wanted`, or `None` if nothing of that name is exported.
    pub fn function(&self, wanted: &str) -> Result<Option<&Symbol>> {
        let mut found = self.matching(wanted);
        found.retain(|symbol| symbol.is_exported);
        found.dedup_by_key(|symbol| (symbol.name.clone(), symbol.is_function));
        if found.iter().any(|symbol| !symbol.is_function) {
            bail!("`{wanted}` is data, not a function. {}", self.suggestions(wanted))
        }
        if found.len() > 1 {
            let overloads: Vec<_> = found.iter().map(|symbol| readable(&symbol.name)).collect();
            bail!(
                "`{wanted}` is overloaded; choose one with its parameters: {}",
                overloads.join("; ")
            )
        }
        Ok(found.pop())
    }

    /// Whether it holds the function's code, exported or not.
    pub fn defines(&self, wanted: &str) -> bool {
        let name = wanted.split('(').next().unwrap_or(wanted);
        self.matching(name).iter().any(|symbol| symbol.is_function)
    }

    /// Why [`Self::function`] finds nothing, and what to do.
    pub fn missing(&self, wanted: &str) -> String {
        if self.undefined.iter().any(|name| name == wanted) {
            format!(
                "it does not define `{wanted}`, but takes it from another file; to test that IDCT, make that file the target"
            )
        } else if self.defines(wanted) {
            format!(
                "`{wanted}` is static or hidden, so it cannot be called; export it. {}",
                self.suggestions(wanted)
            )
        } else {
            format!("it has no symbol `{wanted}`. {}", self.suggestions(wanted))
        }
    }

    pub fn missing_init(&self, wanted: &str) -> String {
        let likely =
            self.likely(&[wanted, "init", "setup"]).map(|it| format!("; likely ones: {it}"));
        format!("it has no symbol `{wanted}` for --init{}", likely.unwrap_or_default())
    }

    fn suggestions(&self, wanted: &str) -> String {
        let hints = [wanted, "idct", "dct", "inv", "transform"];
        match self.likely(&hints).or_else(|| self.likely(&[""])) {
            Some(names) => {
                format!("Name the function with --symbol or FILE:SYMBOL; likely ones: {names}")
            }
            None => "It exports no function; the IDCT must not be static, inline or hidden.".into(),
        }
    }

    /// The exported functions whose names hold the words of one of `hints`; earlier hints come first.
    fn likely(&self, hints: &[&str]) -> Option<String> {
        let hints: Vec<_> = hints.iter().map(|hint| hint.to_lowercase()).collect();
        let rank = |name: &str| {
            let name = name.to_lowercase();
            let holds = |word: &str| name.contains(word);
            hints.iter().position(|hint| hint.split([':', '<', '>']).all(holds))
        };
        let names = self.exported().filter(|it| it.is_function).map(|it| &it.name);
        let all: BTreeSet<_> = names.filter_map(|name| Some((rank(name)?, name))).collect();
        let mut names: Vec<_> =
            all.iter().take(MOST_SUGGESTIONS).map(|it| readable(it.1)).collect();
        // A constructor has several symbols.
        names.dedup();
        match all.len().saturating_sub(MOST_SUGGESTIONS) {
            _ if names.is_empty() => None,
            0 => Some(names.join(", ")),
            more => Some(format!("{} and {more} more", names.join(", "))),
        }
    }
}

/// What the mangled form of `name` must hold: its plain parts before any bracket, each after its
/// length. To demangle every symbol of a large library would take seconds.
fn mangled_parts(name: &str) -> Vec<String> {
    let parts = name.split(['(', '<', '[']).take(1).flat_map(|path| path.split("::"));
    let is_plain = |part: &&str| words(part).eq([*part]) && !["std", "operator"].contains(part);
    parts.filter(is_plain).map(|part| format!("{}{part}", part.len())).collect()
}

fn demangled(name: &str, with_parameters: bool) -> Option<String> {
    let options = DemangleOptions::new().no_return_type();
    let symbol = cpp_demangle::Symbol::new(name.starts_with("_Z").then_some(name)?).ok()?;
    symbol.demangle(&if with_parameters { options } else { options.no_params() }).ok()
}

/// Each name, and each character of punctuation.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let words = text.as_bytes().chunk_by(move |a, b| is_letter(a) && is_letter(b));
    words.filter_map(|word| str::from_utf8(word).ok()).filter(|word| !word.trim().is_empty())
}

fn readable(name: &str) -> String {
    demangled(name, true).unwrap_or_else(|| name.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exporting(names: &[&str]) -> Symbols {
        let symbol = |name: &&str| Symbol {
            name: name.to_string(),
            is_function: true,
            is_exported: true,
            is_weak: false,
        };
        Symbols { defined: names.iter().map(symbol).collect(), ..Symbols::default() }
    }

    #[test]
    fn a_cpp_function_is_found_however_its_name_is_mangled() {
        let cases = [
            ("_Z4idctPs", "::idct"),
            ("_ZN6vendorL4idctEPs", "vendor :: idct"),
            ("_ZN6vendor12_GLOBAL__N_14idctEPs", "vendor::idct"),
            ("_ZN12_GLOBAL__N_13_8xEPs", "(anonymous namespace)::_8x(short*)"),
            ("_ZN1v4IdctILi8EE3runEPs", "v::Idct<8>::run(int16_t *)"),
            ("_ZSt3fooPs", "std::foo"),
            ("_ZN4IdctclEPs", "Idct::operator()(short*)"),
            ("_Z3a$bPs", "a$b"),
        ];
        for (mangled, written) in cases {
            assert!(exporting(&[mangled]).function(written).unwrap().is_some(), "{written}");
        }
    }

    #[test]
    fn a_function_of_the_wanted_namespace_is_suggested_first() {
        let names = ["_ZN1v4IdctC1Ev", "_ZN1v4IdctC2Ev", "_ZN6vendor6idct_cEPs", "other"];
        let likely = exporting(&names).likely(&["vendor::idct", "idct"]);
        assert_eq!(likely.unwrap(), "vendor::idct_c(short*), v::Idct::Idct()");
    }
}
