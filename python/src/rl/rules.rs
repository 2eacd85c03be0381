//! What all episodes of one environment have in common.

use std::sync::Mutex;

use morasim::study::Progress;
use morasim::{Arrivals, Error, Event, EventKind, EventSource, Events, Result, Scenario, Time};

use super::seats::Seats;
use crate::error::locked;

/// Standard deviations above their mean, which Poisson arrivals pass about once in a million steps.
const SPARE_SEATS_SIGMAS: f64 = 5.0;
/// A step's events are held together: some 4 GB of them.
const MAX_STEP_EVENTS: usize = 20_000_000;

pub struct Rules {
    pub scenario: Scenario,
    /// The length of a step.
    pub period: Time,
    pub seats: usize,
    pub links: usize,
    pub toll: f64,
    /// Keeps the files that have been read.
    events: Mutex<Events>,
}

impl Rules {
    /// Without `seats`, there are enough for all.
    pub fn new(
        mut scenario: Scenario,
        events: Events,
        (seats, links, toll): (Option<usize>, usize, f64),
        progress: &dyn Progress,
    ) -> Result<Self> {
        let is_generated = scenario.trace.files.is_empty();
        if is_generated {
            // A driven run would go by them, but a generated one does not.
            (scenario.trace.warmup_s, scenario.trace.duration_s) = (None, None);
        }
        let decision_period_s = match scenario.handover.procedure {
            morasim::Procedure::Timed => scenario.handover.decision_period_s,
            _ => 0.0,
        };
        let report_period_s =
            events.report_period().map_or(scenario.report_period_s, Time::seconds);
        let period = Time::from_seconds(report_period_s.max(decision_period_s));
        let seats = match seats {
            Some(seats) => seats,
            None if is_generated => seats_for_generated(&scenario, &events, period)?,
            None => seats_for_trace(events.with_seed(scenario.seed)?, period, progress)?,
        };
        Ok(Self { scenario, period, seats: seats.max(1), links, toll, events: Mutex::new(events) })
    }

    pub fn steps(&self, seed: u64) -> Result<Steps> {
        Ok(Steps::new(locked(&self.events).with_seed(seed)?, self.period))
    }
}

/// A run's events, a step at a time. As a sample does, a step takes in the events of its last instant.
pub struct Steps {
    pub source: Events,
    period: Time,
    /// Of the step that was taken last.
    pub end: Time,
    ahead: Option<Event>,
}

impl Steps {
    fn new(source: Events, period: Time) -> Self {
        Self { end: source.header().start(), source, period, ahead: None }
    }

    pub fn take_next(&mut self, events: &mut Vec<Event>) -> Result<()> {
        events.clear();
        self.end = self.end + self.period;
        while let Some(event) =
            self.ahead.take().map_or_else(|| self.source.next_event(), |event| Ok(Some(event)))?
        {
            if event.time() > self.end {
                self.ahead = Some(event);
                return Ok(());
            }
            if events.len() == MAX_STEP_EVENTS {
                return Err(Error::input(format!("one step has over {MAX_STEP_EVENTS} events"))
                    .remedy("take fewer users, or a shorter `decision_period_s`"));
            }
            events.push(event);
        }
        match ends_run(events) {
            true => Ok(()),
            false => Err(Error::failure("the run has no further step")),
        }
    }
}

pub fn ends_run(events: &[Event]) -> bool {
    events.last().is_some_and(|event| event.kind() == EventKind::End)
}

/// The same number for every seed.
fn seats_for_generated(scenario: &Scenario, events: &Events, period: Time) -> Result<usize> {
    let is_fixed = scenario.population.arrivals == Arrivals::Fixed;
    let mut fixed = scenario.clone();
    fixed.population.arrivals = Arrivals::Fixed;
    let mut events = if is_fixed { events.with_seed(scenario.seed)? } else { Events::of(&fixed)? };
    let mut users = 0;
    while events.next_event()?.is_some_and(|event| event.kind() == EventKind::Join) {
        users += 1;
    }
    if is_fixed {
        return Ok(users);
    }
    let in_a_step = users as f64 * (1.0 + period.seconds() / scenario.population.mean_stay_s);
    Ok((in_a_step + SPARE_SEATS_SIGMAS * (in_a_step.sqrt() + 1.0)).ceil() as usize)
}

/// Who comes and goes in a trace does not depend on the seed.
fn seats_for_trace(events: Events, period: Time, progress: &dyn Progress) -> Result<usize> {
    let (mut steps, mut seats) = (Steps::new(events, period), Seats::new(usize::MAX));
    let mut events = Vec::new();
    while !ends_run(&events) {
        progress.advance(1.0)?;
        steps.take_next(&mut events)?;
        seats.admit(&events, |_, _| {});
        seats.dismiss(&events, |_| {});
    }
    Ok(seats.most_taken())
}
