//! The files of a build, and the functions among them that the host must call.

use std::path::Path;

use anyhow::{Context, Result, bail};

use super::arguments::LinkItem;
use super::binary::{FileKind, Language};
use super::compile::{Build, Input};
use super::link::{self, Entry, Parts};
use super::wrapper::{self, Wrapped};
use crate::subject::signature::CallingConvention;
use crate::subject::target::CallOptions;

pub const DEFAULT_SYMBOL: &str = "idct";

/// Compiles a target that is not a library, and the files after `--`.
pub fn gather(
    build: &Build,
    path: &Path,
    kind: FileKind,
    options: &CallOptions,
    calling: &CallingConvention,
) -> Result<Parts> {
    let (symbol, init) =
        (options.symbol.as_deref().unwrap_or(DEFAULT_SYMBOL), options.init.as_deref());
    let statement =
        options.statement.as_deref().map(|statement| Wrapped::Statement(statement, calling));
    if statement.is_some() || matches!(kind, FileKind::Header(_)) {
        let function = statement.unwrap_or(Wrapped::Function(symbol));
        let others = others(build)?;
        let named_init = init.and_then(|name| exported(&others, name)).transpose()?;
        let wrapped_init = init.filter(|_| named_init.is_none());
        let target = wrapper::compile(build, path, kind, Some(function), wrapped_init)?;
        let init = named_init.map(Entry::Named).or(wrapped_init.map(|_| Entry::Wrapped));
        let inputs = [target].into_iter().chain(others).collect();
        return Ok(Parts { inputs, function: Some(Entry::Wrapped), init });
    }

    let as_static = |function: Option<&str>, init: Option<&str>| {
        let input = kind
            .is_wrappable(path)
            .then(|| wrapper::compile(build, path, kind, function.map(Wrapped::Function), init));
        // One that is only declared here would be another file's.
        let is_own =
            |input: &Input| function.iter().chain(&init).all(|name| input.symbols.defines(name));
        input?.ok().filter(is_own)
    };
    let target = build.prepare(path, Some(kind), "target");
    // Under -Werror, a static function does not compile until it is used.
    let target = target.or_else(|error| {
        let attempts = [(Some(symbol), None), (Some(symbol), init)];
        attempts.into_iter().find_map(|(function, init)| as_static(function, init)).ok_or(error)
    })?;
    let mut inputs: Vec<_> = [target].into_iter().chain(others(build)?).collect();
    let static_function = Some(symbol).filter(|name| !inputs[0].symbols.exports(name));
    let static_init = init.filter(|name| !inputs.iter().any(|input| input.symbols.exports(name)));
    if static_function.or(static_init).is_some()
        && let Some(target) = as_static(static_function, static_init)
    {
        inputs[0] = target;
        let function = match static_function {
            Some(_) => Entry::Wrapped,
            None => Entry::Named(own_function(build, &inputs, symbol)?),
        };
        let init = match static_init {
            Some(_) => Some(Entry::Wrapped),
            None => init_entry(&inputs, init)?,
        };
        return Ok(Parts { inputs, function: Some(function), init });
    }
    // Where only the init function is missing, that is what to say.
    if static_function.is_some()
        && static_init.is_some()
        && as_static(static_function, None).is_some()
    {
        init_entry(&inputs, init)?;
    }
    let function = Entry::Named(own_function(build, &inputs, symbol)?);
    Ok(Parts { function: Some(function), init: init_entry(&inputs, init)?, inputs })
}

fn others(build: &Build) -> Result<Vec<Input>> {
    let files = build.arguments.link.iter().filter_map(|item| match item {
        LinkItem::File(file) => Some(file),
        LinkItem::Flag(_) => None,
    });
    let prepare = |(index, file): (usize, &std::path::PathBuf)| {
        let kind = FileKind::of(file).ok();
        if matches!(kind, Some(FileKind::Header(_))) {
            bail!("a header cannot be linked; write -include {}", file.display());
        }
        build.prepare(file, kind, &index.to_string()).with_context(|| file.display().to_string())
    };
    files.enumerate().map(prepare).collect()
}

fn exported(inputs: &[Input], name: &str) -> Option<Result<String>> {
    inputs.iter().find_map(|input| input.symbols.function(name).transpose())
}

fn init_entry(inputs: &[Input], name: Option<&str>) -> Result<Option<Entry>> {
    let find =
        |name| exported(inputs, name).unwrap_or_else(|| inputs[0].symbols.init_function(name));
    Ok(name.map(find).transpose()?.map(Entry::Named))
}

/// The function to test, which must be the target's own.
fn own_function(build: &Build, inputs: &[Input], symbol: &str) -> Result<String> {
    let (target, others) = (&inputs[0], &inputs[1..]);
    let defines = |input: &&Input| matches!(input.symbols.function(symbol), Ok(Some(_)));
    if let Some(function) = target.symbols.function(symbol)? {
        // The linker would prefer another object's definition to a weak or an archived one.
        if let Some(other) = others.iter().filter(|input| input.is_object).find(defines) {
            let other = other.named.display();
            bail!("{other} defines `{symbol}` too; leave it out, or make it the target");
        }
        return Ok(function);
    }
    let provider = others.iter().find(defines).map(|input| input.named.display().to_string());
    match provider.or_else(|| link::provider(build, inputs, symbol)) {
        Some(file) => bail!(
            "it does not define `{symbol}`: the symbol comes from {file}; to test that IDCT, make that file the target"
        ),
        None if matches!(FileKind::of(&target.named), Ok(FileKind::Source(Language::Cpp))) => {
            bail!(
                "{}\nIf it is static and overloaded, add its parameters, as in `{symbol}(short*)`; --call reaches any other",
                target.symbols.missing(symbol)
            )
        }
        None => Err(target.symbols.missing(symbol)),
    }
}
