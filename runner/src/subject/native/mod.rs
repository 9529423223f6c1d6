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

use super::signature::Calling;
use super::target::CallOptions;
use super::{Backend, Identity, Session, Source};
pub use caller::{Caller, Inspection};
pub use compile::included_files;
pub use layout::Setting;
use plugin::Plugin;
pub use toolchain::VARIABLES;

/// A plugin, and how to call it.
pub struct Native {
    plugin: Arc<Plugin>,
    calling: Calling,
}

impl Native {
    pub fn open(path: &Path, options: &CallOptions, calling: Calling) -> Result<(Self, Identity)> {
        let (plugin, identity) = Plugin::open(path, options, &calling)?;
        Ok((Self { plugin: Arc::new(plugin), calling }, identity))
    }

    /// The same code called in another way, if it was built in a way that allows that.
    pub fn called(&self, calling: Calling) -> Option<Self> {
        let is_adapted = |calling: &Calling| calling.signature.libjpeg_method != 0;
        let can = !is_adapted(&calling)
            || is_adapted(&self.calling) && calling.depth == self.calling.depth;
        can.then(|| Self { plugin: Arc::clone(&self.plugin), calling })
    }

    /// A fresh process with the plugin loaded and initialised.
    pub fn caller(&self) -> Result<Caller> {
        Ok(Caller::new(self.plugin.host()?, self.calling))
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
