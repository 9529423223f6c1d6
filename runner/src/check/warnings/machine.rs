//! What a function does to its caller: `alignment`, `out-of-bounds`, `fp-state` and `registers`.

use idct_core::WideBlock;
use idct_core::conformance::{BitDepth, mixed_block};

use super::{Found, Halt, Outcome, Prober, blocks, unchecked};
use crate::subject::host::protocol::{Observed, Operation, Placement, Signature};
use crate::subject::host::{FLOAT_CONTROLS, SAVED_REGISTERS};
use crate::subject::native::Native;
use crate::subject::permutation::Permutation;
use crate::subject::{Fault, FaultKind, Generated, Source};

const BLOCKS: u64 = 64;
const USUAL: Placement = Placement::Shifted(0);

struct Inspection {
    observed: Observed,
    samples: Vec<WideBlock>,
}

fn native<'a>(prober: &Prober<'a>) -> Result<&'a Native, Halt> {
    prober.subject.native().map_or(unchecked("only for libraries, sources and objects"), Ok)
}

/// Ordinary blocks, then large ones, for which an IDCT may take another path.
fn source(depth: BitDepth) -> impl Source {
    Generated(2 * BLOCKS, move |index| match index % 2 {
        _ if index < BLOCKS => blocks::ordinary(index, depth),
        0 => blocks::single(blocks::SINGLES - 1 - index * 33, depth),
        _ => mixed_block(index | 2, depth),
    })
}

/// Calls a fresh instance, with its buffers at `placement`.
fn inspect(prober: &Prober, placement: Placement) -> Result<Result<Inspection, Fault>, Halt> {
    let (native, subject) = (native(prober)?, prober.subject);
    prober.check_time()?;
    let (source, order) = (source(subject.depth), subject.permutation.unwrap_or(Permutation::NONE));
    let mut blocks: Vec<_> =
        (0..source.blocks()).map(|index| order.apply(&source.block(index))).collect();
    let mut host = native.host()?;
    Ok(host.request(Operation::Inspect(placement), &blocks).map(|observed| {
        host.samples(&mut blocks);
        Inspection { observed, samples: blocks }
    }))
}

fn usual(prober: &Prober) -> Result<Inspection, Halt> {
    inspect(prober, USUAL)?.map_err(|fault| prober.fatal(&fault, &source(prober.subject.depth)))
}

fn found(complaints: impl IntoIterator<Item = String>) -> Outcome {
    let complaints: Vec<_> = complaints.into_iter().collect();
    Ok((!complaints.is_empty()).then(|| Found(complaints.join("; "), None)))
}

pub fn alignment(prober: &Prober) -> Outcome {
    let aligned = usual(prober)?.samples;
    // If two equal runs differ, a difference says nothing about alignment.
    let is_repeatable = usual(prober)?.samples == aligned;
    let natural = if native(prober)?.signature == Signature::Int32 { 4 } else { 2 };
    for bytes in [32, 16, 8, 4, 2].into_iter().filter(|bytes| *bytes >= natural) {
        let effect = match inspect(prober, Placement::Shifted(bytes))? {
            Err(fault) => fault.ending,
            Ok(shifted) if is_repeatable && shifted.samples != aligned => {
                "gives other samples".into()
            }
            Ok(_) => continue,
        };
        return found([format!(
            "it needs blocks aligned to {} bytes: at {bytes} it {effect}",
            2 * bytes
        )]);
    }
    Ok(None)
}

pub fn out_of_bounds(prober: &Prober) -> Outcome {
    let writes = usual(prober)?
        .observed
        .stray_writes
        .into_iter()
        .zip(["block", "output"])
        .filter(|(offset, _)| *offset != 0);
    let mut complaints: Vec<_> = writes
        .map(|(offset, buffer)| {
            format!("it writes outside its {buffer}, at byte {offset} from the start")
        })
        .collect();
    if complaints.is_empty() {
        let buffers = if matches!(native(prober)?.signature, Signature::InPlace | Signature::Int32)
        {
            "block"
        } else {
            "block or its output"
        };
        for (placement, side) in
            [(Placement::AfterFence, "before the start"), (Placement::BeforeFence, "past the end")]
        {
            if inspect(prober, placement)?.is_err_and(|fault| fault.kind != FaultKind::Hang) {
                complaints.push(format!(
                    "it reads {side} of its {buffers}, and crashes if that memory is not mapped"
                ));
            }
        }
    }
    found(complaints)
}

pub fn float_state(prober: &Prober) -> Outcome {
    let observed = usual(prober)?.observed;
    if FLOAT_CONTROLS.is_empty() {
        return unchecked("not on this architecture");
    }
    let values = observed.controls_after_loading.into_iter().zip(observed.controls_after_calls);
    found(FLOAT_CONTROLS.iter().zip(values).filter_map(|(control, (loaded, called))| {
        let (culprit, from, to) = if called != loaded {
            ("a call", loaded, called)
        } else {
            ("loading or initialising it", control.initial, loaded)
        };
        (from != to).then(|| {
            format!(
                "{culprit} changes {} from {from:#06x} to {to:#06x}: {}",
                control.name, control.consequence
            )
        })
    }))
}

pub fn registers(prober: &Prober) -> Outcome {
    let clobbered = usual(prober)?.observed.clobbered;
    if SAVED_REGISTERS.is_empty() {
        return unchecked("not on this architecture");
    }
    let names: Vec<_> = SAVED_REGISTERS
        .iter()
        .enumerate()
        .filter(|(bit, _)| clobbered >> bit & 1 == 1)
        .map(|(_, name)| *name)
        .collect();
    found((!names.is_empty()).then(|| {
        format!("it does not restore {}, which the calling convention requires", names.join(", "))
    }))
}
