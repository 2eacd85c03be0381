//! The time that one step takes, with the procedure's apart from the policy's.

use std::time::{Duration, Instant};

/// While it is off, it only does the work.
#[derive(Debug, Default)]
pub(super) struct Stopwatch {
    is_on: bool,
    pub procedure: Option<Duration>,
    pub policy: Option<Duration>,
}

impl Stopwatch {
    pub fn new(is_on: bool) -> Self {
        Self { is_on, ..Self::default() }
    }

    #[inline(always)]
    pub fn time_procedure<T>(&mut self, work: impl FnOnce() -> T) -> T {
        time(self.is_on, &mut self.procedure, work)
    }

    #[inline(always)]
    pub fn time_policy<T>(&mut self, work: impl FnOnce() -> T) -> T {
        time(self.is_on, &mut self.policy, work)
    }
}

#[inline(always)]
fn time<T>(is_on: bool, total: &mut Option<Duration>, work: impl FnOnce() -> T) -> T {
    let start = is_on.then(Instant::now);
    let result = work();
    if let Some(start) = start {
        *total = Some(start.elapsed() + total.unwrap_or_default());
    }
    result
}
