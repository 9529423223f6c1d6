//! Reaches what a linker cannot, by compiling a few lines together with the target: a `static`
//! function, one in a header, or the statement of `--call`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::binary::{FileKind, Language};
use super::compile::{Build, Input, WRITE_FAILURE, as_argument};
use crate::subject::signature::CallingConvention;

/// Our lines are a system header, so that the user's warnings apply to the user's code alone.
const PREAMBLE: &str = "#pragma GCC system_header\n#include <stddef.h>\n#include <stdint.h>\n";

/// Slips in a statement that C lets pass. They are no errors, since pixels are often passed as bytes.
const DOUBTS: &str = "#ifndef __cplusplus\n\
    #pragma GCC diagnostic warning \"-Wincompatible-pointer-types\"\n\
    #pragma GCC diagnostic warning \"-Wint-conversion\"\n\
    #endif\n\
    #pragma GCC diagnostic warning \"-Wunused-value\"\n";

/// What the compiler calls the statement's file.
const STATEMENT_FILE: &str = "--call";

#[derive(Clone, Copy)]
pub enum Wrapped<'a> {
    Function(&'a str),
    Statement(&'a str, &'a CallingConvention),
}

/// The target, with the pointers that `host/entry.c` looks for.
pub fn compile(
    build: &Build,
    path: &Path,
    kind: FileKind,
    function: Option<Wrapped>,
    init: Option<&str>,
) -> Result<Input> {
    let (mut opening, mut statement, mut closing) = (String::new(), String::new(), String::new());
    match function {
        Some(Wrapped::Statement(text, calling)) => {
            let parameters = calling.declaration().into_iter().map(|(kind, name)| kind + name);
            let parameters = parameters.collect::<Vec<_>>().join(", ");
            opening = format!("{DOUBTS}static void idct_host_call({parameters})\n{{\n");
            statement = format!("#line 1 \"{STATEMENT_FILE}\"\n{text}\n;}}\n");
            closing = pointer("idct_host_target", "idct_host_call")?;
        }
        Some(Wrapped::Function(name)) => closing = pointer("idct_host_target", name)?,
        None => {}
    }
    closing += &init.map(|name| pointer("idct_host_init", name)).transpose()?.unwrap_or_default();
    for (name, text) in [("opening.h", opening), ("closing.h", closing)] {
        fs::write(build.folder.join(name), format!("{PREAMBLE}{text}")).context(WRITE_FAILURE)?;
    }
    let text = format!("#include \"opening.h\"\n{statement}#include \"closing.h\"\n");

    let failure = match function {
        Some(Wrapped::Statement(_, calling)) => {
            let names: Vec<_> = calling.declaration().iter().map(|(_, name)| *name).collect();
            format!(
                "it does not compile with --call, which may use {} under --signature {}; flags go after --",
                names.join(", "),
                calling.signature.name
            )
        }
        _ => "it does not compile, or lacks the function; name that with --symbol or use --call, and give flags after --".into(),
    };
    let attempt = |language: Language| {
        let main =
            build.folder.join(if language == Language::Cpp { "wrapper.cc" } else { "wrapper.c" });
        fs::write(&main, &text).context(WRITE_FAILURE)?;
        // A header may count on these, while a source may have to come before them.
        let before: &[&str] = match kind {
            FileKind::Header(_) => &[
                "-Wno-unused",
                "-Wno-unused-function",
                "-include",
                "stddef.h",
                "-include",
                "stdint.h",
            ],
            _ => &["-Wno-unused-function"],
        };
        let source = before.iter().chain(&["-include"]).map(PathBuf::from);
        let source: Vec<_> = source.chain([as_argument(path), main]).collect();
        build.compile(path, language, &source, "wrapped", &failure)
    };
    match kind {
        FileKind::Header(Language::C) => attempt(Language::C).or_else(|error| {
            // C++ is often kept in a `.h`.
            attempt(Language::Cpp).map_err(|_| error)
        }),
        FileKind::Header(language) | FileKind::Source(language) => attempt(language),
        _ => unreachable!("only text can be wrapped"),
    }
}

/// The compiler's first warning about the statement.
pub fn statement_warning(input: &Input) -> Option<String> {
    let about_it = input.messages.lines().filter(|line| line.starts_with(STATEMENT_FILE));
    about_it
        .filter_map(|line| line.split_once(" [-W")?.0.splitn(3, ": ").nth(2))
        .map(String::from)
        .next()
}

fn pointer(pointer: &str, function: &str) -> Result<String> {
    let is_name = function.chars().all(|c| c.is_alphanumeric() || "_:<>, (*&[])".contains(c));
    ensure!(is_name, "`{function}` is not a plain name; call it with --call");
    let function = match function.split_at(function.find('(').unwrap_or(function.len())) {
        (name, "") => name.into(),
        (name, parameters) => format!("static_cast<void (*){parameters}>({name})"),
    };
    // Only a function can be dereferenced again and again, so data does not compile.
    Ok(format!(
        "extern void (*const {pointer})(void) __asm__(\"{pointer}\");\n\
         void (*const {pointer})(void) = (void (*)(void))&****{function};\n"
    ))
}
