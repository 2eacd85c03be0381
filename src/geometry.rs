//! Points and straight journeys in the plane.

use crate::time::Time;

/// A place in local metres.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Point {
    /// East of the origin.
    pub x_m: f64,
    /// North of the origin.
    pub y_m: f64,
}

impl Point {
    /// The point this far east and north of the origin.
    pub const fn new(x_m: f64, y_m: f64) -> Self {
        Self { x_m, y_m }
    }

    /// The straight distance to `other`.
    pub fn distance_m(self, other: Self) -> f64 {
        let (east_m, north_m) = (other.x_m - self.x_m, other.y_m - self.y_m);
        (east_m * east_m + north_m * north_m).sqrt()
    }

    /// The point that lies `part` of the way to `goal`.
    pub(crate) fn towards(self, goal: Self, part: f64) -> Self {
        Self::new(self.x_m + (goal.x_m - self.x_m) * part, self.y_m + (goal.y_m - self.y_m) * part)
    }
}

/// Where a cell stands, and which way it faces.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct CellPlace {
    /// The number that the cells of one mast share.
    pub site: u32,
    /// Of the mast.
    pub position: Point,
    /// A compass bearing: 0 is north, 90 east.
    pub azimuth_deg: f64,
}

impl CellPlace {
    /// A cell of this site, which faces this compass bearing.
    pub fn new(site: u32, position: Point, azimuth_deg: f64) -> Self {
        Self { site, position, azimuth_deg }
    }
}

/// A straight journey at constant speed. The user waits at `from` until it
/// departs, and at `to` once it has arrived.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Leg {
    pub from: Point,
    pub to: Point,
    pub departs: Time,
    pub arrives: Time,
}

impl Leg {
    pub fn standing(place: Point, since: Time) -> Self {
        Self { from: place, to: place, departs: since, arrives: since }
    }

    pub fn length_m(&self) -> f64 {
        self.from.distance_m(self.to)
    }

    /// How much of the leg is done at `time`, from 0 to 1.
    pub fn part_done(&self, time: Time) -> f64 {
        if time >= self.arrives {
            1.0
        } else if time <= self.departs {
            0.0
        } else {
            (time - self.departs).micros() as f64 / (self.arrives - self.departs).micros() as f64
        }
    }

    pub fn position(&self, time: Time) -> Point {
        self.from.towards(self.to, self.part_done(time))
    }
}
