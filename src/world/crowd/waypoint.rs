//! Random-waypoint movement, started in its stationary state.
//!
//! At a random instant, a long and slow leg is more likely to be under way than a short
//! and fast one. A start that ignores this has users slow down over many minutes, which
//! biases every short run.

use std::sync::Arc;

use super::area::{Area, Bounds};
use crate::geometry::{Leg, Point};
use crate::scenario::{Hotspot, Mobility};
use crate::time::Time;
use crate::world::random::Stream;

/// How the users of one operator move.
#[derive(Debug)]
pub(super) struct RandomWaypoint {
    mobility: Mobility,
    area: Arc<Area>,
    /// Each hotspot's centre, radius and part.
    hotspots: Vec<(Point, f64, f64)>,
    longest_leg_m: f64,
}

impl RandomWaypoint {
    pub fn new(mobility: Mobility, area: Arc<Area>, hotspots: &[Hotspot]) -> Self {
        let everywhere = area.bounds();
        let centre = everywhere.centre();
        let hotspots: Vec<_> = (hotspots.iter().filter(|spot| spot.part > 0.0))
            .map(|spot| {
                (Point::new(centre.x_m + spot.x_m, centre.y_m + spot.y_m), spot.radius_m, spot.part)
            })
            .collect();
        let is_all_in_hotspots = hotspots.iter().map(|spot| spot.2).sum::<f64>() >= 1.0;
        let outside = if is_all_in_hotspots { Bounds::EMPTY } else { everywhere };
        let bounds = hotspots.iter().fold(outside, |bounds, spot| bounds.with_disc(spot.0, spot.1));
        Self { mobility, area, hotspots, longest_leg_m: bounds.diagonal_m() }
    }

    /// The leg that a user is on at `now`, if she has been walking for ever.
    pub fn stationary_leg(&self, now: Time, random: &mut Stream) -> Leg {
        let Mobility {
            min_speed_m_per_s: slowest,
            max_speed_m_per_s: fastest,
            min_pause_s,
            max_pause_s,
            still_part,
        } = self.mobility;
        if random.chance(still_part) {
            return Leg { arrives: Time::NEVER, ..Leg::standing(self.waypoint(random), now) };
        }
        let log_ratio = libm::log(fastest / slowest);
        let mean_s_per_m =
            if log_ratio > 1e-9 { log_ratio / (fastest - slowest) } else { 1.0 / slowest };
        let (longest_leg_s, mean_pause_s) =
            (self.longest_leg_m * mean_s_per_m, (min_pause_s + max_pause_s) / 2.0);
        // Every leg is proposed as if it were the longest, and kept by its true length.
        // That leaves legs and pauses in proportion to the time that they take.
        loop {
            let from = self.waypoint(random);
            if random.chance(mean_pause_s / (mean_pause_s + longest_leg_s)) {
                let pause_s =
                    random.between(min_pause_s * min_pause_s, max_pause_s * max_pause_s).sqrt();
                return self.leg_from(
                    from,
                    now + Time::from_seconds(pause_s * random.uniform()),
                    random,
                );
            }
            let to = self.waypoint(random);
            if random.chance(from.distance_m(to) / self.longest_leg_m) {
                let speed_m_per_s = slowest * libm::exp(log_ratio * random.uniform());
                return leg(from.towards(to, random.uniform()), to, now, speed_m_per_s);
            }
        }
    }

    /// A pause at the end of `last`, and the journey after it.
    pub fn next_leg(&self, last: &Leg, random: &mut Stream) -> Leg {
        let pause_s = random.between(self.mobility.min_pause_s, self.mobility.max_pause_s);
        self.leg_from(last.to, last.arrives + Time::from_seconds(pause_s), random)
    }

    fn leg_from(&self, from: Point, departs: Time, random: &mut Stream) -> Leg {
        let to = self.waypoint(random);
        leg(
            from,
            to,
            departs,
            random.between(self.mobility.min_speed_m_per_s, self.mobility.max_speed_m_per_s),
        )
    }

    fn waypoint(&self, random: &mut Stream) -> Point {
        let mut draw = random.uniform();
        for &(centre, radius_m, part) in &self.hotspots {
            if draw < part {
                return random.in_disc(centre, radius_m);
            }
            draw -= part;
        }
        self.area.draw(random)
    }
}

fn leg(from: Point, to: Point, departs: Time, speed_m_per_s: f64) -> Leg {
    let travel = Time::from_seconds(from.distance_m(to) / speed_m_per_s);
    Leg { from, to, departs, arrives: departs + travel.max(Time::TICK) }
}
