//! Independent work, side by side.

use std::io;
use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::Builder;

#[derive(clap::Args, Clone, Copy, Debug)]
pub struct Jobs {
    /// How many tests run at once; results do not depend on it [default: one for each core, up to 6]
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
        let results: Vec<_> = items.iter().map(|_| Mutex::new(None)).collect();
        self.for_each_index(items.len(), &|index| {
            *results[index].lock().expect("only this thread has it") =
                Some(work(index, &items[index]));
        });
        let results = results.into_iter().map(|result| result.into_inner().ok().flatten());
        results.map(|result| result.expect("every item was worked on")).collect()
    }

    fn for_each_index(self, count: usize, work: &(dyn Fn(usize) + Sync)) {
        let cores =
            || std::thread::available_parallelism().map_or(1, usize::from).min(MOST_BY_DEFAULT);
        let next = AtomicUsize::new(0);
        let worker = || {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            indices.take_while(|index| *index < count).for_each(work)
        };
        std::thread::scope(|scope| {
            for _ in 0..self.jobs.map_or_else(cores, usize::from).min(count) {
                let _ = Builder::new().spawn_scoped(scope, worker);
            }
        });
        // What no thread could be started for is done here.
        worker();
    }
}

/// Does `aside` on a new thread, and meanwhile `here` on this one.
pub fn both<A: Send, B>(
    aside: impl FnOnce() -> A + Send,
    here: impl FnOnce() -> B,
) -> io::Result<(A, B)> {
    std::thread::scope(|scope| {
        let thread = Builder::new().spawn_scoped(scope, aside).map_err(no_thread)?;
        let result = here();
        Ok((thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), result))
    })
}

/// Starts a thread that nobody waits for.
pub(super) fn detach(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    Builder::new().spawn(work).map(drop).map_err(no_thread)
}

fn no_thread(error: io::Error) -> io::Error {
    let advice = "check the limits on processes and memory";
    io::Error::new(error.kind(), format!("cannot start a thread ({error}); {advice}"))
}
