//! Reaches what a linker cannot, by compiling a few lines together with the target: a `static`
//! function, one in a header, or the statement of `--call`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::binary::{FileKind, Language};
use super::compile::{Build, Input, WRITE_FAILURE, as_argument};
use crate::subject::host::protocol::PARAMETERS;
use crate::subject::target::CallOptions;

/// Our lines are a system header, so that the user's warnings apply to the user's code alone.
const PREAMBLE: &str = "#pragma GCC system_header\n#include <stddef.h>\n#include <stdint.h>\n";

/// Slips in a statement that C lets pass. They are no errors, since pixels are often passed as bytes.
const STATEMENT_WARNINGS: &str = "#ifndef __cplusplus\n\
    #pragma GCC diagnostic warning \"-Wincompatible-pointer-types\"\n\
    #pragma GCC diagnostic warning \"-Wint-conversion\"\n\
    #endif\n\
    #pragma GCC diagnostic warning \"-Wunused-value\"\n";

/// The compiler drops this if the statement does not use it.
const LAST: &str = "int last = 0, idct_host_i;\n\
    for (idct_host_i = 0; idct_host_i < 64; idct_host_i++)\n\
    if (block[idct_host_i] && (int)idct_host_zigzag[idct_host_i] > last)\n\
    last = (int)idct_host_zigzag[idct_host_i];\n";

/// What the compiler calls the statement's file.
const STATEMENT_FILE: &str = "--call";

/// The target, with the pointers that `host/entry.c` looks for. A statement stands for `function`.
pub fn compile(
    build: &Build,
    path: &Path,
    options: &CallOptions,
    mut function: Option<&str>,
    init: Option<&str>,
) -> Result<Input> {
    let (mut opening, mut statement) = (String::new(), String::new());
    let mut failure = "it does not compile, or lacks the function; name that with --symbol or use --call, and give flags after --".into();
    if let Some(text) = &options.statement {
        let declaration = options.calling.declaration();
        let (mut parameters, mut names): (Vec<_>, Vec<_>) =
            declaration.into_iter().map(|(kind, name)| (kind + name, name)).unzip();
        parameters.extend((parameters.len()..PARAMETERS).map(|it| format!("void *idct_host_{it}")));
        let last = if options.calling.signature.is_forward { "" } else { LAST };
        names.extend((!last.is_empty()).then_some("last"));
        // The inner braces let a statement have a `last` of its own.
        opening = format!(
            "{STATEMENT_WARNINGS}static void idct_host_call({}, const uint32_t *idct_host_zigzag)\n{{\n{last}{{\n",
            parameters.join(", ")
        );
        statement = format!("#line 1 \"{STATEMENT_FILE}\"\n{text}\n;}}}}\n");
        function = Some("idct_host_call");
        failure = format!(
            "it does not compile with --call, which may use {} under --signature {}; flags go after --",
            names.join(", "),
            options.calling.signature.name
        );
    }
    let closing = pointer("idct_host_target", function)? + &pointer("idct_host_init", init)?;
    let write = |name: &str, text: String| {
        let file = build.objects.join(name);
        fs::write(&file, text).context(WRITE_FAILURE).map(|()| file)
    };
    write("opening.h", format!("{PREAMBLE}{opening}"))?;
    write("closing.h", format!("{PREAMBLE}{closing}"))?;
    let text = format!("#include \"opening.h\"\n{statement}#include \"closing.h\"\n");
    let kind = FileKind::of_text(path);
    let compile_as = |language: Language| {
        let main =
            write(if language == Language::Cpp { "target.cc" } else { "target.c" }, text.clone())?;
        // A header may count on these, and C++ may include them first within a namespace. Only a
        // C source has to come before them, for its feature macros.
        let first = match kind {
            Some(FileKind::Source(Language::C)) => "-include",
            _ => "-Wno-unused -include stddef.h -include stdint.h -include",
        };
        let source: Vec<_> =
            first.split(' ').map(PathBuf::from).chain([as_argument(path), main]).collect();
        build.compile(path, language, &source, "target", &failure)
    };
    match kind {
        Some(FileKind::Source(Language::C)) => compile_as(Language::C),
        // C++ is often kept in a `.h`.
        Some(FileKind::Header(Language::C)) => {
            compile_as(Language::C).or_else(|error| compile_as(Language::Cpp).map_err(|_| error))
        }
        _ => compile_as(Language::Cpp),
    }
}

/// The compiler's first warning about the statement.
pub fn statement_warning(input: &Input) -> Option<String> {
    let mut about_it = input.messages.lines().filter(|line| line.starts_with(STATEMENT_FILE));
    about_it.find_map(|line| Some(line.split_once(" [-W")?.0.splitn(3, ": ").nth(2)?.into()))
}

fn pointer(pointer: &str, function: Option<&str>) -> Result<String> {
    let Some(function) = function else {
        return Ok(String::new());
    };
    let is_name = function.chars().all(|c| c.is_alphanumeric() || "_:<>, (*&[])".contains(c));
    ensure!(is_name, "`{function}` is not a plain name; call it with --call");
    let function = match function.split_once('(') {
        Some((name, parameters)) => format!("static_cast<void (*)({parameters}>({name})"),
        None => function.into(),
    };
    // Only a function can be dereferenced again and again, so data does not compile.
    Ok(format!(
        "extern void (*const {pointer})(void) __asm__(\"{pointer}\");\n\
         void (*const {pointer})(void) = (void (*)(void))&****{function};\n"
    ))
}
