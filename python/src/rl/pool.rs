//! Threads that stay from one step to the next.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use morasim::{Error, Result};
use rayon::{ThreadPool, ThreadPoolBuilder, Yield};

use crate::error::locked;

/// Waking a thread can take as long as a whole step, so one that waits stays awake this long.
const LONGEST_WATCH: Duration = Duration::from_micros(300);

pub struct Pool {
    /// The caller's among them.
    threads: usize,
    /// With the process that started them.
    helpers: Option<(u32, ThreadPool)>,
}

impl Pool {
    pub fn new(threads: usize) -> Self {
        Self { threads, helpers: None }
    }

    /// The caller takes items from the front and the others from the back, so that most items
    /// stay in the cache of the core that had them last.
    pub fn for_each<T>(
        &mut self,
        items: impl DoubleEndedIterator<Item = T> + Send,
        work: impl Fn(T) + Sync,
    ) -> Result<()> {
        if self.threads <= 1 {
            items.for_each(work);
            return Ok(());
        }
        let (items, at_work) = (Mutex::new(items), AtomicUsize::new(self.threads - 1));
        let helpers = self.helpers()?;
        helpers.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| {
                std::iter::from_fn(|| locked(&items).next_back()).for_each(&work);
                at_work.fetch_sub(1, Relaxed);
            });
            // This runs after the work above, and ends by taking that of the next step.
            helpers.spawn_broadcast(|_| watch_for(|| rayon::yield_now() == Some(Yield::Executed)));
            std::iter::from_fn(|| locked(&items).next()).for_each(&work);
            watch_for(|| at_work.load(Relaxed) == 0);
        });
        Ok(())
    }

    fn helpers(&mut self) -> Result<&ThreadPool> {
        self.forget_if_forked();
        let helpers = match self.helpers.take() {
            Some(helpers) => helpers,
            None => {
                let started = ThreadPoolBuilder::new().num_threads(self.threads - 1).build();
                let refusal = |error| {
                    Error::failure(format!("cannot start {} threads: {error}", self.threads))
                        .remedy("ask for fewer")
                };
                (std::process::id(), started.map_err(refusal)?)
            }
        };
        Ok(&self.helpers.insert(helpers).1)
    }

    /// A forked process has none of the threads, and would wait for them for ever.
    fn forget_if_forked(&mut self) {
        std::mem::forget(self.helpers.take_if(|(process, _)| *process != std::process::id()));
    }
}

fn watch_for(has_come: impl Fn() -> bool) {
    let since = Instant::now();
    while !has_come() && since.elapsed() < LONGEST_WATCH {
        std::thread::yield_now();
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.forget_if_forked();
    }
}
