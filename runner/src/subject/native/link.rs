//! Links the host with a target's objects, or alone if it is to load a library.
//!
//! A program, not a shared library: vendors' objects are often not position-independent.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use include_dir::{Dir, include_dir};

use super::HOST_OBJECT;
use super::arguments::starts_with_any;
use super::binary::{Binary, FileKind, Language};
use super::compile::WRITE_FAILURE;
use super::platform::System;
use super::plugin::Plugin;
use super::toolchain::Compiler;

static HOST_SOURCES: Dir = include_dir!("$CARGO_MANIFEST_DIR/host");

/// With the flags that they undo, a compiler links in code that changes the floating-point
/// controls at start-up. That would be our doing, not the target's.
const UNDOING_FAST_MATH: [&str; 3] = ["-O2", "-fno-fast-math", "-fno-unsafe-math-optimizations"];
const SETTING_FLOAT_CONTROLS: [&str; 4] = ["-mpc32", "-mpc64", "-mpc80", "-mdaz-ftz"];

/// `host/libjpeg.c` uses these if they are there, and an archive gives only what is asked for.
const LIBJPEG_DECODER: [&str; 4] =
    ["jpeg_std_error", "jpeg_CreateDecompress", "jpeg_read_header", "jpeg_start_decompress"];

/// Builds the program in `folder`, with the adapter for libjpeg's methods if that has a bit depth.
pub fn host_program(plugin: &Plugin, folder: &Path, libjpeg_bits: Option<u8>) -> Result<PathBuf> {
    let Plugin { build, inputs, .. } = plugin;
    let (objects, system) = host_objects(plugin, folder, libjpeg_bits)?;
    let linked = || inputs.all().filter(|_| !inputs.is_library());
    let is_cpp =
        |name: &String| starts_with_any(name, &["_Z", "__gxx_", "__cxa_guard", "__cxa_pure"]);
    let mut named = linked().take(1 + build.arguments.files.len());
    let needs_cpp = named.any(|input| input.binary.symbols.undefined.iter().any(is_cpp));
    let language = if needs_cpp { Language::Cpp } else { Language::C };
    let mut linker = Compiler::find(language, folder, &[])?;
    let mut arguments = build.arguments.link.clone();
    if inputs.is_library() {
        linker.flags = build.compiler(language)?.machine_flags();
        arguments = Vec::new();
    }
    for words in [&mut linker.program, &mut linker.flags, &mut arguments] {
        words.retain(|word| !SETTING_FLOAT_CONTROLS.contains(&word.as_str()));
    }
    linker.flags.retain(|flag| flag != "-shared" && flag != "-c");

    let mut command = linker.command(&linker.flags);
    // The program starts in our code, even if the target has a `main`. Dropping what is unused lets
    // a file refer to parts of a codec that are not here.
    if system == System::Mac {
        command.args(["-Wl,-e,___wrap_main", "-Wl,-dead_strip"]);
    } else {
        command.args(["-Wl,--wrap=main", "-Wl,--gc-sections"]);
        command.args(inputs.function.iter().map(|name| format!("-Wl,--trace-symbol={name}")));
    }
    command.env("LC_ALL", "C").args(["-x", "none"]).args(objects);
    command.args(linked().take(1).map(|target| &target.linked));
    for word in arguments.iter().map(Path::new) {
        let input = inputs.others.iter().find(|input| input.named.path == word);
        command.arg(input.map_or(word, |input| &input.linked));
    }
    command.args(UNDOING_FAST_MATH);
    command.args(linked().any(|input| input.binary.lto_flag == Some("-flto")).then_some("-flto"));
    for folder in plugin.library_folders().iter().filter(|_| system != System::Windows) {
        command.args(["-Xlinker", "-rpath", "-Xlinker"]).arg(folder);
    }
    let mut failure =
        "it does not link; give the sources and libraries that it needs after --".to_string();
    if system == System::Linux {
        // A library may count on its program for libm.
        command.args(["-no-pie", "-Wl,--no-as-needed", "-lm", "-ldl", "-pthread"]);
    } else if system == System::Windows {
        // Elsewhere, the compiler's own DLLs are on no path.
        command.args(plugin.options.run_with.is_some().then_some("-static"));
        failure +=
            ". MinGW's linker wants even what unused code refers to, unless you give -flto there";
    }
    let program = folder.join(if system == System::Windows { "host.exe" } else { "host" });
    let trace = linker.run(command.arg("-o").arg(&program), &failure)?;
    check_no_rival(plugin, &trace).map(|()| program)
}

