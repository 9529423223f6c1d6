//! A target's code, built once, for which any number of hosts can be started.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::arguments::{Arguments, is_shared_library};
use super::binary::FileKind;
use super::compile::Build;
use super::inputs::{self, DEFAULT_SYMBOL};
use super::link::{self, Entry, Parts};
use super::rebuild;
use super::run_with::RunWith;
use super::symbols::Symbols;
use super::wrapper;
use crate::subject::Identity;
use crate::subject::host::{ForeignSymbol, Host, NotFound, itself};
use crate::subject::signature::CallingConvention;
use crate::subject::target::CallOptions;
use crate::subject::watched::Watched;
use crate::sys::cleanup::Temporary;
use crate::sys::os;

pub struct Plugin {
    /// None if the runner itself is the host.
    program: Option<PathBuf>,
    /// Where the program's shared libraries are.
    library_folders: Vec<PathBuf>,
    library: Option<Library>,
    /// The shared libraries that each host loads anew.
    watched: Arc<[Watched]>,
    pub run_with: Option<RunWith>,
    pub asks_about_cpu: bool,
    timeout: Duration,
    folder: Temporary,
}

/// What a host must load.
struct Library {
    path: PathBuf,
    function: String,
    init: Option<String>,
}

impl Plugin {
    pub fn open(
        path: &Path,
        options: &CallOptions,
        calling: &CallingConvention,
    ) -> Result<(Self, Identity)> {
        let kind = FileKind::of(path)?;
        ensure!(
            options.statement.is_none() || kind.is_wrappable(path),
            "--call is compiled together with a source or a header; make the header that declares the function the target, and put this file after --"
        );
        let mut plugin = Self {
            program: None,
            library_folders: Vec::new(),
            library: None,
            asks_about_cpu: false,
            watched: Arc::default(),
            run_with: options.run_with.as_deref().map(RunWith::new),
            timeout: options.timeout,
            folder: Temporary::folder()
                .context("cannot create a folder to build in; check TMPDIR")?,
        };
        let mut identity =
            Identity { kind: kind.name(), call: options.clone(), ..Identity::default() };
        let missing = match kind {
            FileKind::Library => plugin.use_library(path, options, calling, &mut identity)?,
            _ => plugin.build(path, kind, options, calling, &mut identity).map(|()| None)?,
        };
        // A plugin that cannot load has no verdict, so find that out before any test.
        match (plugin.first_host(), missing) {
            (Err(error), Some(_)) if error.is::<ForeignSymbol>() => {
                let symbol = options.symbol.as_deref().unwrap_or(DEFAULT_SYMBOL);
                Err(error.context(format!("it does not define `{symbol}`")))
            }
            (_, Some(missing)) => Err(missing),
            (Err(error), None) => Err(error),
            (Ok(()), None) => Ok((plugin, identity)),
        }
    }

