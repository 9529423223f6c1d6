//! Independent work, side by side.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(clap::Args, Clone, Copy, Debug)]
pub struct Jobs {
    /// How many runs go side by side; results do not depend on it [default: one for each core, up to 6]
    #[arg(long, short = 'j', value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

/// Bounds the default's memory. The built-in profiles have only six long runs.
const MOST_BY_DEFAULT: usize = 6;

impl Jobs {
    /// `work(index, item)` for each item. Items are started in order, and results are in order.
    pub fn map<T: Sync, R: Send>(
        self,
        items: &[T],
        work: impl Fn(usize, &T) -> R + Sync,
    ) -> Vec<R> {
        let cores =
            || std::thread::available_parallelism().map_or(1, usize::from).min(MOST_BY_DEFAULT);
        let next = AtomicUsize::new(0);
        let worker = || {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            indices
                .map_while(|index| Some((index, work(index, items.get(index)?))))
                .collect::<Vec<_>>()
        };
        let mut results: Vec<_> = std::thread::scope(|scope| {
            let count = self.jobs.map_or_else(cores, usize::from).min(items.len());
            let workers: Vec<_> = (0..count).map(|_| scope.spawn(worker)).collect();
            let joined = workers.into_iter().map(|worker| worker.join());
            joined
                .flat_map(|results| {
                    results.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                })
                .collect()
        });
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
