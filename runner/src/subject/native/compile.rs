//! Makes each file that the user named ready for the linker, and notes what it includes.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::arguments::Arguments;
use super::binary::{Binary, FileKind, Language};
use super::toolchain::{Compiler, VARIABLES};
use crate::formats::files_read;
use crate::subject::target::CallOptions;
use crate::subject::watched::Watched;
use crate::sys::cleanup::Temporary;
use crate::sys::{os, parallel, terminal};

pub const WRITE_FAILURE: &str = "cannot write to the build folder; check TMPDIR";

pub struct Input {
    pub named: Watched,
    pub linked: PathBuf,
    pub binary: Binary,
    /// What else was read for it: headers, or the members of a thin archive.
    pub parts: Vec<Watched>,
    /// How it was compiled, if it was.
    pub compiler: Option<String>,
    /// What the compiler printed.
    pub messages: String,
}

impl Input {
    pub fn prebuilt(named: Watched, binary: Binary) -> Result<Self> {
        let parts = binary.members.iter().map(|file| Watched::new(file)).collect::<Result<_>>()?;
        let linked = as_argument(&named.path);
        Ok(Self { named, linked, binary, parts, compiler: None, messages: String::new() })
    }
}

/// Where and how one target is built.
pub struct Build {
    folder: Temporary,
    /// Where the user's code is compiled to. That is `folder`, unless gcov needs it afterwards.
    pub objects: PathBuf,
    pub arguments: Arguments,
}

impl Build {
    pub fn new(path: &Path, options: &CallOptions) -> Result<Self> {
        let arguments = Arguments::sort(&options.compiler_args, options.run_with.is_some())?;
        let folder = Temporary::folder().context(WRITE_FAILURE)?;
        let mut objects = folder.path.clone();
        let variables = VARIABLES.map(|name| std::env::var(name).unwrap_or_default()).join(" ");
        let mut flags = variables.split(' ').chain(arguments.compile.iter().map(String::as_str));
        if FileKind::of_text(path).is_some() && flags.any(|flag| flag.ends_with("-coverage")) {
            let kept = tempfile::Builder::new().prefix("idct-coverage-").tempdir_in(".");
            objects = kept.context("cannot create a folder for gcov's files here")?.keep();
            let name = objects.file_name().unwrap_or_default().display();
            terminal::note(&format!("to see which lines ran, run: gcov {name}/*.gcda"));
        }
        Ok(Self { folder, objects, arguments })
    }

    pub fn compiler(&self, language: Language) -> Result<Compiler<'_>> {
        Compiler::find(language, &self.folder.path, &self.arguments.compile)
    }

    /// `name` is unique to it.
    pub fn prepare(&self, path: &Path, name: &str) -> Result<Input> {
        if let Some(FileKind::Source(language)) = FileKind::of_text(path) {
            let failure =
                "it does not compile; correct it, or give the flags that it needs after --";
            return self.compile(path, language, &[as_argument(path)], name, failure);
        }
        Input::prebuilt(Watched::new(path)?, self.read(path)?)
    }

    /// Compiles with the user's flags and then `source`: a file, and any flags that go with it.
    pub fn compile(
        &self,
        path: &Path,
        language: Language,
        source: &[PathBuf],
        name: &str,
        failure: &str,
    ) -> Result<Input> {
        let named = Watched::new(path)?;
        let compiler = self.compiler(language)?;
        let started = self.now()?;
        let [linked, rule] = ["o", "d"].map(|ending| self.objects.join(format!("{name}.{ending}")));
        let mut command = compiler.command(&compiler.flags);
        // A static function that we are to call has no other use.
        command.args(["-Wno-unused-function", "-MD", "-MT", "object", "-MF"]).arg(&rule);
        command.arg("-c").args(source).arg("-o").arg(&linked);
        let facts = || (compiler.describe(), compiler.system_folders());
        let ((description, mut not_the_users), messages) =
            parallel::both(facts, || compiler.run(&mut command, failure))?;
        // Plain assembly is not preprocessed, and so has no rule.
        let mut files = prerequisites(&fs::read(rule).unwrap_or_default());
        files_read().extend(files.iter().cloned());
        let messages = messages?;
        not_the_users.push(self.objects.canonicalize().context(WRITE_FAILURE)?);
        let is_the_users = |real: PathBuf| !not_the_users.iter().any(|it| real.starts_with(it));
        files.retain(|file| file.canonicalize().is_ok_and(is_the_users));
        files.extend(compiler.flags.iter().filter_map(|it| Some(it.strip_prefix('@')?.into())));
        let parts = files.iter().map(|file| Watched::new(file)).collect::<Result<Vec<_>>>()?;
        // A header is known, and so hashed, only after the compiler has read it.
        let meanwhile = started + 1..=self.now()?;
        parts.iter().try_for_each(|part| part.check_unchanged_in(&meanwhile))?;
        let binary = self.read(&linked)?;
        ensure!(binary.kind == FileKind::Object, "the compiler made no object");
        Ok(Input { named, linked, binary, parts, compiler: Some(description?), messages })
    }

    /// By the file system's own clock.
    fn now(&self) -> Result<i128> {
        let file = tempfile::tempfile_in(&self.folder.path).context(WRITE_FAILURE)?;
        Ok(os::change_time(&file.metadata()?))
    }

    /// An object from `-flto` has no machine code, and so no symbols, until it is linked.
    fn read(&self, path: &Path) -> Result<Binary> {
        let binary = Binary::read(path)?;
        let Binary { kind, lto_flag: Some(flag), members, .. } = binary else {
            return Ok(binary);
        };
        let linker = self.compiler(Language::C)?;
        let linked = self.folder.path.join("lto.o");
        let mut command = linker.command(&linker.machine_flags());
        command.args(["-r", "-nostdlib", flag]);
        if kind == FileKind::Archive {
            command.args(["-Wl,--whole-archive", "-Wl,--allow-multiple-definition"]);
        }
        let failure = "it was built with -flto, and does not link; set CC to its compiler";
        linker.run(command.arg(as_argument(path)).arg("-o").arg(&linked), failure)?;
        Ok(Binary { kind, members, lto_flag: Some(flag), ..Binary::read(&linked)? })
    }
}

/// A name that starts with a dash must not be read as a flag.
pub fn as_argument(path: &Path) -> PathBuf {
    let is_like_a_flag = path.to_string_lossy().starts_with(['-', '@']);
    Path::new(if is_like_a_flag { "." } else { "" }).join(path)
}

/// The files of a rule for Make, as a compiler writes one. Their names may be any bytes.
fn prerequisites(mut rule: &[u8]) -> Vec<PathBuf> {
    let mut unescaped = Vec::new();
    loop {
        let (byte, rest) = match rule {
            [] | [b'\n', ..] => break,
            [b'\\', byte @ (b' ' | b'#'), rest @ ..] | [b'$', byte @ b'$', rest @ ..] => {
                (*byte, rest)
            }
            [b'\\', b'\r', b'\n', rest @ ..] | [b'\\', b'\n', rest @ ..] => (0, rest),
            [b' ' | b'\r', rest @ ..] => (0, rest),
            [byte, rest @ ..] => (*byte, rest),
        };
        unescaped.push(byte);
        rule = rest;
    }
    let words = unescaped.split(|byte| *byte == 0).filter(|word| !word.is_empty());
    words.skip(1).map(os::path_from_bytes).collect()
}
