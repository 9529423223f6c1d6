//! Targets that are machine code for this CPU: libraries, sources, objects and archives.

mod arguments;
mod binary;
mod link;
mod symbols;
mod toolchain;

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};
use idct_core::WideBlock;

use crate::subject::host::protocol::{Operation, Signature};
use crate::subject::host::{self, ForeignSymbol, Host};
use crate::subject::target::CallOptions;
use crate::subject::{Backend, Call, Digested, Identity, Session, Source, Stop};
use crate::sys::cleanup::Temporary;
use binary::FileKind;
use symbols::Symbols;

const DEFAULT_SYMBOL: &str = "idct";

/// A plugin, and how to start a host for it.
pub struct Native {
    program: PathBuf,
    arguments: Vec<OsString>,
    pub signature: Signature,
    timeout: Duration,
    /// Holds the program, if it was built here.
    _folder: Option<Temporary>,
}

impl Native {
    /// Drops the compiler's arguments from `options` if nothing is compiled.
    pub fn open(path: &Path, options: &mut CallOptions) -> Result<(Box<dyn Backend>, Identity)> {
        let kind = FileKind::of(path)?;
        let signature = options.signature.unwrap_or(Signature::InPlace);
        let mut identity = Identity {
            kind: kind.name(),
            files: vec![Digested::of(path)?],
            compiler: None,
            call: Call { signature: signature.name(), ..Call::default() },
        };
        let mut native = Self {
            program: PathBuf::new(),
            arguments: Vec::new(),
            signature,
            timeout: options.timeout(),
            _folder: None,
        };
        let symbol = options.symbol.clone().unwrap_or(DEFAULT_SYMBOL.into());
        if kind == FileKind::Library {
            options.compiler_args.clear();
            native.use_library(path, &symbol, options.init.as_deref(), &mut identity.call)?;
        } else {
            let folder =
                Temporary::folder().context("cannot create a folder to build in; check TMPDIR")?;
            native.program =
                link::host_program(path, kind, &symbol, options, folder.path(), &mut identity)?;
            native._folder = Some(folder);
        }
        // A plugin that cannot load has no verdict, so find that out before any test.
        native.host()?;
        Ok((Box::new(native), identity))
    }

    fn use_library(
        &mut self,
        path: &Path,
        symbol: &str,
        init: Option<&str>,
        call: &mut Call,
    ) -> Result<()> {
        // This still leads to our own program if its file is replaced while we run.
        self.program = "/proc/self/exe".into();
        // Without a slash, the loader would search the system's folders.
        let library = std::path::absolute(path)?;
        let mut host_for = |symbol: &str, init: Option<&str>| {
            self.arguments =
                vec![host::library::COMMAND.into(), library.clone().into(), symbol.into()];
            self.arguments.extend(init.map(OsString::from));
        };
        let symbols = Symbols::read(path)?;
        let Some(function) = symbols.function(symbol)? else {
            host_for(symbol, None);
            return Err(match self.host() {
                Err(error) if error.is::<ForeignSymbol>() => {
                    error.context(format!("it does not define `{symbol}`"))
                }
                _ => symbols.missing(symbol),
            });
        };
        let init = init.map(|name| symbols.init_function(name)).transpose()?;
        host_for(&function, init.as_deref());
        (call.symbol, call.init) = (Some(function), init);
        Ok(())
    }

    /// A fresh process with the plugin loaded and initialised.
    pub fn host(&self) -> Result<Host> {
        let mut command = Command::new(&self.program);
        command.arg0("idct-runner").args(&self.arguments);
        Host::start(command, self.signature, self.timeout)
    }
}

impl Backend for Native {
    fn start<'a>(&'a self, _: &'a dyn Source) -> Result<Box<dyn Session + 'a>> {
        Ok(Box::new(self.host()?))
    }

    fn native(&self) -> Option<&Native> {
        Some(self)
    }
}

impl Session for Host {
    fn transform(
        &mut self,
        coefficients: &[WideBlock],
        samples: &mut [WideBlock],
    ) -> Result<(), Stop> {
        self.request(Operation::Transform, coefficients)?;
        self.samples(samples);
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<String, Stop> {
        Ok(Host::finish(*self))
    }
}
