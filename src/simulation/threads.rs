//! The threads of a run or a sweep.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// A wait past this is long enough to be worth a sleep.
const LONGEST_WATCH: Duration = Duration::from_millis(20);

pub(crate) fn thread_pool(threads: usize) -> Result<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| {
        Error::failure(format!("cannot start {threads} threads: {error}")).remedy("ask for fewer")
    })
}

/// As `rayon::join`, but the side that ends first stays awake, and helps where it can.
///
/// On a virtual machine, waking a thread can take milliseconds. If that came at every batch,
/// two threads would be no faster than one.
pub(super) fn join_awake<T: Send>(
    one: impl FnOnce() -> T + Send,
    other: impl FnOnce() -> T + Send,
) -> (T, T) {
    let at_work = AtomicU32::new(0);
    rayon::join(|| work_then_watch(one, &at_work), || work_then_watch(other, &at_work))
}

fn work_then_watch<T>(work: impl FnOnce() -> T, at_work: &AtomicU32) -> T {
    at_work.fetch_add(1, Relaxed);
    let result = work();
    at_work.fetch_sub(1, Relaxed);
    let since = Instant::now();
    while at_work.load(Relaxed) > 0 && since.elapsed() < LONGEST_WATCH {
        if rayon::yield_now() != Some(rayon::Yield::Executed) {
            std::thread::yield_now();
        }
    }
    result
}
