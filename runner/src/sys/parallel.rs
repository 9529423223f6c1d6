//! Independent work, side by side.

use std::io;
use std::num::NonZeroUsize;
use std::sync::Mutex;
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
        let mut results: Vec<_> = items.iter().map(|_| None).collect();
        let queue = Mutex::new(results.iter_mut().enumerate());
        let next = || queue.lock().expect("nothing panics while it is held").next();
        self.run(items.len(), &|| {
            std::iter::from_fn(next).for_each(|(at, result)| *result = Some(work(at, &items[at])))
        });
        results.into_iter().map(|result| result.expect("every item was worked on")).collect()
    }

    fn run(self, most: usize, worker: &(dyn Fn() + Sync)) {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        std::thread::scope(|scope| {
            for _ in 0..self.jobs.map_or(cores.min(MOST_BY_DEFAULT), usize::from).min(most) {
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
