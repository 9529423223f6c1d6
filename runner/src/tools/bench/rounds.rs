//! Interleaved rounds, so that a noisy moment hits every contender alike.

use idct_core::{Block, Kernels};

use super::stopwatch::{self, Operation};
use super::table::{HARNESS, Row, Table};
use super::timing::{SEQUENCE, Workload};
use super::workload::Mix;

/// A slow IDCT gets fewer blocks, so that one timing takes about this many nanoseconds at most.
const LONGEST_TIMING: f64 = 4e6;

/// Times so many blocks of a kind, and returns nanoseconds a block.
type Timer<'a, E> = Box<dyn FnMut(Mix, usize) -> Result<f64, E> + 'a>;

/// One IDCT, called in one way.
pub struct Contender<'a, E> {
    name: String,
    operation: Operation,
    timer: Timer<'a, E>,
}

impl<'a, E> Contender<'a, E> {
    /// `timer` takes a kind of block and a count, and returns nanoseconds a block.
    pub fn new(
        name: &str,
        operation: Operation,
        timer: impl FnMut(Mix, usize) -> Result<f64, E> + 'a,
    ) -> Self {
        Self { name: name.to_owned(), operation, timer: Box::new(timer) }
    }

    /// The name of its row.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A contender in this process. `call` gets a block that went through `prepare` ahead of time,
    /// and pixels whose rows lie [`STRIDE`](super::STRIDE) apart.
    pub fn calling(
        name: &str,
        operation: Operation,
        prepare: impl Fn(&Block) -> Block,
        call: impl FnMut(*mut Block, *mut u8) + Copy + 'a,
    ) -> Self {
        Self::local(name, operation, prepare, move |workload, count| workload.time(count, call))
    }

    fn local(
        name: &str,
        operation: Operation,
        prepare: impl Fn(&Block) -> Block,
        timer: impl Fn(&Workload<Block>, usize) -> f64 + 'a,
    ) -> Self {
        let workloads = Mix::ALL.map(|mix| mix.workload(&prepare));
        Self::new(name, operation, move |mix, count| Ok(timer(&workloads[mix as usize], count)))
    }

    /// For each kind of block, how many to time at once. Finding out also warms the caches.
    fn counts(&mut self) -> Result<[usize; Mix::ALL.len()], E> {
        let mut counts = [1; Mix::ALL.len()];
        for (count, mix) in counts.iter_mut().zip(Mix::ALL) {
            while *count < SEQUENCE && self.is_quick(mix, *count)? {
                *count *= 2;
            }
        }
        Ok(counts)
    }

    /// One slow timing may be an interruption, so there is a second try.
    fn is_quick(&mut self, mix: Mix, count: usize) -> Result<bool, E> {
        let limit = LONGEST_TIMING / 2.0 / count as f64;
        Ok((self.timer)(mix, count)? < limit || (self.timer)(mix, count)? < limit)
    }

    /// Every entry point of one of the library's algorithms.
    pub fn of_kernels(name: &str, kernels: Kernels) -> [Self; 4] {
        Operation::ALL.map(|operation| {
            Self::local(name, operation, Clone::clone, move |workload, count| {
                stopwatch::kernels(&kernels, operation, workload, count)
            })
        })
    }
}

/// Times every contender on every kind of block once a round, and keeps the least time of each.
/// The harness's own cost joins in for each operation that has a contender.
pub fn race<E>(
    mut contenders: Vec<Contender<'_, E>>,
    rounds: u32,
    mut after_round: impl FnMut(),
) -> Result<Table, E> {
    for operation in Operation::ALL {
        if contenders.iter().any(|contender| contender.operation == operation) {
            contenders.push(Contender::local(
                HARNESS,
                operation,
                Clone::clone,
                move |workload, count| stopwatch::harness(operation, workload, count),
            ));
        }
    }
    let counts = contenders.iter_mut().map(Contender::counts).collect::<Result<Vec<_>, E>>()?;
    let mut times = vec![[f64::INFINITY; Mix::ALL.len()]; contenders.len()];
    for _ in 0..rounds {
        for (column, mix) in Mix::ALL.into_iter().enumerate() {
            for (row, contender) in contenders.iter_mut().enumerate() {
                let time = (contender.timer)(mix, counts[row][column])?;
                times[row][column] = times[row][column].min(time);
            }
        }
        after_round();
    }
    let rows = contenders.into_iter().zip(times).map(|(contender, nanoseconds)| Row {
        name: contender.name,
        operation: contender.operation,
        nanoseconds,
    });
    Ok(Table::new(rows.collect(), rounds))
}
