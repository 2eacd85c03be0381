//! The users of a mobility trace, who report once a period like any others.

use rustc_hash::FxHashMap;

use super::dealer::Dealer;
use super::track::Track;
use super::{Appointment, Crowd, push, random_phase};
use crate::error::Result;
use crate::event::{Batch, Kind, OperatorId, Record, Slots, User};
use crate::movement::{Change, MobilityTrace, Motion, Motions};
use crate::scenario::{Operator, Scenario};
use crate::time::Time;
use crate::world::queue::{Class, EventQueue};

#[derive(Debug, Default)]
struct Mover {
    /// `None` once she has left.
    stay: Option<u64>,
    id: u64,
    track: Track,
}

pub(in crate::world) struct Replayed {
    seed: u64,
    period: Time,
    start: Time,
    stop: Time,
    motions: Motions,
    next_motion: Option<Motion>,
    dealer: Dealer,
    /// By id, so that a user who comes back has the same operator.
    dealt: Vec<OperatorId>,
    reports: EventQueue<Appointment>,
    slots: Slots,
    present: FxHashMap<u64, User>,
    movers: Vec<Mover>,
    stays: u64,
}

impl Replayed {
    /// Nothing happens from `stop` on.
    pub fn new(
        scenario: &Scenario,
        operators: &[Operator],
        trace: &MobilityTrace,
        stop: Option<Time>,
    ) -> Result<Self> {
        let period = Time::from_seconds(scenario.report_period_s);
        let mut motions = trace.motions(period)?;
        Ok(Self {
            seed: scenario.seed,
            period,
            start: trace.start(),
            stop: stop.unwrap_or(trace.end(period) + Time::TICK),
            next_motion: motions.next().transpose()?,
            motions,
            dealer: Dealer::new(operators),
            dealt: Vec::new(),
            reports: EventQueue::starting_at(trace.start()),
            slots: Slots::default(),
            present: FxHashMap::default(),
            movers: Vec::new(),
            stays: 0,
        })
    }

    fn follow(
        &mut self,
        Motion { time, user: id, change }: Motion,
        batch: &mut Batch,
    ) -> Result<()> {
        match change {
            Change::Join { name, operator, leg } => {
                let user = self.slots.take()?;
                self.present.insert(id, user);
                self.stays += 1;
                let mut track = Track::new(leg, time, self.period);
                let record = Record {
                    operator: operator
                        .map_or_else(|| self.deal(id), |index| OperatorId(index as u8)),
                    name: Some(batch.add_name(name)),
                    ..Record::new(time, Kind::Join, user, id)
                };
                push(batch, record, track.sight(time));
                *user.entry(&mut self.movers) = Mover { stay: Some(self.stays), id, track };
                let wait = if time == self.start {
                    random_phase(self.seed, id, self.period)
                } else {
                    self.period
                };
                self.reports.schedule(
                    time + wait,
                    Class::Report,
                    Appointment { user, stay: self.stays },
                );
            }
            Change::Turn(leg) => self.movers[self.present[&id].index()].track.turn(time, leg),
            Change::Leave => {
                let user =
                    self.present.remove(&id).expect("a trace's user joins before she leaves");
                let mover = &mut self.movers[user.index()];
                mover.stay = None;
                self.slots.give_back(user);
                push(batch, Record::new(time, Kind::Leave, user, id), mover.track.sight(time));
            }
        }
        Ok(())
    }

    fn deal(&mut self, id: u64) -> OperatorId {
        while self.dealt.len() as u64 <= id {
            self.dealt.push(self.dealer.deal());
        }
        self.dealt[id as usize]
    }

    fn report(&mut self, now: Time, appointment: Appointment, batch: &mut Batch) {
        let mover = &mut self.movers[appointment.user.index()];
        if mover.stay == Some(appointment.stay) {
            push(
                batch,
                Record::new(now, Kind::Move, appointment.user, mover.id),
                mover.track.sight(now),
            );
            self.reports.schedule(now + self.period, Class::Report, appointment);
        }
    }
}

impl Crowd for Replayed {
    fn fill(&mut self, batch: &mut Batch, events: usize) -> Result<()> {
        while batch.records.len() < events {
            let next_report = self.reports.peek();
            let comes_first = |motion: &mut Motion| {
                motion.time < self.stop
                    && next_report.is_none_or(|report| (motion.time, class_of(motion)) < report)
            };
            if let Some(motion) = self.next_motion.take_if(comes_first) {
                self.follow(motion, batch)?;
                self.next_motion = self.motions.next().transpose()?;
            } else if let Some((now, _, appointment)) =
                self.reports.pop().filter(|(time, ..)| *time < self.stop)
            {
                self.report(now, appointment, batch);
            } else {
                break;
            }
        }
        Ok(())
    }
}

fn class_of(motion: &Motion) -> Class {
    match motion.change {
        Change::Leave => Class::Leave,
        Change::Join { .. } => Class::Join,
        Change::Turn(_) => Class::Waypoint,
    }
}