/// The linker also reads files that we do not know of, and names each that defines the function.
/// A member of an archive that is linked for another reason can replace a weak definition.
fn check_no_rival(Plugin { inputs, .. }: &Plugin, trace: &str) -> Result<()> {
    let definitions = trace.lines().filter_map(|line| line.split_once(": definition of "));
    for (definer, name) in definitions.filter(|_| !inputs.is_library()) {
        let definer = definer.rsplit(": ").next().unwrap_or(definer);
        // It writes `FILE` or `ARCHIVE(MEMBER)`. Anything else is a step on the way from `-flto`.
        let paths = definer.rmatch_indices('(').map(|(at, _)| &definer[..at]).chain([definer]);
        let Some(file) = paths.map(Path::new).find(|file| file.is_file()) else { continue };
        let mut own = inputs.target.binary.members.iter().chain([&inputs.target.linked]);
        if !own.any(|own| same_file::is_same_file(own, file).unwrap_or(false))
            && Binary::read(file)?.kind != FileKind::Library
        {
            bail!("{definer} defines `{name}` too; leave it out, or make it the target");
        }
    }
    Ok(())
}

/// Our own part of the program, and the system that it was built for.
fn host_objects(
    plugin: &Plugin,
    folder: &Path,
    libjpeg_bits: Option<u8>,
) -> Result<(Vec<PathBuf>, System)> {
    let Plugin { build, inputs, options, .. } = plugin;
    HOST_SOURCES.extract(folder).context(WRITE_FAILURE)?;
    let compiler = build.compiler(Language::C)?;
    let compile = |name: &str, flags: &[String], failure: &str| {
        let source = folder.join(name);
        let mut command = compiler.command(flags);
        let object = source.with_extension("o");
        command.args(["-O2", "-fPIC", "-fno-lto", "-w", "-x", "c", "-std=gnu11", "-c"]);
        compiler.run(command.arg(source).arg("-o").arg(&object), failure).map(|_| object)
    };

    let mut flags = compiler.machine_flags();
    flags.extend(libjpeg_bits.map(|_| "-DADAPTED".into()));
    if !inputs.is_library() {
        let defined =
            |key, name: &Option<String>| name.as_ref().map(|it| format!("-D{key}={it:?}"));
        flags.push(defined("TARGET", &inputs.function).unwrap_or("-DWRAPPED".into()));
        let init = defined("INIT", &inputs.init).unwrap_or("-DWRAPPED_INIT".into());
        flags.extend(options.init.is_some().then_some(init));
    }
    let entry = compile("entry.c", &flags, "the host's entry point does not compile")?;
    let built_for = Binary::read(&entry)?.platform.context("the compiler made no object")?;
    inputs.target.binary.platform.map_or(Ok(()), |platform| platform.check_compiler(built_for))?;

    let mut objects = vec![entry, folder.join("host.o")];
    // On Windows, an object from another compiler may need another C library.
    if options.run_with.is_some() || built_for.system == System::Windows {
        let failure = "the host does not compile; it needs Linux, Windows or macOS";
        compile("host.c", &compiler.machine_flags(), failure)?;
    } else {
        fs::write(&objects[1], HOST_OBJECT).context(WRITE_FAILURE)?;
    }
    if let Some(bits) = libjpeg_bits {
        let has_decoder = u8::from(!inputs.is_library() && links_decoder(plugin, &compiler));
        let macros = vec![format!("-DDEPTH={bits}"), format!("-DLINKS_DECODER={has_decoder}")];
        let failure = "a libjpeg signature needs the library's own jpeglib.h; install it, or give -I FOLDER after --";
        objects.push(compile("libjpeg.c", &[compiler.flags.clone(), macros].concat(), failure)?);
    }
    Ok((objects, built_for.system))
}

fn links_decoder(Plugin { build, inputs, .. }: &Plugin, compiler: &Compiler) -> bool {
    let names = build.arguments.system_libraries.iter();
    let system: Vec<_> =
        names.filter_map(|it| Binary::read(&compiler.system_library(it)?).ok()).collect();
    let binaries = || inputs.all().map(|input| &input.binary).chain(&system);
    let is_there =
        |name: &&str| binaries().flat_map(|it| it.symbols.exported()).any(|it| it.name == *name);
    LIBJPEG_DECODER.iter().all(is_there)
}
