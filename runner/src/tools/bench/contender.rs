//! One IDCT, called in one way. The loop of `host/timing.h` times a plugin in its host, so that no
//! transfer is timed, and a built-in in this process.

use std::array::from_fn;

use anyhow::{Context, Result, anyhow, bail};
use idct_core::Block;
use idct_core::matrix::Multiplier;

use super::workload::{POOL, SEQUENCE, order};
use super::{HARNESS, Mix, Operation, Row};
use crate::subject::builtin::Builtin;
use crate::subject::target::Location;
use crate::subject::{Conditions, Delivery, Subject, kernels_doing};
use crate::sys::process::with_output;

/// A slow IDCT gets fewer blocks, so that one timing takes about this many nanoseconds at most.
const LONGEST_TIMING: f64 = 4e6;
/// The distance between the rows of the picture that `put` and `add` write to.
const STRIDE: usize = 320;
const BATCH: usize = 32;

/// A value with the alignment that any IDCT is content with.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Aligned<T>(pub T);

unsafe extern "C" {
    fn idct_host_time_builtin(
        function: *const (),
        arguments: &[usize; 3],
        pixel_step: usize,
        blocks: *mut Block,
        batch: u32,
        pool: *const Block,
        order: *const u8,
        count: u32,
    ) -> u64;
}

/// Times so many blocks of a kind, and returns nanoseconds a block.
type Timer<'a> = Box<dyn FnMut(Mix, usize) -> Result<f64> + 'a>;

pub(super) struct Contender<'a> {
    pub row: Row,
    timer: Timer<'a>,
    /// For each kind of block, how many to time at once.
    counts: [usize; 3],
}

impl<'a> Contender<'a> {
    /// Finding the counts also warms the caches.
    fn new(name: &str, operation: Operation, mut timer: Timer<'a>) -> Result<Self> {
        let mut counts = [1; 3];
        for (count, mix) in counts.iter_mut().zip(Mix::ALL) {
            // One slow timing may be an interruption, so there is a second try.
            while *count < SEQUENCE
                && let limit = LONGEST_TIMING / 2.0 / *count as f64
                && (timer(mix, *count)? < limit || timer(mix, *count)? < limit)
            {
                *count *= 2;
            }
        }
        let row = Row { name: name.into(), operation, nanoseconds: [f64::INFINITY; 3] };
        Ok(Self { row, timer, counts })
    }

    pub fn time(&mut self, mix: Mix) -> Result<()> {
        let time = (self.timer)(mix, self.counts[mix as usize]).context(self.row.name.clone())?;
        self.row.nanoseconds[mix as usize] = time.min(self.row.nanoseconds[mix as usize]);
        Ok(())
    }

    /// One for each way in which the subject can be called.
    pub fn all_of(subject: &'a Subject) -> Result<Vec<Self>> {
        extern "C" fn multiply(block: &mut Block, multiplier: &Multiplier) {
            multiplier.idct(block);
        }
        let Location::Builtin(builtin, settings) = &subject.target.location else {
            return Ok(vec![Self::plugin(subject)?]);
        };
        let (functions, multiplier) = match Builtin::new(builtin, settings, &subject.calling)? {
            Builtin::Kernels(kernels) => {
                let raw = kernels.raw();
                (vec![raw.idct as *const (), raw.put as _, raw.add as _, raw.batch as _], None)
            }
            Builtin::Matrix(multiplier) => (vec![multiply as *const ()], Some(multiplier)),
            _ => bail!("of the built-ins, only the library's inverse kernels are timed"),
        };
        let ways = Operation::ALL.into_iter().zip(functions);
        ways.map(|(way, function)| Self::builtin(&subject.target.name, way, function, multiplier))
            .collect()
    }

    /// The loop itself, around a function that does nothing.
    pub fn harness(operation: Operation) -> Result<Self> {
        extern "C" fn nothing() {}
        Self::builtin(HARNESS, operation, nothing as _, None)
    }

    /// `function` takes the arguments of the library's entry point for `operation`.
    fn builtin(
        name: &str,
        operation: Operation,
        function: *const (),
        multiplier: Option<Multiplier>,
    ) -> Result<Self> {
        let pool = |blocks: Vec<Block>| Box::new(Aligned::<[_; POOL]>(from_fn(|i| blocks[i])));
        let pools = Mix::ALL.map(Mix::blocks).map(pool);
        let order = order();
        let timer = move |mix, count: usize| {
            let (mut blocks, mut picture) =
                (Aligned([[0; 64]; BATCH]), Aligned([128_u8; 8 * STRIDE]));
            let (blocks, pixels) = (blocks.0.as_mut_ptr(), picture.0.as_mut_ptr() as usize);
            let second = multiplier.as_ref().map_or(BATCH, |it| std::ptr::from_ref(it) as usize);
            let (arguments, step) = match operation {
                Operation::Put | Operation::Add => ([pixels, STRIDE, blocks as usize], 8),
                Operation::InPlace | Operation::Batch => ([blocks as usize, second, 0], 0),
            };
            let batch = if operation == Operation::Batch { BATCH as u32 } else { 1 };
            let pool = pools[mix as usize].0.as_ptr();
            let count = batch.max(count as u32);
            let order = order.as_ptr();
            // SAFETY: the kernel was chosen for this CPU, and gets the blocks or rows that it takes.
            let time = unsafe {
                idct_host_time_builtin(
                    function, &arguments, step, blocks, batch, pool, order, count,
                )
            };
            Ok(time.max(1) as f64 / f64::from(count))
        };
        Self::new(name, operation, Box::new(timer))
    }

    fn plugin(subject: &'a Subject) -> Result<Self> {
        let mut host = subject.host()?;
        let conditions = Conditions { stride: Some(STRIDE as i32), ..Conditions::default() };
        let operation = match subject.calling.signature.delivery {
            Delivery::Stored => Operation::Put,
            Delivery::Added => Operation::Add,
            Delivery::InPlace | Delivery::Separate => Operation::InPlace,
        };
        let pools = Mix::ALL.map(|mix| mix.inputs(&subject.reference));
        let order = order();
        let timed = subject.called_with(conditions);
        let timer = move |mix: Mix, count| {
            let time = kernels_doing(timed.time(&mut host, &pools[mix as usize], &order[..count]))?;
            // The host does not count blocks while it is timed, so the fault's own message is no use.
            time.map(|time| time.max(1) as f64 / count as f64).map_err(|fault| {
                let message =
                    format!("it {} while it was timed on {} blocks", fault.ending, mix.name());
                anyhow!(with_output(message, &fault.output))
            })
        };
        Self::new(&subject.target.name, operation, Box::new(timer))
    }
}
