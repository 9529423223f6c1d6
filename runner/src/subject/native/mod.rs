//! Targets that are machine code: libraries, sources, headers, objects and archives.

mod arguments;
mod binary;
mod compile;
mod inputs;
mod layout;
mod link;
mod pixels;
mod platform;
mod plugin;
mod run_with;
mod session;
mod symbols;
mod toolchain;
mod wrapper;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;

use super::permutation::Permutation;
use super::signature::CallingConvention;
use super::target::CallOptions;
use super::{Backend, Identity, Session, Source};
pub use compile::included_files;
pub use layout::Conditions;
use plugin::Plugin;
pub use session::{HostSession, Inspection};
pub use toolchain::VARIABLES;

/// A plugin, and how to call it.
#[derive(Clone)]
pub struct Native {
    plugin: Arc<Plugin>,
    calling: CallingConvention,
    /// The command that each host is started under, if any.
    prefix: Vec<String>,
    /// For one call.
    timeout: Duration,
    zigzag_indices: [u32; 64],
}

impl Native {
    pub fn open(
        path: &Path,
        options: &CallOptions,
        calling: CallingConvention,
    ) -> Result<(Self, Identity)> {
        let plugin = Arc::new(Plugin::open(path, CallOptions { calling, ..options.clone() })?);
        let (identity, zigzag_indices) = (plugin.identity(), Permutation::NONE.zigzag_indices());
        Ok((
            Self { plugin, calling, prefix: Vec::new(), timeout: options.timeout, zigzag_indices },
            identity,
        ))
    }

    /// The same code called in another way, with another time limit for a call.
    pub fn called(&self, calling: CallingConvention, timeout: Duration) -> Self {
        Self { calling, timeout, ..self.clone() }
    }

    /// The same code, told these indices when a statement of `--call` asks for `last`.
    pub fn with_zigzag_indices(&self, zigzag_indices: [u32; 64]) -> Self {
        Self { zigzag_indices, ..self.clone() }
    }

    /// The same code, with its hosts started under a command such as `qemu-x86_64 -cpu Nehalem`.
    pub fn under(&self, prefix: &[&str]) -> Self {
        Self { prefix: prefix.iter().map(|word| word.to_string()).collect(), ..self.clone() }
    }

    /// Whether it is x86-64 code that runs on this machine, as [`Self::under`] needs.
    pub fn is_local_x86_64(&self) -> bool {
        cfg!(target_arch = "x86_64") && self.plugin.options.run_with.is_none()
    }

    /// Whether it is x86-64 code whose own files ask what CPU they run on.
    pub fn asks_about_cpu(&self) -> bool {
        self.plugin.inputs.all().any(|input| input.binary.asks_about_cpu)
    }

    /// A fresh process with the plugin loaded and initialised.
    pub fn host_session(&self) -> Result<HostSession> {
        let mut host = self.plugin.host(&self.calling, &self.prefix)?;
        host.timeout = self.timeout;
        Ok(HostSession::new(host, self.calling, self.zigzag_indices))
    }
}

impl Backend for Native {
    fn start<'a>(&'a self, _: &'a dyn Source) -> Result<Box<dyn Session + 'a>> {
        Ok(Box::new(self.host_session()?))
    }

    fn native(&self) -> Option<&Native> {
        Some(self)
    }
}
