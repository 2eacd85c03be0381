//! Generated users: a fixed population, or Poisson arrivals with exponential stays.

use std::sync::Arc;

use super::dealer::Dealer;
use super::track::Track;
use super::waypoint::RandomWaypoint;
use super::{Appointment, Area, Crowd, push, random_phase};
use crate::error::{Error, Result};
use crate::event::{Batch, Kind, OperatorId, Record, Slots, UserPosition};
use crate::limits::MAX_USERS;
use crate::scenario::{Arrivals, Operator, Scenario};
use crate::time::Time;
use crate::world::queue::{Class, EventQueue};
use crate::world::random::{Purpose, Stream};

#[derive(Debug, Default)]
struct Walker {
    /// `None` once she has left. A generated user has one stay, so its number is her id.
    id: Option<u64>,
    operator: OperatorId,
    track: Track,
    path: Stream,
}

#[derive(Debug)]
struct Poisson {
    arrivals: Stream,
    mean_stay_s: f64,
    mean_gap_s: f64,
    /// Kept apart from the clock, as gaps may be shorter than a tick.
    next_arrival_s: f64,
    next_id: u64,
}

/// A user who is about to join.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Newcomer {
    first_report: Time,
    id: u64,
    operator: OperatorId,
}

pub(in crate::world) struct Walkers {
    seed: u64,
    period: Time,
    end: Time,
    /// By operator.
    models: Vec<RandomWaypoint>,
    dealer: Dealer,
    /// Those present at the start, in order of phase, so that reports run through memory in order.
    founders: std::vec::IntoIter<Newcomer>,
    poisson: Option<Poisson>,
    queue: EventQueue<Appointment>,
    slots: Slots,
    walkers: Vec<Walker>,
}

impl Walkers {
    pub fn new(scenario: &Scenario, area: Area, cells: usize, end: Time) -> Result<Self> {
        let (seed, population) = (scenario.seed, &scenario.population);
        let mean_users = population.users_per_cell * cells as f64;
        if !(0.5..=MAX_USERS as f64).contains(&mean_users) {
            return Err(Error::input(format!(
                "{} users a cell in {cells} cells make {} users, but a run has 1 to {MAX_USERS}",
                population.users_per_cell,
                mean_users.round(),
            ))
            .remedy("change --users-per-cell, or the size of the network"));
        }
        let area = Arc::new(area);
        let model = |operator: &Operator| {
            RandomWaypoint::new(
                operator.mobility(&scenario.mobility),
                area.clone(),
                &operator.hotspots,
            )
        };
        let mut crowd = Self {
            seed,
            period: Time::from_seconds(scenario.report_period_s),
            end,
            models: scenario.operators.iter().map(model).collect(),
            dealer: Dealer::new(&scenario.operators),
            founders: Vec::new().into_iter(),
            poisson: None,
            queue: EventQueue::starting_at(Time::ZERO),
            slots: Slots::default(),
            walkers: Vec::new(),
        };
        let users = match population.arrivals {
            Arrivals::Fixed => mean_users.round() as u64,
            Arrivals::Poisson => crowd.start_arrivals(mean_users, population.mean_stay_s),
        };
        let mut founders: Vec<_> = (0..users)
            .map(|id| Newcomer {
                first_report: random_phase(seed, id, crowd.period),
                id,
                operator: crowd.operator_of(id),
            })
            .collect();
        founders.sort_unstable();
        crowd.founders = founders.into_iter();
        Ok(crowd)
    }

    /// Gives the number of users at the start, which in the steady state is Poisson too.
    fn start_arrivals(&mut self, mean_users: f64, mean_stay_s: f64) -> u64 {
        let mut arrivals = Stream::new(self.seed, Purpose::Arrivals, 0);
        let (mut users, mut filled) = (0, arrivals.exponential(1.0));
        while filled < mean_users {
            users += 1;
            filled += arrivals.exponential(1.0);
        }
        let mean_gap_s = mean_stay_s / mean_users;
        self.poisson = Some(Poisson {
            arrivals,
            mean_stay_s,
            mean_gap_s,
            next_arrival_s: 0.0,
            next_id: users,
        });
        self.schedule_arrival();
        users
    }

