//! A target's code, compiled once, for which any number of hosts can be started.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Error, Result, bail, ensure};

use super::binary::{Binary, FileKind};
use super::compile::{Build, WRITE_FAILURE};
use super::inputs::{DEFAULT_SYMBOL, Inputs};
use super::run_with::{self, RemoteFolder};
use super::{link, wrapper};
use crate::subject::host::{Host, NOT_FOUND, itself};
use crate::subject::target::CallOptions;
use crate::subject::watched::Watched;
use crate::subject::{Backend, CallingConvention, Identity, Opened, Source, Started, Subject};
use crate::sys::cleanup::Temporary;
use crate::sys::os;

pub struct Plugin {
    pub build: Build,
    pub inputs: Inputs,
    pub options: CallOptions,
    /// Each is linked when it is first needed. They differ in the bit depth of libjpeg's adapter.
    programs: Mutex<HashMap<Option<u8>, Linked>>,
}

/// A program, or why there is none.
type Linked = Result<Arc<Program>, String>;

/// The files of a host, where it runs.
struct Program {
    /// None if the runner itself is the host.
    path: Option<PathBuf>,
    /// What it must load.
    library: Option<PathBuf>,
    folder: Temporary,
    remote: Option<RemoteFolder>,
}

impl Plugin {
    pub fn open(path: &Path, options: CallOptions) -> Opened {
        check_is_a_file(path)?;
        let build = Build::new(path, &options)?;
        let inputs = Inputs::gather(&build, path, &options)?;
        if inputs.is_library() && options.run_with.is_none() {
            check_none_is_shadowed(&inputs.target.binary)?;
        }
        let plugin = Self { build, inputs, options, programs: Mutex::default() };
        plugin.program(&plugin.options.calling)?;
        let identity = plugin.identity();
        Ok((Arc::new(plugin), identity))
    }

    /// Whether it is x86-64 code that runs on this machine, and so can run under qemu-x86_64.
    pub fn is_local_x86_64(&self) -> bool {
        cfg!(target_arch = "x86_64") && self.options.run_with.is_none()
    }

    /// Whether it is x86-64 code whose own files ask what CPU they run on.
    pub fn asks_about_cpu(&self) -> bool {
        self.inputs.all().any(|input| input.binary.asks_about_cpu)
    }

    fn identity(&self) -> Identity {
        let Self { inputs, options, .. } = self;
        let symbol = options.symbol.clone().unwrap_or(DEFAULT_SYMBOL.into());
        let call = CallOptions {
            symbol: inputs.function.clone().or(options.statement.is_none().then_some(symbol)),
            init: inputs.init.clone().or(options.init.clone()),
            ..options.clone()
        };
        let mut files: Vec<_> = inputs.all().map(|input| &input.named).collect();
        for part in inputs.all().flat_map(|input| &input.parts) {
            let real = part.path.canonicalize().ok();
            files
                .extend(files.iter().all(|it| it.path.canonicalize().ok() != real).then_some(part));
        }
        Identity {
            kind: FileKind::of_text(&files[0].path).unwrap_or(inputs.target.binary.kind).name(),
            files: files.iter().map(|watched| watched.file.clone()).collect(),
            is_ambiguous: false,
            compiler: inputs.all().find_map(|input| input.compiler.clone()),
            statement_warning: wrapper::statement_warning(&inputs.target),
            call,
        }
    }

    /// The shared libraries that each host loads anew.
    fn libraries(&self) -> impl Iterator<Item = &Watched> {
        let inputs = self.inputs.all().filter(|input| input.binary.kind == FileKind::Library);
        inputs.map(|input| &input.named)
    }

    /// Where the program must look for shared libraries.
    pub fn library_folders(&self) -> Vec<PathBuf> {
        let files = self.libraries().filter_map(|library| std::path::absolute(&library.path).ok());
        let folders = files.filter_map(|file| file.parent().map(PathBuf::from));
        self.build.arguments.library_folders.iter().cloned().chain(folders).collect()
    }

    /// A fresh process with the plugin loaded and initialised.
    pub fn host(&self, Subject { calling, target, .. }: &Subject) -> Result<Host> {
        let mut host = self.launch(&*self.program(calling)?, &target.emulator)?;
        host.timeout = target.options.timeout;
        Ok(host)
    }

    fn program(&self, calling: &CallingConvention) -> Result<Arc<Program>> {
        let bits = (calling.signature.libjpeg_method != 0).then_some(calling.depth.bits());
        let link = || self.link(bits).map(Arc::new).map_err(|error| format!("{error:#}"));
        let mut programs = self.programs.lock().unwrap_or_else(PoisonError::into_inner);
        programs.entry(bits).or_insert_with(link).clone().map_err(Error::msg)
    }

