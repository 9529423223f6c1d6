//! Links the host with a target's objects, or alone if it is to load a library.
//!
//! A program, not a shared library: vendors' objects are often not position-independent.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::arguments::{LinkItem, is_shared_library};
use super::binary::Language;
use super::compile::{Build, Input, WRITE_FAILURE};
use super::platform::{Platform, System};
use super::symbols::Symbols;
use super::toolchain::Compiler;
use crate::subject::signature::CallingConvention;

const HOST_OBJECT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/host.o"));

macro_rules! host_sources {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../../host/", $name)))),*] };
}

const HOST_SOURCES: &[(&str, &str)] = host_sources!(
    "calls.h",
    "entry.c",
    "host.c",
    "host.h",
    "libjpeg.c",
    "linux_system.h",
    "posix_system.h",
    "protocol.h",
    "race.h",
    "registers.h",
    "relay.h",
    "timing.h",
    "unix_system.h",
    "windows_system.h"
);

/// With the flags that they undo, a compiler links in code that changes the floating-point
/// controls at start-up. That would be our doing, not the target's.
const UNDOING_FAST_MATH: [&str; 3] = ["-O2", "-fno-fast-math", "-fno-unsafe-math-optimizations"];
const SETTING_FLOAT_CONTROLS: [&str; 4] = ["-mpc32", "-mpc64", "-mpc80", "-mdaz-ftz"];

/// `host/libjpeg.c` uses these if they are there, and an archive gives only what is asked for.
const LIBJPEG_DECODER: [&str; 4] =
    ["jpeg_std_error", "jpeg_CreateDecompress", "jpeg_read_header", "jpeg_start_decompress"];

/// How the host reaches a function.
pub enum Entry {
    /// By the linker's name for it.
    Named(String),
    /// Through a pointer that the wrapper defines.
    Wrapped,
}

/// What is linked with the host. For a library it is nothing.
#[derive(Default)]
pub struct Parts {
    /// The target comes first.
    pub inputs: Vec<Input>,
    pub function: Option<Entry>,
    pub init: Option<Entry>,
}

impl Entry {
    pub fn name(&self) -> Option<&str> {
        if let Self::Named(name) = self { Some(name) } else { None }
    }
}

/// Builds the program. `platform` is the target's.
pub fn host_program(
    build: &Build,
    parts: &Parts,
    platform: Option<Platform>,
    calling: &CallingConvention,
) -> Result<PathBuf> {
    let entries = [parts.function.as_ref(), parts.init.as_ref()];
    let adapted = Some(calling).filter(|calling| calling.signature.libjpeg_method != 0);
    let link = |wanted| link(build, &parts.inputs, entries, platform, adapted, wanted);
    let with_decoder = adapted.filter(|_| !parts.inputs.is_empty()).map(|_| link(&LIBJPEG_DECODER));
    let (program, providers) = with_decoder.and_then(Result::ok).map_or_else(|| link(&[]), Ok)?;
    // An archive's member that is linked for another reason can replace a weak definition.
    let is_rival = |file: &&String| {
        let is_ours = file.starts_with(&*parts.inputs[0].linked.to_string_lossy())
            || Path::new(file).starts_with(build.folder);
        !is_ours && !is_shared_library(file)
    };
    match (providers.iter().skip(1).find(is_rival), entries[0].and_then(Entry::name)) {
        (Some(rival), Some(name)) => {
            bail!("{rival} defines `{name}` too; leave it out, or make it the target")
        }
        _ => Ok(program),
    }
}

/// The file in which the linker finds `symbol`.
pub fn provider(build: &Build, inputs: &[Input], symbol: &str) -> Option<String> {
    let entries = [Some(&Entry::Named(symbol.into())), None];
    link(build, inputs, entries, None, None, &[]).ok()?.1.into_iter().next()
}