    fn schedule_arrival(&mut self) {
        if let Some(poisson) = &mut self.poisson {
            poisson.next_arrival_s += poisson.arrivals.exponential(poisson.mean_gap_s);
            let newcomer = Appointment { stay: poisson.next_id, ..Appointment::default() };
            poisson.next_id += 1;
            self.queue.schedule(Time::from_seconds(poisson.next_arrival_s), Class::Join, newcomer);
        }
    }

    fn operator_of(&mut self, id: u64) -> OperatorId {
        match self.poisson {
            Some(_) => self.dealer.draw(&mut Stream::new(self.seed, Purpose::Operator, id)),
            None => self.dealer.deal(),
        }
    }

    fn join(&mut self, now: Time, newcomer: Newcomer, batch: &mut Batch) -> Result<()> {
        let Newcomer { first_report, id, operator } = newcomer;
        let user = self.slots.take()?;
        let mut path = Stream::new(self.seed, Purpose::Path, id);
        let leg = self.models[operator.index()].stationary_leg(now, &mut path);
        let mut track = Track::new(leg, now, self.period);
        push(
            batch,
            Record { operator, ..Record::new(now, Kind::Join, user, id) },
            track.sight(now),
        );
        *user.entry(&mut self.walkers) = Walker { id: Some(id), operator, track, path };

        let appointment = Appointment { user, stay: id };
        self.queue.schedule(first_report, Class::Report, appointment);
        if let Some(poisson) = &self.poisson {
            let stay_s = Stream::new(self.seed, Purpose::Stay, id).exponential(poisson.mean_stay_s);
            self.queue.schedule(
                now + Time::from_seconds(stay_s).max(Time::TICK),
                Class::Leave,
                appointment,
            );
        }
        Ok(())
    }

    #[inline]
    fn report(&mut self, now: Time, appointment: Appointment, batch: &mut Batch) {
        let Appointment { user, stay: id } = appointment;
        let walker = &mut self.walkers[user.index()];
        if walker.id != Some(id) {
            return;
        }
        // Nobody sees a waypoint between reports, so it needs no event of its own.
        while walker.track.leg().arrives <= now {
            let last = *walker.track.leg();
            let next = self.models[walker.operator.index()].next_leg(&last, &mut walker.path);
            walker.track.turn(last.arrives, next);
        }
        push(batch, Record::new(now, Kind::Move, user, id), walker.track.sight(now));
        self.queue.schedule(now + self.period, Class::Report, appointment);
    }

    fn leave(&mut self, now: Time, Appointment { user, stay: id }: Appointment, batch: &mut Batch) {
        self.walkers[user.index()].id = None;
        self.slots.give_back(user);
        push(batch, Record::new(now, Kind::Leave, user, id), UserPosition::default());
    }
}

impl Crowd for Walkers {
    fn fill(&mut self, batch: &mut Batch, events: usize) -> Result<()> {
        while batch.records.len() < events {
            let Some(founder) = self.founders.next() else {
                self.founders = Vec::new().into_iter();
                break;
            };
            self.join(Time::ZERO, founder, batch)?;
        }
        while batch.records.len() < events {
            match self.queue.pop().filter(|(time, ..)| *time < self.end) {
                Some((now, Class::Report, appointment)) => self.report(now, appointment, batch),
                Some((now, Class::Leave, appointment)) => self.leave(now, appointment, batch),
                Some((now, Class::Join, Appointment { stay: id, .. })) => {
                    let operator = self.operator_of(id);
                    self.join(
                        now,
                        Newcomer { first_report: now + self.period, id, operator },
                        batch,
                    )?;
                    self.schedule_arrival();
                }
                Some((_, Class::Waypoint, _)) => unreachable!("waypoints are passed at reports"),
                None => break,
            }
        }
        Ok(())
    }
}