    fn link(&self, libjpeg_bits: Option<u8>) -> Result<Program> {
        let inputs = &self.inputs;
        let folder = Temporary::folder().context(WRITE_FAILURE)?;
        let is_linked =
            !inputs.is_library() || self.options.run_with.is_some() || libjpeg_bits.is_some();
        let path =
            is_linked.then(|| link::host_program(self, &folder.path, libjpeg_bits)).transpose()?;
        let mut files = inputs.all().flat_map(|it| it.parts.iter().chain([&it.named]));
        files.try_for_each(Watched::check_digest)?;
        // A loader would search its own folders for a bare name.
        let library = inputs.is_library().then(|| std::path::absolute(&inputs.target.named.path));
        let mut program = Program { path, library: library.transpose()?, folder, remote: None };
        // A plugin that cannot load has no verdict, so find that out before any test.
        let Err(error) = self.launch(&program, &[]) else { return Ok(program) };
        // A remote shell that cannot find the host gets a copy of it.
        let is_not_found = error.chain().any(|cause| cause.to_string() == NOT_FOUND);
        let shell = self.options.run_with.as_ref().filter(|_| is_not_found);
        let remote = shell.and_then(|it| RemoteFolder::create(it, &program.folder.path).ok());
        let remote = program.remote.insert(remote.ok_or(error)?);
        for file in program.path.iter_mut().chain(&mut program.library) {
            *file = remote.send(file)?;
        }
        self.launch(&program, &[]).map(|_| program)
    }

    /// `prefix` is a command to start it under, or nothing.
    fn launch(&self, program: &Program, prefix: &[&str]) -> Result<Host> {
        let path = match (&program.path, prefix) {
            (Some(path), _) => path.clone(),
            (None, []) => os::own_program()?,
            // An emulator would take `/proc/self/exe` for its own program.
            (None, _) => std::env::current_exe()?,
        };
        let mut host = if let Some(command) = &self.options.run_with {
            Host::remote(&mut run_with::command(command, path), self.options.timeout).context(
                "cannot start the host; check --run-with, and that CC builds for what it runs",
            )?
        } else {
            let words: Vec<_> = prefix.iter().map(PathBuf::from).chain([path]).collect();
            let mut command = Command::new(&words[0]);
            command.args(&words[1..]).args(program.path.is_none().then_some(itself::ARGUMENT));
            os::find_libraries_in(&self.library_folders(), &mut command);
            Host::local(&mut command, self.options.timeout)?
        };
        let names = program.library.as_ref().map(|library| {
            let [function, init] =
                [&self.inputs.function, &self.inputs.init].map(|it| it.as_deref().unwrap_or(""));
            [library.as_os_str().as_encoded_bytes(), function.as_bytes(), init.as_bytes(), b""]
                .join(&0)
        });
        host.prepare(names.unwrap_or_default(), &self.libraries().cloned().collect())?;
        Ok(host)
    }
}

impl Backend for Plugin {
    fn start<'a>(&'a self, subject: &Subject, _: &'a dyn Source) -> Started<'a> {
        Ok(Box::new(self.host(subject)?))
    }
}

fn check_is_a_file(path: &Path) -> Result<()> {
    if !path.try_exists().context("cannot read it")? {
        let is_ours = idct_core::Algorithm::every().any(|it| path == Path::new(it.name()));
        ensure!(!is_ours, "no such file; for ours, write builtin:{}", path.display());
        bail!("no such file; check the path, or build it first");
    }
    ensure!(
        !path.is_dir(),
        "it is a folder; name a file in it, or write recorded:DIR for a recording"
    );
    ensure!(path.is_file(), "it is not a regular file; save it to one");
    ensure!(
        path.extension().is_none_or(|ending| ending != "rs"),
        "the runner does not compile Rust; build a cdylib that exports the function, and name that library, as docs/recipes.md shows"
    );
    Ok(())
}

fn check_none_is_shadowed(library: &Binary) -> Result<()> {
    let files = os::overriding_files().context("cannot list the libraries that are loaded")?;
    for loaded in files.iter().filter_map(|file| Binary::read(file).ok()) {
        let theirs: HashSet<_> = loaded.symbols.exported().map(|symbol| &symbol.name).collect();
        let mut own = library.symbols.exported().filter(|it| !it.is_weak).map(|it| &it.name);
        if let Some(name) = own.find(|name| !name.starts_with('_') && theirs.contains(name)) {
            bail!(
                "with a sanitizer preloaded, the system's `{name}` would replace its own; test its source or its objects instead"
            );
        }
    }
    Ok(())
}