/// Returns the program, and each file in which the linker found a named function.
fn link(
    build: &Build,
    inputs: &[Input],
    entries: [Option<&Entry>; 2],
    platform: Option<Platform>,
    adapted: Option<&CallingConvention>,
    wanted: &[&str],
) -> Result<(PathBuf, Vec<String>)> {
    let (folder, arguments) = (build.folder, &build.arguments);
    let (objects, host_platform) = host_objects(build, entries, adapted, |built_for| {
        let is_source = inputs.first().is_some_and(|target| target.compiler.is_some());
        platform.map_or(Ok(()), |platform| platform.check_compiler(built_for, is_source))
    })?;
    let needs_cpp = inputs.iter().any(|input| input.symbols.needs_cpp);
    let linker = Compiler::find(if needs_cpp { Language::Cpp } else { Language::C }, folder)?
        .without(&SETTING_FLOAT_CONTROLS);

    let mut words: Vec<OsString> = match inputs {
        [] => linker.machine_flags(&arguments.compile).into_iter().map(Into::into).collect(),
        _ => linker.flags.iter().map(Into::into).collect(),
    };
    // The program starts in our code, even if the target has a `main`. Dropping what is unused lets
    // a file refer to parts of a codec that are not here.
    let system = host_platform.system;
    if system == System::Mac {
        words.extend(["-Wl,-e,___wrap_main", "-Wl,-dead_strip"].map(Into::into));
    } else {
        words.extend(["-Wl,--wrap=main", "-Wl,--gc-sections"].map(Into::into));
        let traced = entries[0].and_then(Entry::name);
        words.extend(traced.map(|name| format!("-Wl,--trace-symbol={name}").into()));
    }
    words.extend(["-x", "none"].map(Into::into));
    words.extend(objects.into_iter().map(Into::into));
    if let [target, others @ ..] = inputs {
        let mut others = others.iter().map(|input| OsString::from(&input.linked));
        words.push((&target.linked).into());
        words.extend(arguments.link.iter().filter_map(|item| match item {
            LinkItem::Flag(flag) => Some(flag.into()),
            LinkItem::File(_) => others.next(),
        }));
    }
    words.retain(|word| {
        !SETTING_FLOAT_CONTROLS.iter().chain(&["-shared", "-c"]).any(|flag| word == flag)
    });

    let mut command = linker.command();
    command.env("LC_ALL", "C").args(words).args(UNDOING_FAST_MATH);
    let wanted = wanted.iter().filter(|_| system == System::Linux);
    command.args(wanted.map(|name| format!("-Wl,-u,{name}")));
    let program = folder.join(if system == System::Windows { "host.exe" } else { "host" });
    for folder in arguments.library_folders.iter().filter(|_| system != System::Windows) {
        command.args(["-Xlinker", "-rpath", "-Xlinker"]).arg(folder);
    }
    command.args::<&[&str], _>(match system {
        // A library may count on its program for libm.
        System::Linux => &["-no-pie", "-Wl,--no-as-needed", "-lm", "-ldl", "-pthread"],
        // Elsewhere, the compiler's own DLLs are on no path.
        System::Windows if build.runs_elsewhere => &["-static"],
        System::Windows | System::Mac => &[],
    });
    command.arg("-o").arg(&program);
    let failure = "it does not link; give the sources and libraries that it needs after --";
    let output = linker.run(command, failure)?;
    let definitions = output.lines().filter_map(|line| {
        line.split_once(": definition of").or(line.split_once(": shared definition of"))
    });
    let files = definitions.filter_map(|(before, _)| before.rsplit(": ").next().map(String::from));
    Ok((program, files.collect()))
}

/// Our own part of the program, and what it was built for, which `check` sees early.
fn host_objects(
    build: &Build,
    entries: [Option<&Entry>; 2],
    adapted: Option<&CallingConvention>,
    check: impl Fn(Platform) -> Result<()>,
) -> Result<(Vec<PathBuf>, Platform)> {
    let (folder, flags) = (build.folder.join("ours"), &build.arguments.compile);
    fs::create_dir_all(&folder).context(WRITE_FAILURE)?;
    for (name, text) in HOST_SOURCES {
        fs::write(folder.join(name), text).context(WRITE_FAILURE)?;
    }
    let compiler = Compiler::find(Language::C, build.folder)?;
    let compile = |name: &str, flags: &[&String], failure: &str| {
        let (source, mut command) = (folder.join(name), compiler.command());
        let object = source.with_extension("o");
        command.args(flags).args(["-O2", "-fPIC", "-fno-lto", "-w", "-x", "c", "-std=gnu11", "-c"]);
        command.arg(source).arg("-o").arg(&object);
        compiler.run(command, failure).map(|_| object)
    };

    let mut macros: Vec<_> = adapted.map(|_| "-DADAPTED".to_string()).into_iter().collect();
    for (entry, [named, wrapped]) in
        entries.iter().zip([["TARGET", "WRAPPED"], ["INIT", "WRAPPED_INIT"]])
    {
        macros.extend(entry.map(|entry| match entry {
            Entry::Named(name) => format!("-D{named}={name:?}"),
            Entry::Wrapped => format!("-D{wrapped}"),
        }));
    }
    let machine = compiler.machine_flags(flags);
    let with_macros = [machine.clone(), macros.iter().collect()].concat();
    let entry = compile("entry.c", &with_macros, "the host's entry point does not compile")?;
    let built_for = Symbols::read(&entry)?.platform.context("the compiler made no object")?;
    check(built_for)?;

    // On Windows, an object from another compiler may need another C library.
    let host = match build.runs_elsewhere || built_for.system == System::Windows {
        true => compile(
            "host.c",
            &machine,
            "the host does not compile; it needs Linux, Windows or macOS",
        )?,
        false => {
            let object = folder.join("host.o");
            fs::write(&object, HOST_OBJECT).context(WRITE_FAILURE)?;
            object
        }
    };
    let mut objects = vec![entry, host];
    if let Some(calling) = adapted {
        let depth = format!("-DDEPTH={}", calling.depth.bits());
        let flags: Vec<_> = compiler.flags.iter().chain(flags).chain([&depth]).collect();
        let failure = "a libjpeg signature needs the library's own jpeglib.h; install it, or give -I FOLDER after --";
        objects.push(compile("libjpeg.c", &flags, failure)?);
    }
    Ok((objects, built_for))
}
