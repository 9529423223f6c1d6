//! The files of a build, and the functions among them that the host must call.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::binary::{Binary, FileKind, Language};
use super::compile::{Build, Input};
use super::platform::Platform;
use super::wrapper;
use crate::subject::target::CallOptions;
use crate::subject::watched::Watched;

pub const DEFAULT_SYMBOL: &str = "idct";

pub struct Inputs {
    pub target: Input,
    /// The files after `--`, and then those of `-l`. A library has none.
    pub others: Vec<Input>,
    /// The linker's names for the two functions. The wrapper points to one that has none.
    pub function: Option<String>,
    pub init: Option<String>,
}

impl Inputs {
    /// A source is compiled as it is. Only if it then lacks a function is it compiled with a wrapper.
    pub fn gather(build: &Build, path: &Path, options: &CallOptions) -> Result<Self> {
        let text = FileKind::of_text(path);
        let symbol = options.symbol.as_deref().unwrap_or(DEFAULT_SYMBOL);
        let is_wrappable = text.is_some_and(|kind| kind != FileKind::Source(Language::Assembly));
        let check_platform = |target: Input| {
            let platform = target.binary.platform.filter(|_| options.run_with.is_none());
            platform.map_or(Ok(()), Platform::check_is_ours).map(|()| target)
        };
        if options.statement.is_some() || matches!(text, Some(FileKind::Header(_))) {
            ensure!(
                is_wrappable,
                "--call is compiled together with a source or a header; make the header that declares the function the target, and put this file after --"
            );
            let others = others(build)?;
            let init = exported(&others, options.init.as_deref())?;
            let wrapped_init = options.init.as_deref().filter(|_| init.is_none());
            let target = wrapper::compile(build, path, options, Some(symbol), wrapped_init)?;
            return Ok(Self { target: check_platform(target)?, others, function: None, init });
        }
        let target = check_platform(build.prepare(path, "target")?)?;
        let others = match target.binary.kind {
            FileKind::Library => Vec::new(),
            FileKind::Unknown => bail!(
                "it is not a shared library, an object or an archive; name one of those, or a source or header that ends in .c, .cc, .cpp, .h or .hpp"
            ),
            _ => others(build)?,
        };
        let function = own_function(&target, &others, symbol)?;
        let init = exported([&target].into_iter().chain(&others), options.init.as_deref())?;
        let lacking = [
            function.is_none().then_some(symbol),
            options.init.as_deref().filter(|_| init.is_none()),
        ];
        if lacking == [None; 2] {
            return Ok(Self { target, others, function, init });
        }
        // What is lacking may be static. One that is only declared here would be another file's.
        let is_own =
            |it: &Input| lacking.iter().flatten().all(|name| it.binary.symbols.defines(name));
        let wrapped =
            is_wrappable.then(|| wrapper::compile(build, path, options, lacking[0], lacking[1]));
        match wrapped.and_then(Result::ok).filter(is_own) {
            Some(target) => Ok(Self { target, others, function, init }),
            None => Err(lack(&target, &others, lacking)),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Input> + Clone {
        [&self.target].into_iter().chain(&self.others)
    }

    /// Whether the host loads the target, and is not linked with it.
    pub fn is_library(&self) -> bool {
        self.target.binary.kind == FileKind::Library
    }
}

fn others(build: &Build) -> Result<Vec<Input>> {
    let prepare = |(index, file): (usize, &std::path::PathBuf)| {
        let is_header = matches!(FileKind::of_text(file), Some(FileKind::Header(_)));
        let name = file.display();
        ensure!(!is_header, "a header cannot be linked; write -include {name}");
        build.prepare(file, &index.to_string()).with_context(|| name.to_string())
    };
    // The linker may pass over one of these, so one that we cannot read is no error.
    let libraries = build.arguments.libraries.iter();
    let libraries = libraries
        .map(|it| Input::prebuilt(Watched::new(it)?, Binary::read(it).unwrap_or_default()));
    build.arguments.files.iter().enumerate().map(prepare).chain(libraries).collect()
}

fn exported<'a>(
    inputs: impl IntoIterator<Item = &'a Input>,
    name: Option<&str>,
) -> Result<Option<String>> {
    let found = inputs.into_iter().find_map(|it| it.binary.symbols.function(name?).transpose());
    Ok(found.transpose()?.map(|symbol| symbol.name.clone()))
}

fn definers<'a>(inputs: &'a [Input], symbol: &str) -> impl Iterator<Item = &'a Input> {
    inputs.iter().filter(move |input| matches!(input.binary.symbols.function(symbol), Ok(Some(_))))
}

/// The function to test, if the target exports it. The linker would prefer another object's
/// definition to an archived one, and an archive's to a weak one.
fn own_function(target: &Input, others: &[Input], symbol: &str) -> Result<Option<String>> {
    let Some(function) = target.binary.symbols.function(symbol)? else {
        return Ok(None);
    };
    let is_rival = |other: &&Input| match other.binary.kind {
        FileKind::Archive => {
            function.is_weak && other.named.file.sha256 != target.named.file.sha256
        }
        kind => kind == FileKind::Object,
    };
    if let Some(rival) = definers(others, &function.name).find(is_rival) {
        bail!(
            "{} defines `{symbol}` too; leave it out, or make it the target",
            rival.named.file.path
        );
    }
    Ok(Some(function.name.clone()))
}

fn lack(target: &Input, others: &[Input], [function, init]: [Option<&str>; 2]) -> anyhow::Error {
    let is_cpp = FileKind::of_text(&target.named.path) == Some(FileKind::Source(Language::Cpp));
    let symbols = &target.binary.symbols;
    let function = function.map(|symbol| match definers(others, symbol).next() {
        Some(other) => format!(
            "it does not define `{symbol}`: the symbol comes from {}; to test that IDCT, make that file the target",
            other.named.file.path
        ),
        None if is_cpp => format!(
            "{}\nIf it is static and overloaded, add its parameters, as in `{symbol}(short*)`; --call reaches any other",
            symbols.missing(symbol)
        ),
        None => symbols.missing(symbol),
    });
    let causes = function.into_iter().chain(init.map(|name| symbols.missing_init(name)));
    anyhow!(causes.collect::<Vec<_>>().join("\nOr "))
}
