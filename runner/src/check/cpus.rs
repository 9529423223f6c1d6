//! The CPU levels among which an x86-64 kernel may choose its code, and the emulator that gives them.

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;

use crate::subject::Subject;
use crate::subject::host::protocol::Reply;
use crate::subject::native::Native;

const EMULATOR: &str = "qemu-x86_64";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Cpu {
    #[value(name = "x86-64")]
    V1,
    #[value(name = "x86-64-v2")]
    V2,
    #[value(name = "x86-64-v3")]
    V3,
    Host,
}

impl Cpu {
    pub fn name(self) -> &'static str {
        ["x86-64", "x86-64-v2", "x86-64-v3", "host"][self as usize]
    }

    /// The subject on this CPU, with a journal of its own.
    pub fn runs(self, subject: &Subject) -> Subject {
        // Without `check=off`, qemu lists the features that it cannot emulate.
        let model = ["qemu64", "Nehalem", "Haswell,check=off"].get(self as usize);
        model
            .and_then(|model| subject.under(&[EMULATOR, "-cpu", model]))
            .unwrap_or(subject.with_own_journal())
    }
}

#[derive(clap::Args)]
pub struct CpuChoice {
    /// The CPUs to run on; all but host need qemu-x86_64 [default: all, if the code asks which CPU it is on]
    #[arg(long, value_name = "LIST", value_enum, value_delimiter = ',')]
    pub cpus: Vec<Cpu>,
}

/// The CPUs for one subject, from the oldest to the host.
pub struct Cpus {
    pub list: Vec<Cpu>,
    /// Why the levels that it chooses among are not in the list.
    pub gap: Option<String>,
}

impl Cpus {
    /// `chosen` are the user's. `is_expected` asks for the levels even if the code does not choose.
    pub fn of(subject: &Subject, chosen: &[Cpu], is_expected: bool) -> Result<Self> {
        let native = subject.native().filter(|native| native.is_local_x86_64());
        let mut list = Cpu::value_variants().to_vec();
        match (chosen, native) {
            ([], Some(native)) if native.asks_about_cpu() || is_expected => {}
            ([], _) => list = vec![Cpu::Host],
            _ => list.retain(|cpu| chosen.contains(cpu)),
        }
        if list == [Cpu::Host] {
            return Ok(Self { list, gap: None });
        }
        let Some(native) = native else {
            bail!("--cpus needs an x86-64 library, source or object that runs on this machine");
        };
        let Some(obstacle) = obstacle(native)? else {
            return Ok(Self { list, gap: None });
        };
        let gap = format!("x86-64, x86-64-v2 and x86-64-v3 {obstacle}, or pass --cpus host");
        ensure!(chosen.is_empty(), gap);
        Ok(Self { list: vec![Cpu::Host], gap: Some(gap) })
    }
}

fn obstacle(native: &Native) -> Result<Option<String>> {
    let surroundings =
        |native: &Native| -> Result<Reply> { Ok(native.host_session()?.surroundings()?) };
    if surroundings(native)?.has_shadow_memory != 0 {
        return Ok(Some("cannot be emulated with this sanitizer; check a build without it".into()));
    }
    Ok(match surroundings(&native.under(&[EMULATOR, "-cpu", "max"])) {
        Ok(reply) if reply.has_avx != 0 => None,
        Ok(_) => Some(format!("need {EMULATOR} 7.2 or later, which has AVX2; install it")),
        Err(error) => {
            let cause = error.root_cause().to_string().replace('\n', " ");
            Some(format!(
                "need {EMULATOR}, which did not start it ({cause}); install it (Debian: qemu-user)"
            ))
        }
    })
}
