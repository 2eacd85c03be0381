//! One user's way: the leg that she is on, and how far she has come since she last reported.

use crate::event::UserPosition;
use crate::geometry::{Leg, Point};
use crate::time::Time;

#[derive(Debug, Clone, Copy)]
pub(super) struct Track {
    leg: Leg,
    length_m: f64,
    /// How far along this leg she was at her last report. Less than 0 if that was on an earlier leg.
    reported_m: f64,
}

impl Default for Track {
    fn default() -> Self {
        Self::new(Leg::standing(Point::default(), Time::ZERO), Time::ZERO, Time::ZERO)
    }
}

impl Track {
    /// She is taken to have had this leg's speed for the `period` before `now`.
    pub fn new(leg: Leg, now: Time, period: Time) -> Self {
        let length_m = leg.length_m();
        let is_moving = leg.departs <= now && now < leg.arrives;
        let periods = (leg.arrives - leg.departs).seconds() / period.seconds();
        let walked_m = if is_moving { length_m / periods } else { 0.0 };
        Self { leg, length_m, reported_m: length_m * leg.part_done(now) - walked_m }
    }

    pub fn leg(&self) -> &Leg {
        &self.leg
    }

    /// Takes a new leg at `time`. A jump counts as walked, as it changes her channel as much.
    pub fn turn(&mut self, time: Time, leg: Leg) {
        let UserPosition { position, walked_m } = self.sight(time);
        let jump_m = position.distance_m(leg.position(time));
        let length_m = leg.length_m();
        *self =
            Self { leg, length_m, reported_m: length_m * leg.part_done(time) - walked_m - jump_m };
    }

    /// Where she is at a report.
    #[inline]
    pub fn sight(&mut self, time: Time) -> UserPosition {
        let part = self.leg.part_done(time);
        let along_m = self.length_m * part;
        let walked_m = along_m - std::mem::replace(&mut self.reported_m, along_m);
        UserPosition { position: self.leg.from.towards(self.leg.to, part), walked_m }
    }
}
