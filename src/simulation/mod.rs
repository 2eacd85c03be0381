//! The driver: takes events from a feed, hands them to a policy, and has the result measured.

mod handlers;
mod inputs;
mod observer;
mod own_channel;
mod run;
mod threads;
mod together;

use std::ops::RangeInclusive;
use std::time::Instant;

use crate::error::Result;
use crate::event::{Batch, Checked, EventSource, Feed};
use crate::measure::{LatencyMeter, Summary};
use crate::network::{Handoff, Network, Probe};
use crate::policy::Policy;
use crate::scenario::Scenario;
use crate::time::Time;
use run::Run;

pub(crate) use handlers::handle;
pub(crate) use inputs::Inputs;
pub(crate) use observer::Observer;
pub use own_channel::cell_places;
pub(crate) use threads::thread_pool;
pub(crate) use together::run_together;

/// Few enough to stay in the processor's cache between the world and the policy.
const BATCH_EVENTS: usize = 1024;
/// For threads to hand on: enough that this costs little, yet little memory beside the users' own.
const SHARED_BATCH_EVENTS: RangeInclusive<u64> = 8192..=65_536;
const SHARED_EVENTS_PER_USER: u64 = 2;
/// The policy takes events one by one, so more threads than this would only wait for it.
const MAX_USEFUL_THREADS: usize = 8;

/// One run of one scenario.
///
/// ```
/// use morasim::{Scenario, Simulation};
///
/// let mut scenario = Scenario::named("pedestrian")?;
/// scenario.duration_s = 5.0;
/// let summary = Simulation::new(&scenario)?.run()?;
/// assert_eq!(summary.events, 570 * 5);
/// # Ok::<(), morasim::Error>(())
/// ```
pub struct Simulation {
    feed: Box<dyn Feed>,
    run: Run,
    batch: Batch,
    cursor: usize,
    threads: usize,
}

impl Simulation {
    /// Generated users, or those of the trace that the scenario names.
    ///
    /// # Errors
    /// If a setting is out of range, or a file that the scenario names is not sound.
    pub fn new(scenario: &Scenario) -> Result<Self> {
        Ok(Self::on_feed(scenario, Inputs::open(scenario, &|_| ())?.feed(scenario)?))
    }

    /// Events of your own. Of the scenario, only the policy, the slicing, the measures,
    /// `trace.warmup_s` and `trace.duration_s` count.
    ///
    /// # Errors
    /// If a setting is out of range, or the source's header is not sound.
    pub fn from_source(scenario: &Scenario, source: impl EventSource + 'static) -> Result<Self> {
        scenario.check()?;
        Ok(Self::on_feed(scenario, Box::new(Checked::new(source, &scenario.trace, |_| 0.0)?)))
    }

    pub(crate) fn on_feed(scenario: &Scenario, feed: Box<dyn Feed>) -> Self {
        Self {
            run: Run::new(scenario, feed.header()),
            feed,
            batch: Batch::default(),
            cursor: 0,
            threads: 1,
        }
    }

    /// A policy of your own, in place of the scenario's.
    #[must_use]
    pub fn with_policy(self, policy: impl Policy + 'static) -> Self {
        self.with_boxed_policy(Box::new(policy))
    }

    pub(crate) fn with_boxed_policy(mut self, policy: Box<dyn Policy>) -> Self {
        self.run.policy = policy;
        self
    }

    /// Lets [`run`](Self::run) make the world ahead on further threads. The result stays the same.
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.threads = threads.clamp(1, MAX_USEFUL_THREADS);
        self
    }

    /// Also times every event, and counts its work. The run then keeps to one thread.
    ///
    /// The counting is part of the times. `morasim run --latency` takes them in a second run without it.
    #[must_use]
    pub fn with_latency(mut self) -> Self {
        self.run.network.probe = Some(Probe::default());
        self.with_clock()
    }

    /// Times every event, and counts nothing.
    pub(crate) fn with_clock(mut self) -> Self {
        self.run.latency = Some(LatencyMeter::default());
        self
    }

    /// Handles one event or one sampling instant. Gives `false` once the run has ended.
    ///
    /// # Errors
    /// If an event of a trace is not sound, or a policy picks a cell that its user cannot hear.
    pub fn step(&mut self) -> Result<bool> {
        while !self.run.step(&self.batch, &mut self.cursor, &mut ())? {
            if self.batch.end.is_some() {
                return Ok(false);
            }
            self.refill(&mut ())?;
        }
        Ok(true)
    }

    /// The network as the last [`step`](Self::step) left it.
    pub fn network(&self) -> &Network {
        &self.run.network
    }

    /// The handoffs of the last [`step`](Self::step), in order. Those of the warm-up are shown too.
    pub fn handoffs(&self) -> &[Handoff] {
        &self.run.network.journal.handoffs
    }

    /// Runs on to the end, and gives what was measured.
    ///
    /// # Errors
    /// As [`step`](Self::step), and if a trace ends within the warm-up.
    pub fn run(self) -> Result<Summary> {
        self.run_observed(&mut ()).map(|(summary, _)| summary)
    }

    /// Gives the feed back too, as it knows where the cells are.
    pub(crate) fn run_observed(
        mut self,
        observer: &mut impl Observer,
    ) -> Result<(Summary, Box<dyn Feed>)> {
        let end = if self.threads > 1 && self.run.latency.is_none() {
            self.feed.spread_over(self.threads);
            thread_pool(self.threads)?.install(|| self.run_with_world_ahead(observer))?
        } else {
            self.run_in_turn(observer)?
        };
        Ok((self.run.finish(self.feed.header(), end)?, self.feed))
    }

    fn run_in_turn(&mut self, observer: &mut impl Observer) -> Result<Time> {
        loop {
            self.run.take_rest(&self.batch, &mut self.cursor, observer)?;
            match self.batch.end {
                Some(end) => return Ok(end),
                None => self.refill(observer)?,
            }
        }
    }

    /// While the policy takes one batch the feed makes the next, and whichever
    /// thread is free first helps with the rest of that.
    fn run_with_world_ahead(&mut self, observer: &mut impl Observer) -> Result<Time> {
        let mut next = Batch::default();
        while self.batch.end.is_none() {
            next.clear();
            let events = (SHARED_EVENTS_PER_USER * self.run.network.head_count())
                .clamp(*SHARED_BATCH_EVENTS.start(), *SHARED_BATCH_EVENTS.end());
            let (taken, made) = threads::join_awake(
                || self.run.take_rest(&self.batch, &mut self.cursor, observer),
                || self.feed.fill(&mut next, events as usize),
            );
            taken.and(made)?;
            std::mem::swap(&mut self.batch, &mut next);
            self.begin_batch(observer)?;
        }
        self.run_in_turn(observer)
    }

    fn refill(&mut self, observer: &mut impl Observer) -> Result<()> {
        self.batch.clear();
        let start = Instant::now();
        // After an error, half a batch must not be taken for a whole one.
        self.feed.fill(&mut self.batch, BATCH_EVENTS).inspect_err(|_| self.batch.clear())?;
        if let Some(latency) = &mut self.run.latency {
            latency.add_world(start.elapsed(), self.batch.records.len());
        }
        self.begin_batch(observer)
    }

    fn begin_batch(&mut self, observer: &mut impl Observer) -> Result<()> {
        self.cursor = 0;
        self.run.prepare_for(&self.batch);
        observer.batch(&self.batch, self.feed.part_done())
    }
}
