//! One policy on one network, with its measures and its sampling clock.

use std::time::Instant;

use super::Observer;
use super::handlers::handle;
use crate::error::Result;
use crate::event::{Batch, CellId, Header, Record};
use crate::measure::{LatencyMeter, Meter, Summary};
use crate::network::{Cause, Network, Probe};
use crate::policy::{self, Policy};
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
    meter: Meter,
    measured_from: Time,
    next_sample: Time,
    prefetches: bool,
}

impl Run {
    pub fn new(scenario: &Scenario, header: &Header) -> Self {
        Self {
            network: Network::new(header.shares(), scenario.slicing),
            policy: policy::of_scenario(scenario),
            latency: None,
            meter: Meter::new(scenario, header),
            measured_from: header.measured_from(),
            next_sample: header.start.whole_second() + Time::SECOND,
            prefetches: false,
        }
    }

    /// Must come before the batch's first step.
    pub fn prepare_for(&mut self, batch: &Batch) {
        self.network.cover_cells(batch.cells());
        // A real handler cannot see the events to come, so a timed one must not either.
        self.prefetches = self.network.head_count() > CACHED_USERS && self.latency.is_none();
    }

    /// Takes one step: a sample if one is due, or else the event at `cursor`.
    /// Says whether there was anything left to do in this batch.
    #[inline]
    pub fn step(
        &mut self,
        batch: &Batch,
        cursor: &mut usize,
        observer: &mut impl Observer,
    ) -> Result<bool> {
        let record = batch.records.get(*cursor);
        // A sample comes after the events of its instant, and the end is sampled too.
        let Some(horizon) =
            record.map(|record| record.time).or(batch.end.map(|end| end + Time::TICK))
        else {
            return Ok(false);
        };
        if self.next_sample < horizon {
            self.sample(horizon, observer)?;
            return Ok(true);
        }
        let Some(record) = record else { return Ok(false) };
        if self.prefetches {
            self.network.prefetch_after(batch, *cursor);
        }
        let is_measured = record.time >= self.measured_from;
        self.meter.see_event(record, batch.links_of(record), &self.network, is_measured);
        self.act(record.time, Some(record), is_measured, observer, |network, policy| {
            handle(network, policy, batch, record)
        })?;
        observer.event(batch, *cursor);
        *cursor += 1;
        Ok(true)
    }

    /// Takes every step that is left in this batch.
    pub fn take_rest(
        &mut self,
        batch: &Batch,
        cursor: &mut usize,
        observer: &mut impl Observer,
    ) -> Result<()> {
        while self.step(batch, cursor, observer)? {}
        Ok(())
    }

    /// The next sample must lie before `horizon`.
    #[inline(never)]
    fn sample(&mut self, horizon: Time, observer: &mut impl Observer) -> Result<()> {
        let now = self.next_sample;
        let is_measured = now > self.measured_from;
        self.act(now, None, is_measured, observer, |network, policy| {
            policy.on_sample(network);
            Ok(())
        })?;
        if is_measured {
            observer.sample(&self.network, self.meter.take_sample(&self.network))?;
        }
        let is_void =
            self.network.head_count() == 0 && (horizon - now).seconds() > LONGEST_SAMPLED_VOID_S;
        self.next_sample = if is_void { horizon.whole_second() } else { now + Time::SECOND };
        Ok(())
    }

    /// Lets the policy act, times it if that is wanted, and accounts for what it did.
    #[inline]
    fn act(
        &mut self,
        now: Time,
        trigger: Option<&Record>,
        is_measured: bool,
        observer: &mut impl Observer,
        action: impl FnOnce(&mut Network, &mut dyn Policy) -> Result<()>,
    ) -> Result<()> {
        let network = &mut self.network;
        network.set_time(now);
        network.journal.clear();
        let start = self.latency.is_some().then(Instant::now);
        action(network, self.policy.as_mut())?;
        network.end_open_chain();
        if let (Some(start), Some(latency)) = (start, &mut self.latency) {
            let (time, work) = (start.elapsed(), network.probe.as_mut().map(Probe::take));
            if is_measured {
                let chained =
                    network.journal.handoffs.iter().filter(|handoff| handoff.cause == Cause::Chain);
                latency.add(trigger.map(|record| record.kind), time, chained.count(), work);
            }
        }
        self.meter.see_journal(network, is_measured);
        if tracing::enabled!(tracing::Level::DEBUG) {
            log(network, self.meter.header(), trigger);
        }
        if is_measured { observer.handoffs(network, trigger) } else { Ok(()) }
    }

    pub fn finish(mut self, header: &Header, end: Time) -> Result<Summary> {
        if end < self.measured_from {
            return Err(warmup_too_long(header, end));
        }
        let summary = self.meter.summary(self.policy.name(), &self.network, end);
        Ok(Summary { latency_ns: self.latency.as_ref().map(LatencyMeter::summary), ..summary })
    }
}

#[cold]
fn log(network: &Network, header: &Header, trigger: Option<&Record>) {
    let time_s = network.now().seconds();
    let name = |user| {
        network.user_name(user).map_or_else(|| network.user_id(user).to_string(), str::to_owned)
    };
    let event = trigger.map_or("sample".to_owned(), |record| {
        format!("{} of user {}", record.kind.name(), name(record.user))
    });
    tracing::trace!("{time_s:.6} s: {event}");
    for handoff in &network.journal.handoffs {
        let reason = match handoff.cause {
            Cause::Direct => "direct, at her own report".to_owned(),
            Cause::Forced => "forced, as she no longer hears her cell".to_owned(),
            Cause::Chain => format!("step {} of a chain after the {event}", handoff.step),
        };
        let gain =
            handoff.gain.in_nats().map(|(kind, nats)| format!("; {kind} gain {nats:.4} nats"));
        let cell_name = |cell: CellId| {
            header.cell_names.get(cell.index()).cloned().unwrap_or_else(|| cell.to_string())
        };
        let (user, from, to) = (name(handoff.user), cell_name(handoff.from), cell_name(handoff.to));
        tracing::debug!(
            "{time_s:.6} s: handoff of user {user} from cell {from} to {to}: {reason}{}",
            gain.unwrap_or_default()
        );
    }
}
