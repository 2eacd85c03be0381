//! One policy on one network, with its procedure, its measures and its clocks.
//!
//! At one instant, timers ring first, then come the events, and the sample is last.

use super::Observer;
use super::handlers::handle;
use super::log::log;
use super::stopwatch::Stopwatch;
use crate::error::Result;
use crate::event::{Batch, Header, Record};
use crate::measure::{LatencyMeter, Meter, Occasion, Summary};
use crate::network::{Cause, Network, Probe};
use crate::policy::{self, Policy};
use crate::procedure::{Outcome, TimedHandover, Timer, Truth};
use crate::scenario::Scenario;
use crate::time::Time;
use crate::world::warmup_too_long;

/// While nobody is present for longer than this, the clock skips ahead. Data sets have gaps of months.
const LONGEST_SAMPLED_VOID_S: f64 = 3600.0;

/// Up to this many users, the network stays in the processor's nearer caches.
const CACHED_USERS: u64 = 10_000;

pub(super) struct Run {
    pub network: Network,
    pub policy: Box<dyn Policy>,
    pub latency: Option<LatencyMeter>,
    /// `None` under the instant handover.
    procedure: Option<TimedHandover>,
    meter: Meter,
    measured_from: Time,
    next_sample: Time,
    prefetches: bool,
}

impl Run {
    pub fn new(scenario: &Scenario, header: &Header) -> Self {
        let (handover, operators) = (&scenario.handover, header.operators.len());
        let mut network = Network::new(scenario, header);
        network.set_time(header.start);
        Self {
            network,
            policy: policy::of_scenario(scenario),
            latency: None,
            procedure: handover.is_timed().then(|| TimedHandover::new(handover, operators)),
            meter: Meter::new(scenario, header),
            measured_from: header.measured_from(),
            next_sample: header.start.whole_second() + Time::SECOND,
            prefetches: false,
        }
    }

