//! One user's way: the leg that she is on, and how far she has come since she last reported.

use crate::event::UserPosition;
use crate::geometry::Leg;
use crate::time::Time;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Track {
    leg: Leg,
    length_m: f64,
    /// How far along this leg she was at her last report. Less than 0 if that was on an earlier leg.
    reported_m: f64,
    /// The same for the distance that is measured, which leaves out jumps and the warm-up.
    counted_m: f64,
}

impl Track {
    /// She is taken to have had this leg's speed for the `period` before `now`.
    pub fn new(leg: Leg, now: Time, period: Time, measured_from: Time) -> Self {
        let length_m = leg.length_m();
        let is_moving = leg.departs <= now && now < leg.arrives;
        let periods = (leg.arrives - leg.departs).seconds() / period.seconds();
        let walked_m = if is_moving { length_m / periods } else { 0.0 };
        Self {
            leg,
            length_m,
            reported_m: length_m * leg.part_done(now) - walked_m,
            counted_m: length_m * leg.part_done(now.max(measured_from)),
        }
    }

    pub fn leg(&self) -> &Leg {
        &self.leg
    }

    /// Takes a new leg at `time`. A jump counts as walked, as it changes her channel as much.
    pub fn turn(&mut self, time: Time, leg: Leg, measured_from: Time) {
        let UserPosition { position, walked_m, covered_m } = self.advance(time);
        let jump_m = position.distance_m(leg.position(time));
        let length_m = leg.length_m();
        *self = Self {
            leg,
            length_m,
            reported_m: length_m * leg.part_done(time) - walked_m - jump_m,
            counted_m: length_m * leg.part_done(time.max(measured_from)) - covered_m,
        };
    }

    /// Where she is at an event of hers, and how far she has come since the last.
    #[inline]
    pub fn advance(&mut self, time: Time) -> UserPosition {
        let part = self.leg.part_done(time);
        let along_m = self.length_m * part;
        let walked_m = along_m - std::mem::replace(&mut self.reported_m, along_m);
        let covered_m = if along_m > self.counted_m {
            along_m - std::mem::replace(&mut self.counted_m, along_m)
        } else {
            0.0
        };
        UserPosition { position: self.leg.from.towards(self.leg.to, part), walked_m, covered_m }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Point;

    #[test]
    fn the_covered_distance_leaves_out_the_warm_up_and_jumps() {
        let at = Time::from_seconds;
        let east = |from_m: f64, departs_s: f64| Leg {
            from: Point::new(from_m, 0.0),
            to: Point::new(from_m + 10.0, 0.0),
            departs: at(departs_s),
            arrives: at(departs_s + 10.0),
        };
        let mut track = Track::new(east(0.0, 0.0), at(0.0), at(5.0), at(7.5));
        let mut distances_m = vec![track.advance(at(0.0)), track.advance(at(5.0))];
        track.turn(at(10.0), east(110.0, 10.0), at(7.5));
        distances_m.push(track.advance(at(15.0)));
        let found: Vec<_> = distances_m.iter().map(|at| (at.walked_m, at.covered_m)).collect();
        assert_eq!(found, [(5.0, 0.0), (5.0, 0.0), (110.0, 7.5)]);
    }
}
