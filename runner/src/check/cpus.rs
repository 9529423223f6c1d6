//! The CPU levels among which an x86-64 kernel may choose its code, and the emulator that gives them.

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::subject::{Operation, Subject};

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
        subject.under(&model.map_or(Vec::new(), |model| vec![EMULATOR, "-cpu", model]))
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
        let plugin = subject.plugin().filter(|plugin| plugin.is_local_x86_64());
        let mut list = Cpu::value_variants().to_vec();
        match (chosen, plugin) {
            ([], Some(plugin)) if plugin.asks_about_cpu() || is_expected => {}
            ([], _) => list = vec![Cpu::Host],
            _ => list.retain(|cpu| chosen.contains(cpu)),
        }
        if list == [Cpu::Host] {
            return Ok(Self { list, gap: None });
        }
        let needed = "an x86-64 library, source or object that runs on this machine";
        ensure!(plugin.is_some(), "--cpus needs {needed}");
        let Some(obstacle) = obstacle(subject)? else { return Ok(Self { list, gap: None }) };
        let gap = format!("x86-64, x86-64-v2 and x86-64-v3 {obstacle}, or pass --cpus host");
        ensure!(chosen.is_empty(), gap);
        Ok(Self { list: vec![Cpu::Host], gap: Some(gap) })
    }
}

fn obstacle(subject: &Subject) -> Result<Option<String>> {
    let ask =
        |emulator| anyhow::Ok(subject.under(emulator).inspect(Operation::Call, 0, &[])?.reply);
    if ask(&[])?.has_shadow_memory != 0 {
        return Ok(Some("cannot be emulated with this sanitizer; check a build without it".into()));
    }
    let has_avx = ask(&[EMULATOR, "-cpu", "max"]).map(|reply| reply.has_avx != 0);
    Ok(match has_avx.map_err(|error| error.root_cause().to_string().replace('\n', " ")) {
        Ok(true) => None,
        Ok(false) => Some(format!("need {EMULATOR} 7.2 or later, which has AVX2; install it")),
        Err(cause) => Some(format!(
            "need {EMULATOR}, which did not start it ({cause}); install it (Debian: qemu-user)"
        )),
    })
}