    fn new_build(&self, options: &CallOptions) -> Result<Build<'_>> {
        let runs_elsewhere = self.run_with.is_some();
        let arguments = Arguments::sort(&options.compiler_args, runs_elsewhere)?;
        Ok(Build { folder: self.folder.path(), arguments, runs_elsewhere })
    }

    fn build(
        &mut self,
        path: &Path,
        kind: FileKind,
        options: &CallOptions,
        calling: &CallingConvention,
        identity: &mut Identity,
    ) -> Result<()> {
        let build = self.new_build(options)?;
        let named: Vec<_> = [path.into()].into_iter().chain(build.arguments.files()).collect();
        let shared = named.iter().filter(|file| is_shared_library(&file.to_string_lossy()));
        let watched = shared.map(|file| Watched::new(file)).collect::<Result<_>>()?;
        let ((program, parts), files) = rebuild::until_steady(build.folder, &named, || {
            let parts = inputs::gather(&build, path, kind, options, calling)?;
            let platform = parts.inputs[0].symbols.platform;
            platform
                .filter(|_| !build.runs_elsewhere)
                .map_or(Ok(()), |platform| platform.check_is_ours())?;
            let program = link::host_program(&build, &parts, platform, calling)?;
            let mut files = named.clone();
            for part in parts.inputs.iter().flat_map(|input| &input.parts) {
                if !files.iter().any(|file| file.canonicalize().ok() == part.canonicalize().ok()) {
                    files.push(part.clone());
                }
            }
            Ok(((program, parts), files))
        })?;
        self.library_folders = build.arguments.library_folders;
        self.watched = watched;
        self.asks_about_cpu = parts.inputs.iter().any(|input| input.symbols.asks_about_cpu);
        self.program = Some(program);

        let name = |entry: &Option<Entry>| entry.as_ref().and_then(Entry::name).map(String::from);
        let symbol = options.symbol.as_deref().unwrap_or(DEFAULT_SYMBOL);
        identity.call.symbol =
            name(&parts.function).or(options.statement.is_none().then(|| symbol.into()));
        identity.call.init = name(&parts.init).or(options.init.clone());
        identity.statement_warning = wrapper::statement_warning(&parts.inputs[0]);
        identity.compiler = parts.inputs.into_iter().find_map(|input| input.compiler);
        identity.files = files;
        Ok(())
    }

    /// Returns the error for a function that it lacks, since a host may find a better one.
    fn use_library(
        &mut self,
        path: &Path,
        options: &CallOptions,
        calling: &CallingConvention,
        identity: &mut Identity,
    ) -> Result<Option<anyhow::Error>> {
        let watched = Watched::new(path)?;
        let symbols = Symbols::read(path)?;
        identity.files.push(watched.file.clone());
        self.watched = [watched].into();
        self.asks_about_cpu = symbols.asks_about_cpu;
        if self.run_with.is_none() {
            symbols.platform.map_or(Ok(()), |platform| platform.check_is_ours())?;
            symbols.check_none_is_shadowed()?;
        }
        let symbol = options.symbol.as_deref().unwrap_or(DEFAULT_SYMBOL);
        let function = symbols.function(symbol)?;
        let missing = function.is_none().then(|| symbols.missing(symbol));
        let init = options.init.as_deref().filter(|_| missing.is_none());
        let init = init.map(|name| symbols.init_function(name)).transpose()?;
        (identity.call.symbol, identity.call.init) = (function.clone(), init.clone());
        let function = function.unwrap_or(symbol.into());
        // A loader would search its own folders for a bare name.
        self.library = Some(Library { path: std::path::absolute(path)?, function, init });

        if self.run_with.is_some() || calling.signature.libjpeg_method != 0 {
            let build = self.new_build(options)?;
            let program = link::host_program(&build, &Parts::default(), symbols.platform, calling)?;
            self.program = Some(program);
        }
        Ok(missing)
    }

    /// A remote shell that cannot find the host gets a copy of it.
    fn first_host(&mut self) -> Result<()> {
        let error = match self.host(&[]) {
            Err(error) if error.is::<NotFound>() => error,
            result => return result.map(drop),
        };
        let (Some(run_with), Some(program)) = (&mut self.run_with, &mut self.program) else {
            return Err(error);
        };
        let name = Path::new(self.folder.path().file_name().unwrap_or_default());
        *program = run_with.send(program, name).map_err(|_| error)?;
        if let Some(library) = &mut self.library {
            library.path = run_with.send(&library.path, name)?;
        }
        self.host(&[]).map(drop)
    }

    pub fn host(&self, prefix: &[String]) -> Result<Host> {
        let command = |program: &Path| {
            let mut words = prefix.iter().map(Path::new).chain([program]);
            let mut command = Command::new(words.next().unwrap_or(program));
            command.args(words);
            command
        };
        let mut host = match (&self.run_with, &self.program) {
            (Some(run_with), Some(program)) => {
                Host::remote(run_with.running(program), self.timeout).context(
                    "cannot start the host; check --run-with, and that CC builds for what it runs",
                )?
            }
            (_, Some(program)) => {
                let mut command = command(program);
                os::find_libraries_in(&self.library_folders, &mut command);
                Host::local(command, self.timeout)?
            }
            (_, None) => {
                // An emulator would take `/proc/self/exe` for its own program.
                let mut command = match prefix {
                    [] => command(&os::own_program()?),
                    _ => command(&std::env::current_exe()?),
                };
                command.arg(itself::ARGUMENT);
                Host::local(command, self.timeout)?
            }
        };
        let names = self.library.as_ref().map(|library| {
            let init = library.init.as_deref().unwrap_or_default();
            let names = [
                library.path.as_os_str().as_encoded_bytes(),
                library.function.as_bytes(),
                init.as_bytes(),
                b"",
            ];
            names.join(&0)
        });
        host.prepare(&names.unwrap_or_default(), &self.watched)?;
        Ok(host)
    }
}
