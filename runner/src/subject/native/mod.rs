//! Targets that are machine code: libraries, sources, headers, objects and archives.

mod arguments;
mod binary;
mod caller;
mod compile;
mod inputs;
mod layout;
mod link;
mod pixels;
mod platform;
mod plugin;
mod rebuild;
mod run_with;
mod symbols;
mod toolchain;
mod wrapper;

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::signature::CallingConvention;
use super::target::CallOptions;
use super::{Backend, Identity, Session, Source};
pub use caller::{Caller, Inspection};
pub use compile::included_files;
pub use layout::Setting;
use plugin::Plugin;
pub use toolchain::VARIABLES;

/// A plugin, and how to call it.
#[derive(Clone)]
pub struct Native {
    plugin: Arc<Plugin>,
    calling: CallingConvention,
    /// The command that each host is started under, if any.
    prefix: Vec<String>,
}

impl Native {
    pub fn open(
        path: &Path,
        options: &CallOptions,
        calling: CallingConvention,
    ) -> Result<(Self, Identity)> {
        let (plugin, identity) = Plugin::open(path, options, &calling)?;
        Ok((Self { plugin: Arc::new(plugin), calling, prefix: Vec::new() }, identity))
    }

    /// The same code called in another way, if it was built in a way that allows that.
    pub fn called(&self, calling: CallingConvention) -> Option<Self> {
        let is_adapted = |calling: &CallingConvention| calling.signature.libjpeg_method != 0;
        let can = !is_adapted(&calling)
            || is_adapted(&self.calling) && calling.depth == self.calling.depth;
        can.then(|| Self { calling, ..self.clone() })
    }

    /// The same code, with its hosts started under a command such as `qemu-x86_64 -cpu Nehalem`.
    #[allow(dead_code)]
    pub fn under(&self, prefix: &[&str]) -> Self {
        Self { prefix: prefix.iter().map(|word| word.to_string()).collect(), ..self.clone() }
    }

    /// Whether it is x86-64 code that runs on this machine, as [`Self::under`] needs.
    #[allow(dead_code)]
    pub fn is_local_x86_64(&self) -> bool {
        cfg!(target_arch = "x86_64") && self.plugin.run_with.is_none()
    }

    /// Whether it is x86-64 code whose own files ask what CPU they run on.
    #[allow(dead_code)]
    pub fn asks_about_cpu(&self) -> bool {
        self.plugin.asks_about_cpu
    }

    /// A fresh process with the plugin loaded and initialised.
    pub fn caller(&self) -> Result<Caller> {
        Ok(Caller::new(self.plugin.host(&self.prefix)?, self.calling))
    }
}

impl Backend for Native {
    fn start<'a>(&'a self, _: &'a dyn Source) -> Result<Box<dyn Session + 'a>> {
        Ok(Box::new(self.caller()?))
    }

    fn native(&self) -> Option<&Native> {
        Some(self)
    }
}
