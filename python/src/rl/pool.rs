//! Threads that stay from one step to the next.

use std::sync::Mutex;

use morasim::{Error, Result};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::locked;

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

    /// Each thread takes the next item in turn. The caller begins at once, as waking a thread can
    /// take as long as the whole work.
    pub fn for_each<T>(
        &mut self,
        items: impl Iterator<Item = T> + Send,
        work: impl Fn(T) + Sync,
    ) -> Result<()> {
        if self.threads <= 1 {
            items.for_each(work);
            return Ok(());
        }
        let items = Mutex::new(items);
        let take_items = || std::iter::from_fn(|| locked(&items).next()).for_each(&work);
        self.helpers()?.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| take_items());
            take_items();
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

impl Drop for Pool {
    fn drop(&mut self) {
        self.forget_if_forked();
    }
}
