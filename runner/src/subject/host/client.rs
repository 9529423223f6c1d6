//! Starts a host, sends it requests, and notices when it dies or hangs.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::net::Shutdown;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use idct_core::WideBlock;
use memmap2::MmapRaw;
use rustix::fs::{MemfdFlags, memfd_create};

use super::protocol::*;
use crate::subject::Fault;
use crate::sys::process::{Capture, Ending, Process, with_output};

/// How often a silent host is looked at.
const TICK: Duration = Duration::from_millis(20);

/// A process that has loaded a plugin.
pub struct Host {
    process: Process,
    socket: UnixStream,
    memory: MmapRaw,
    signature: Signature,
    timeout: Duration,
    transformed: u64,
}

/// The symbol is not the library's own; this file provides it.
#[derive(Debug)]
pub struct ForeignSymbol(pub String);

impl std::fmt::Display for ForeignSymbol {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "the symbol comes from its dependency {}; to test that IDCT, name that file",
            self.0
        )
    }
}

impl std::error::Error for ForeignSymbol {}

impl Host {
    /// Starts `command` and waits until it has loaded and initialised its plugin.
    pub fn start(mut command: Command, signature: Signature, timeout: Duration) -> Result<Self> {
        let (socket, far_socket) = UnixStream::pair().context("cannot create a socket")?;
        socket.set_read_timeout(Some(TICK))?;
        let file = File::from(
            memfd_create("idct-blocks", MemfdFlags::CLOEXEC).context("cannot share memory")?,
        );
        file.set_len(size_of::<Exchange>() as u64).context("cannot share memory")?;
        let memory = MmapRaw::map_raw(&file).context("cannot share memory")?;

        let inherited = [far_socket.as_raw_fd(), file.as_raw_fd()];
        command
            .env(LINK_VARIABLE, format!("{},{}", inherited[0], inherited[1]))
            .stdin(Stdio::null());
        // SAFETY: `fcntl` may be called between fork and exec, and both descriptors are open.
        unsafe {
            command.pre_exec(move || {
                for descriptor in inherited {
                    libc::fcntl(descriptor, libc::F_SETFD, 0);
                }
                Ok(())
            });
        }
        let process = Process::spawn(command, Capture::BothStreams)
            .context("cannot start the host process")?;
        drop(far_socket);

        let mut host = Self { process, socket, memory, signature, timeout, transformed: 0 };
        host.await_stage("while loading")?;
        host.await_stage("in its init function")?;
        Ok(host)
    }

    fn await_stage(&mut self, stage: &str) -> Result<()> {
        let code = match self.await_reply() {
            Ok(DONE) => return Ok(()),
            Ok(code) => code,
            Err(ending) => {
                bail!(with_output(format!("it {ending} {stage}"), &self.process.output()))
            }
        };
        let mut text = Vec::new();
        // The text came with the code, so a time-out loses nothing.
        let _ = (&self.socket).take(1 << 16).read_to_end(&mut text);
        let text = String::from_utf8_lossy(&text).into_owned();
        if code == FOREIGN_SYMBOL {
            bail!(ForeignSymbol(text));
        }
        bail!(
            "it cannot be loaded: {text}\nLink it with all that it needs, and put those libraries on LD_LIBRARY_PATH."
        )
    }

    /// Carries out one operation on at most [`CAPACITY`] blocks.
    pub fn request(
        &mut self,
        operation: Operation,
        blocks: &[WideBlock],
    ) -> Result<Observed, Fault> {
        let exchange = self.exchange();
        // SAFETY: between requests the host does not touch the exchange.
        unsafe {
            (&mut (*exchange).blocks.0)[..blocks.len()].copy_from_slice(blocks);
            (*exchange).request =
                Request { operation, signature: self.signature, blocks: blocks.len() as u32 };
        }
        self.current().store(0, Relaxed);
        // A host that has died shows in the reply.
        let _ = self.socket.write_all(&[DONE]);
        if let Err(ending) = self.await_reply() {
            let block = self.transformed
                + self.current().load(Relaxed).min(blocks.len().saturating_sub(1) as u64);
            return Err(Fault::at(block, ending, self.process.output()));
        }
        self.transformed += blocks.len() as u64;
        // SAFETY: the host has replied, and any bytes are a valid `Observed`.
        Ok(unsafe { (*exchange).observed })
    }

    /// Copies out the samples of the last request.
    pub fn samples(&self, samples: &mut [WideBlock]) {
        // SAFETY: between requests the host does not touch the exchange.
        samples.copy_from_slice(unsafe { &(&(*self.exchange()).blocks.0)[..samples.len()] });
    }

    /// Ends the host, and returns what the plugin printed.
    pub fn finish(mut self) -> String {
        let _ = self.socket.shutdown(Shutdown::Both);
        self.process.output()
    }

    /// The time limit is for one call: it starts again whenever the host moves to another block.
    fn await_reply(&mut self) -> Result<u8, Ending> {
        let (mut block, mut since) = (self.current().load(Relaxed), Instant::now());
        let mut reply = [0];
        loop {
            // Asked before reading, so that a last reply is not missed.
            let has_ended = since.elapsed() > TICK && self.process.wait(Duration::ZERO).is_some();
            match self.socket.read(&mut reply) {
                Ok(1) => return Ok(reply[0]),
                Err(error)
                    if !has_ended
                        && matches!(
                            error.kind(),
                            ErrorKind::WouldBlock | ErrorKind::Interrupted
                        ) => {}
                _ => {
                    return Err(self
                        .process
                        .wait(self.timeout)
                        .unwrap_or(Ending::Hung(self.timeout)));
                }
            }
            let current = self.current().load(Relaxed);
            if current != block {
                (block, since) = (current, Instant::now());
            } else if since.elapsed() > self.timeout {
                return Err(Ending::Hung(self.timeout));
            }
        }
    }

    fn exchange(&self) -> *mut Exchange {
        self.memory.as_mut_ptr().cast()
    }

    fn current(&self) -> &AtomicU64 {
        // SAFETY: the mapping holds an `Exchange` for as long as `self` lives.
        unsafe { &(*self.exchange()).current }
    }
}