    pub fn truth(&self) -> Truth<'_> {
        Truth { network: &self.network, procedure: self.procedure.as_ref() }
    }

    /// Must come before the batch's first step.
    pub fn prepare_for(&mut self, batch: &Batch) {
        self.network.cover_cells(self.meter.header().cells.unwrap_or_else(|| batch.cells()));
        // A real handler cannot see the events to come, so a timed one must not either.
        self.prefetches = self.network.head_count() > CACHED_USERS && self.latency.is_none();
    }

    /// Takes one step towards the event at `cursor`: a timer or a sample if one is due, or else that event.
    #[inline]
    pub fn step(
        &mut self,
        batch: &Batch,
        cursor: &mut usize,
        observer: &mut impl Observer,
    ) -> Result<()> {
        let time = batch.records[*cursor].time;
        if !self.step_clocks(time, time, observer)? {
            self.take_event(batch, *cursor, observer)?;
            *cursor += 1;
        }
        Ok(())
    }

    /// Takes one step towards the close of an instant whose events are all done. Says whether one was left.
    pub fn step_to_close(&mut self, instant: Time, observer: &mut impl Observer) -> Result<bool> {
        let has_stepped = self.step_clocks(instant, instant + Time::TICK, observer)?;
        if !has_stepped {
            self.network.set_time(instant.max(self.network.now()));
        }
        Ok(has_stepped)
    }

    /// Takes every step that is left in this batch.
    pub fn take_rest(
        &mut self,
        batch: &Batch,
        cursor: &mut usize,
        observer: &mut impl Observer,
    ) -> Result<()> {
        while *cursor < batch.records.len() {
            self.step(batch, cursor, observer)?;
        }
        if let Some(end) = batch.end {
            while self.step_to_close(end, observer)? {}
        }
        Ok(())
    }

    /// Rings a timer that is due by `last_timer`, or takes a sample that is due before `horizon`.
    #[inline(always)]
    fn step_clocks(
        &mut self,
        last_timer: Time,
        horizon: Time,
        observer: &mut impl Observer,
    ) -> Result<bool> {
        if let Some(procedure) = &mut self.procedure
            && let Some(timer) =
                procedure.next_timer(&self.network, last_timer.min(self.next_sample))
        {
            self.ring(&timer, observer)?;
        } else if self.next_sample < horizon {
            self.sample(horizon, observer)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    #[inline(always)]
    fn take_event(
        &mut self,
        batch: &Batch,
        index: usize,
        observer: &mut impl Observer,
    ) -> Result<()> {
        let record = &batch.records[index];
        if self.prefetches {
            self.network.prefetch_after(batch, index);
        }
        let is_measured = record.time >= self.measured_from;
        let mut watch = self.begin_step(record.time);
        let Self { network, policy, procedure, meter, .. } = self;
        meter.see_event(
            batch,
            index,
            Truth { network, procedure: procedure.as_ref() },
            is_measured,
        );
        let links = batch.links_of(record);
        let told = match procedure {
            Some(procedure) => watch.time_procedure(|| procedure.take_in(network, record, links)),
            None => Some(links),
        };
        if let Some(links) = told {
            watch.time_policy(|| handle(network, policy.as_mut(), batch, record, links))?;
        }
        self.end_step(Occasion::Event(record.kind), Some(record), is_measured, watch, observer)?;
        observer.event(batch, index);
        Ok(())
    }

    #[inline(never)]
    fn ring(&mut self, timer: &Timer, observer: &mut impl Observer) -> Result<()> {
        let mut watch = self.begin_step(timer.time);
        let Self { network, policy, procedure: Some(procedure), meter, .. } = self else {
            unreachable!("only the procedure sets timers");
        };
        meter.see_phases(timer.time, Truth { network, procedure: Some(procedure) });
        match watch.time_procedure(|| procedure.ring(network, timer)) {
            Outcome::Executing => {}
            Outcome::Served => watch.time_policy(|| policy.on_served(network, timer.user())),
            Outcome::Failed(failure, left) => watch.time_policy(|| {
                policy.on_failure(network, &failure);
                if left.is_some() {
                    policy.on_move(network, failure.user, left);
                }
            }),
        }
        self.end_step(Occasion::Timer, None, timer.time >= self.measured_from, watch, observer)
    }

    /// The next sample must lie before `horizon`.
    #[inline(never)]
    fn sample(&mut self, horizon: Time, observer: &mut impl Observer) -> Result<()> {
        let now = self.next_sample;
        let is_measured = now > self.measured_from;
        let mut watch = self.begin_step(now);
        watch.time_policy(|| self.policy.on_sample(&mut self.network));
        self.end_step(Occasion::Sample, None, is_measured, watch, observer)?;
        if is_measured {
            let truth = Truth { network: &self.network, procedure: self.procedure.as_ref() };
            observer.sample(&self.network, self.meter.take_sample(truth))?;
        }
        let is_void =
            self.network.head_count() == 0 && (horizon - now).seconds() > LONGEST_SAMPLED_VOID_S;
        self.next_sample = if is_void { horizon.whole_second() } else { now + Time::SECOND };
        Ok(())
    }

    #[inline(always)]
    fn begin_step(&mut self, now: Time) -> Stopwatch {
        self.network.set_time(now);
        self.network.journal.clear();
        Stopwatch::new(self.latency.is_some())
    }

    /// Sets in motion what the policy has decided, and accounts for it.
    #[inline(always)]
    fn end_step(
        &mut self,
        occasion: Occasion,
        trigger: Option<&Record>,
        is_measured: bool,
        mut watch: Stopwatch,
        observer: &mut impl Observer,
    ) -> Result<()> {
        let network = &mut self.network;
        network.check_abort()?;
        network.end_open_chain();
        if let Some(procedure) = &mut self.procedure
            && !network.journal.handoffs.is_empty()
        {
            watch.time_procedure(|| procedure.prepare_handoffs(network));
        }
        if let Some(latency) = &mut self.latency {
            note_times(latency, network, occasion, is_measured.then_some(watch));
        }
        self.meter.see_journal(&mut network.journal, is_measured);
        if tracing::enabled!(tracing::Level::DEBUG) {
            log(network, self.meter.header(), trigger, occasion == Occasion::Timer);
        }
        if is_measured { observer.handoffs(network, trigger) } else { Ok(()) }
    }

    /// What has been measured until now.
    pub fn summary_so_far(&self) -> Summary {
        self.summary_until(self.network.now().max(self.measured_from), 0.0)
    }

    /// The summary of a run whose last batch has been taken.
    pub fn finish(&self, last: &Batch) -> Result<Summary> {
        let end = last.end.unwrap_or(self.network.now());
        if end < self.measured_from {
            return Err(warmup_too_long(self.meter.header(), end));
        }
        Ok(self.summary_until(end, last.covered_to_end_m))
    }

    fn summary_until(&self, end: Time, further_m: f64) -> Summary {
        let latency_ns = self.latency.as_ref().map(|meter| meter.summary(self.procedure.is_some()));
        Summary {
            latency_ns,
            ..self.meter.summary(self.policy.as_ref(), self.truth(), end, further_m)
        }
    }
}

/// `watch` is `None` in the warm-up.
#[inline(never)]
fn note_times(
    latency: &mut LatencyMeter,
    network: &mut Network,
    occasion: Occasion,
    watch: Option<Stopwatch>,
) {
    let work = network.probe.as_mut().map(Probe::take);
    let Some(Stopwatch { procedure, policy, .. }) = watch else { return };
    if let Some(time) = policy {
        let chained =
            network.journal.handoffs.iter().filter(|handoff| handoff.cause == Cause::Chain);
        latency.add(occasion, time, chained.count(), work);
    }
    if let Some(time) = procedure.filter(|_| occasion != Occasion::Sample) {
        latency.add_procedure(occasion, time);
    }
}
