//! Makes each file that the user named ready for the linker, and notes what it includes.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};

use super::arguments::Arguments;
use super::binary::{FileKind, Language};
use super::symbols::Symbols;
use super::toolchain::Compiler;
use crate::sys::parallel;

pub const WRITE_FAILURE: &str = "cannot write to the build folder; check TMPDIR";

/// Every file that a compiler has read in this run, also for a target that then did not build.
pub fn included_files() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static FILES: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Input {
    pub named: PathBuf,
    pub linked: PathBuf,
    pub symbols: Symbols,
    /// Whether all of it is linked, and not only what is needed.
    pub is_object: bool,
    /// What else was read for it: headers, or the members of a thin archive.
    pub parts: Vec<PathBuf>,
    /// How it was compiled, if it was.
    pub compiler: Option<String>,
    /// What the compiler printed.
    pub messages: String,
}

/// Where and how one target is built.
pub struct Build<'a> {
    pub folder: &'a Path,
    pub arguments: Arguments,
    /// Whether the host runs through `--run-with`.
    pub runs_elsewhere: bool,
}

impl Build<'_> {
    /// `name` is unique to it. A file of no known kind may still be a linker script.
    pub fn prepare(&self, path: &Path, kind: Option<FileKind>, name: &str) -> Result<Input> {
        if let Some(FileKind::Source(language)) = kind {
            let failure =
                "it does not compile; correct it, or give the flags that it needs after --";
            return self.compile(path, language, &[as_argument(path)], name, failure);
        }
        let symbols = if kind.is_some() { self.symbols(path)? } else { Symbols::default() };
        Ok(Input {
            named: path.into(),
            linked: as_argument(path),
            is_object: kind == Some(FileKind::Object),
            parts: symbols.members.clone(),
            symbols,
            compiler: None,
            messages: String::new(),
        })
    }

    /// Compiles with the user's flags and then `source`: a file, and any flags that go with it.
    pub fn compile(
        &self,
        named: &Path,
        language: Language,
        source: &[PathBuf],
        name: &str,
        failure: &str,
    ) -> Result<Input> {
        let (compiler, flags) = (Compiler::find(language, self.folder)?, &self.arguments.compile);
        let [object, rule] = ["o", "d"].map(|ending| self.folder.join(format!("{name}.{ending}")));
        let mut command = compiler.command();
        command.args(&compiler.flags).args(flags).args(["-MD", "-MT", "object", "-MF"]).arg(&rule);
        command.arg("-c").args(source).arg("-o").arg(&object);
        let facts = || (compiler.describe(flags), compiler.system_folders(flags));
        let ((description, system), messages) =
            parallel::both(facts, || compiler.run(command, failure))?;
        // Plain assembly is not preprocessed, and so has no rule.
        let mut parts = prerequisites(&fs::read_to_string(rule).unwrap_or_default());
        included_files().extend(parts.iter().cloned());
        let messages = messages?;
        let ours = self.folder.canonicalize().context(WRITE_FAILURE)?;
        let is_the_users = |file: &PathBuf| {
            file.canonicalize().is_ok_and(|real| {
                !real.starts_with(&ours) && !system.iter().any(|folder| real.starts_with(folder))
            })
        };
        parts.retain(is_the_users);
        let responses =
            compiler.flags.iter().chain(flags).filter_map(|flag| flag.strip_prefix('@'));
        parts.extend(responses.map(PathBuf::from));
        Ok(Input {
            named: named.into(),
            symbols: self.symbols(&object)?,
            linked: object,
            is_object: true,
            parts,
            compiler: Some(description?),
            messages,
        })
    }

    /// An object from `gcc -flto` has no machine code, and so no symbols, until it is linked.
    fn symbols(&self, path: &Path) -> Result<Symbols> {
        let symbols = Symbols::read(path)?;
        if !symbols.is_for_link_time {
            return Ok(symbols);
        }
        let (linker, linked) =
            (Compiler::find(Language::C, self.folder)?, self.folder.join("lto.o"));
        let mut command = linker.command();
        command.args(linker.machine_flags(&self.arguments.compile));
        command.args(["-r", "-nostdlib", "-flinker-output=nolto-rel"]);
        command.args(["-Wl,--whole-archive", "-Wl,--allow-multiple-definition"]);
        command.arg(as_argument(path)).arg("-o").arg(&linked);
        linker
            .run(command, "it was built with -flto, and does not link; set CC to its compiler")?;
        let mut linked = Symbols::read(&linked)?;
        linked.members = symbols.members;
        Ok(linked)
    }
}

/// A name that starts with a dash must not be read as a flag.
pub fn as_argument(path: &Path) -> PathBuf {
    if path.to_string_lossy().starts_with(['-', '@']) {
        Path::new(".").join(path)
    } else {
        path.into()
    }
}

/// The files of a rule for Make, as a compiler writes one.
fn prerequisites(rule: &str) -> Vec<PathBuf> {
    let rule = rule.replace("\r\n", "\n");
    let rule =
        rule.replace("\\\n", " ").replace("\\ ", "\0").replace("\\#", "#").replace("$$", "$");
    let words = rule.lines().next().unwrap_or_default().split(' ').skip(1);
    words.filter(|word| !word.is_empty()).map(|word| word.replace('\0', " ").into()).collect()
}
