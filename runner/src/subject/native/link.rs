//! Builds a host program from sources, objects and archives.
//!
//! A program, not a shared library: vendors' objects are often not position-independent.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::arguments::{Arguments, LinkItem, is_shared_library};
use super::binary::{FileKind, Language};
use super::symbols::Symbols;
use super::toolchain::Compiler;
use crate::formats::Digested;
use crate::subject::Identity;
use crate::subject::target::CallOptions;

const HOST_LIBRARY: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/host.so"));
const HOST_MAIN: &str = include_str!("main.c");

/// A file that the user named, ready for the linker.
struct Input {
    named: PathBuf,
    linked: PathBuf,
    symbols: Symbols,
    /// Whether all of it is linked, and not only what is needed.
    is_object: bool,
}

struct Build<'a> {
    folder: &'a Path,
    arguments: Arguments,
    /// The target comes first.
    inputs: Vec<Input>,
}

/// Builds the program in `folder`, and completes `identity`.
pub fn host_program(
    path: &Path,
    kind: FileKind,
    symbol: &str,
    options: &CallOptions,
    folder: &Path,
    identity: &mut Identity,
) -> Result<PathBuf> {
    let mut build =
        Build { folder, arguments: Arguments::sort(&options.compiler_args)?, inputs: Vec::new() };
    build.inputs.push(build.prepare(path, Some(kind))?);
    for item in &build.arguments.link {
        if let LinkItem::File(file) = item {
            // What we cannot identify may still be a linker script.
            let input = build
                .prepare(file, FileKind::of(file).ok())
                .with_context(|| file.display().to_string())?;
            build.inputs.push(input);
            identity.files.push(Digested::of(file)?);
        }
    }
    if let FileKind::Source(language) = kind {
        identity.compiler =
            Some(Compiler::find(language, folder)?.describe(&build.arguments.compile)?);
    }
    let function = build.own_function(symbol)?;
    let init = options.init.as_deref().map(|name| build.init_function(name)).transpose()?;
    let (program, providers) = build.link(&function, init.as_deref())?;
    // An archive's member that is linked for another reason can replace a weak definition.
    let is_rival = |file: &&String| {
        let is_ours = file.starts_with(&*build.inputs[0].linked.to_string_lossy())
            || Path::new(file).starts_with(folder);
        !is_ours && !is_shared_library(file)
    };
    if let Some(rival) = providers.iter().skip(1).find(is_rival) {
        bail!("{rival} defines `{symbol}` too; leave it out, or make it the target");
    }
    (identity.call.symbol, identity.call.init) = (Some(function), init);
    Ok(program)
}

impl Build<'_> {
    fn prepare(&self, path: &Path, kind: Option<FileKind>) -> Result<Input> {
        // A name that starts with a dash must not be read as a flag.
        let mut linked = if path.to_string_lossy().starts_with(['-', '@']) {
            Path::new(".").join(path)
        } else {
            path.into()
        };
        if let Some(FileKind::Source(language)) = kind {
            let (compiler, object) = (
                Compiler::find(language, self.folder)?,
                self.folder.join(format!("{}.o", self.inputs.len())),
            );
            let mut command = compiler.command();
            command.args(&self.arguments.compile).arg("-c").arg(&linked).arg("-o").arg(&object);
            compiler.run(
                command,
                "it does not compile; correct it, or give the flags that it needs after --",
            )?;
            linked = object;
        }
        let symbols = if kind.is_some() { Symbols::read(&linked)? } else { Symbols::default() };
        let is_object = matches!(kind, Some(FileKind::Source(_) | FileKind::Object));
        Ok(Input { named: path.into(), linked, symbols, is_object })
    }

    /// The function to test, which must be the target's own.
    fn own_function(&self, symbol: &str) -> Result<String> {
        let (target, others) = (&self.inputs[0], &self.inputs[1..]);
        let defines = |input: &&Input| matches!(input.symbols.function(symbol), Ok(Some(_)));
        if let Some(function) = target.symbols.function(symbol)? {
            // The linker would prefer another object's definition to a weak or an archived one.
            if let Some(other) = others.iter().filter(|input| input.is_object).find(defines) {
                bail!(
                    "{} defines `{symbol}` too; leave it out, or make it the target",
                    other.named.display()
                );
            }
            return Ok(function);
        }
        let provider = others.iter().find(defines).map(|input| input.named.display().to_string());
        match provider.or_else(|| self.link(symbol, None).ok()?.1.into_iter().next()) {
            Some(file) => bail!(
                "it does not define `{symbol}`: the symbol comes from {file}; to test that IDCT, make that file the target"
            ),
            None => Err(target.symbols.missing(symbol)),
        }
    }

    fn init_function(&self, name: &str) -> Result<String> {
        let found = self.inputs.iter().find_map(|input| input.symbols.function(name).transpose());
        found.unwrap_or_else(|| self.inputs[0].symbols.init_function(name))
    }

    /// Returns the program, and each file in which the linker found `function`.
    fn link(&self, function: &str, init: Option<&str>) -> Result<(PathBuf, Vec<String>)> {
        let [main_source, main, library, program] =
            ["main.c", "main.o", "libidct-host.so", "host"].map(|name| self.folder.join(name));
        fs::write(&main_source, HOST_MAIN)
            .and_then(|()| fs::write(&library, HOST_LIBRARY))
            .context("cannot write to the build folder; check TMPDIR")?;

        let compiler = Compiler::find(Language::C, self.folder)?;
        let mut command = compiler.command();
        command
            .arg(format!("-DTARGET={function:?}"))
            .args(init.map(|name| format!("-DINIT={name:?}")));
        command.arg("-w").arg("-c").arg(&main_source).arg("-o").arg(&main);
        compiler.run(command, "the host's entry point does not compile")?;

        let needs_cpp = self.inputs.iter().any(|input| input.symbols.needs_cpp);
        let linker = if needs_cpp { Compiler::find(Language::Cpp, self.folder)? } else { compiler };
        let mut command = linker.command();
        // Dropping unused sections lets a file refer to parts of a codec that are not here.
        command
            .args(["-no-pie", "-Wl,--wrap=main", "-Wl,--gc-sections"])
            .arg(format!("-Wl,--trace-symbol={function}"))
            .env("LC_ALL", "C")
            .arg(&main);
        let mut files = self.inputs.iter().map(|input| OsString::from(&input.linked));
        command.args(files.next()).args(self.arguments.link.iter().filter_map(|item| match item {
            LinkItem::Flag(flag) => Some(flag.into()),
            LinkItem::File(_) => files.next(),
        }));
        for folder in &self.arguments.library_folders {
            command.args(["-Xlinker", "-rpath", "-Xlinker"]).arg(folder);
        }
        command.arg(&library).args(["-lm", "-pthread", "-o"]).arg(&program);
        let output = linker.run(
            command,
            "it does not link; give the sources and libraries that it needs after --",
        )?;
        let definitions = output.lines().filter_map(|line| {
            line.split_once(": definition of").or(line.split_once(": shared definition of"))
        });
        Ok((
            program,
            definitions
                .filter_map(|(before, _)| before.rsplit(": ").next().map(String::from))
                .collect(),
        ))
    }
}
