//! `threads`: memory that its calls share.

use super::inspection::{Effect, OTHER_SAMPLES};
use super::interruption;
use super::{Outcome, Prober, blocks, joined};
use crate::subject::{Conditions, MOST_STEPS, Operation, kernels_doing, status};

const INTERRUPTIONS: u32 = 768;
/// How far into its first call it is interrupted. Eight steps of two thirds lead to `MOST_STEPS`.
const MOST_INSTRUCTIONS: u32 = MOST_STEPS / 256 * 6561;

pub fn run(prober: &Prober) -> Outcome {
    let complaint = match interruption::effect(prober, Operation::TwoThreads, INTERRUPTIONS)? {
        Some(effect) if effect == OTHER_SAMPLES => Some(format!(
            "when two threads call it at once, it {effect}; its calls share memory, such as a static buffer"
        )),
        Some(ending) => Some(format!("when two threads call it at once, it {ending}")),
        None => of_first_call(prober)?.map(|effect| {
            format!("when a second thread calls it during its very first call, it {effect}; it may fill its tables without a lock")
        }),
    };
    let journal = prober.subject.journal();
    let is_reported = journal.sanitizer_report().is_some_and(|it| it.contains("data race"));
    let reported = is_reported.then(|| "ThreadSanitizer finds memory that its calls share".into());
    Ok(joined(complaint.or(reported)))
}

/// Each try takes a new process, which is interrupted earlier than the one before.
fn of_first_call(prober: &Prober) -> Effect {
    let blocks = [0, 1].map(|index| blocks::dense(index, &prober.subject.reference));
    let subject = prober.subject.called_with(Conditions::steady());
    let ask = |count| kernels_doing(subject.inspect(Operation::FirstCall, count, &blocks));
    // If a second thread fails even afterwards, its tables are its own, and it needs the init function.
    let Some(usual) = ask(0)?.ok().filter(|it| it.reply.status == status::DONE) else {
        return Ok(None);
    };
    let counts = std::iter::successors(Some(MOST_INSTRUCTIONS), |count| Some(count * 2 / 3));
    for count in counts.take_while(|count| *count > 3) {
        match ask(count)? {
            // A kernel that blocks signals cannot be stepped through.
            Err(fault) if fault.ending.contains("SIGTRAP") => {}
            Err(fault) => return Ok(Some(fault.ending)),
            Ok(it) if it.reply.status == status::DISTURBED || it.samples != usual.samples => {
                return Ok(Some(OTHER_SAMPLES.into()));
            }
            Ok(it) if it.reply.is_first_call_usual != 0 => break,
            Ok(_) => {}
        }
    }
    Ok(None)
}
