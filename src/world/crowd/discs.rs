//! The union of equal discs round some sites, and points that are uniform over it.

use crate::geometry::Point;
use crate::world::random::Stream;
use crate::world::strips::Strips;

/// The raster's squares across one radius, unless that would make more than [`MAX_SQUARES`].
const SQUARES_PER_RADIUS: f64 = 8.0;
const MAX_SQUARES: f64 = 250_000.0;
/// Far more than rounding can move a distance.
const MARGIN_M: f64 = 0.001;

#[derive(Debug)]
pub(in crate::world) struct Discs {
    centres: Vec<Point>,
    radius_m: f64,
    index: Strips,
    /// The south-west corner of a raster, which spares nearly every search of the index.
    corner: Point,
    squares_per_m: f64,
    columns: usize,
    /// By square, row by row: a draw under the first keeps any point in it, and one from the second on keeps none.
    limits: Vec<[f64; 2]>,
}

impl Discs {
    pub fn new(centres: Vec<Point>, radius_m: f64) -> Self {
        let extent = |axis: fn(&Point) -> f64| {
            let low = centres.iter().map(axis).fold(f64::MAX, f64::min) - radius_m;
            (low, centres.iter().map(axis).fold(f64::MIN, f64::max) + radius_m - low)
        };
        let ((west_m, width_m), (south_m, height_m)) = (extent(|at| at.x_m), extent(|at| at.y_m));
        let side_m = (radius_m / SQUARES_PER_RADIUS)
            .max((width_m * height_m / MAX_SQUARES).sqrt())
            .max(width_m.max(height_m) / MAX_SQUARES);
        let (columns, rows) = ((width_m / side_m) as usize + 2, (height_m / side_m) as usize + 2);
        let mut discs = Self {
            index: Strips::new(centres.iter().copied().zip(0..).collect()),
            corner: Point::new(west_m, south_m),
            limits: vec![[0.0; 2]; columns * rows],
            centres,
            radius_m,
            squares_per_m: 1.0 / side_m,
            columns,
        };
        (0..discs.centres.len()).for_each(|disc| discs.count(discs.centres[disc]));
        discs.limits.as_flattened_mut().iter_mut().for_each(|limit| *limit = 1.0 / *limit);
        discs
    }

    pub fn centres(&self) -> &[Point] {
        &self.centres
    }

    pub fn radius_m(&self) -> f64 {
        self.radius_m
    }

    #[inline]
    fn square_of(&self, x_m: f64, y_m: f64) -> (usize, usize) {
        let steps = |from_corner_m: f64| (from_corner_m * self.squares_per_m) as u32 as usize;
        (steps(x_m - self.corner.x_m), steps(y_m - self.corner.y_m))
    }

    /// Counts a disc in `limits`, for the squares that it may cover a point of, and those that it covers whole.
    fn count(&mut self, centre: Point) {
        let (radius_m, side_m) = (self.radius_m, 1.0 / self.squares_per_m);
        let blur_m = side_m * std::f64::consts::FRAC_1_SQRT_2 + MARGIN_M;
        let first = self.square_of(centre.x_m - radius_m, centre.y_m - radius_m);
        let last = self.square_of(centre.x_m + radius_m, centre.y_m + radius_m);
        for row in first.1..=last.1 {
            for column in first.0..=last.0 {
                let distance_m = centre.distance_m(Point::new(
                    self.corner.x_m + (column as f64 + 0.5) * side_m,
                    self.corner.y_m + (row as f64 + 0.5) * side_m,
                ));
                let [possible, sure] = &mut self.limits[row * self.columns + column];
                *sure += f64::from(distance_m + blur_m <= radius_m);
                *possible += f64::from(distance_m - blur_m <= radius_m);
            }
        }
    }

    /// A point that `k` discs cover comes up `k` times as often, so one in `k` is kept.
    pub fn draw(&self, random: &mut Stream) -> Point {
        // A copy stays in registers.
        let mut stream = random.clone();
        loop {
            let centre = self.centres[stream.below(self.centres.len())];
            let (point, draw) = (stream.in_disc(centre, self.radius_m), stream.uniform());
            let (column, row) = self.square_of(point.x_m, point.y_m);
            let [all_under, none_from] = self.limits[row * self.columns + column];
            if draw < none_from && (draw < all_under || self.keeps(point, draw)) {
                *random = stream;
                return point;
            }
        }
    }

    /// Whether `draw < 1 / k`. It counts the `k` discs only as far as that is in doubt.
    #[inline(never)]
    fn keeps(&self, point: Point, draw: f64) -> bool {
        let mut discs = 0.0;
        self.index.all_within(point, self.radius_m * self.radius_m, |_, _| {
            discs += 1.0;
            draw < 1.0 / discs
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::random::Purpose;

    #[test]
    fn the_raster_keeps_the_points_that_counting_every_disc_keeps() {
        for (spread_m, radius_m) in [(1500.0, 300.0), (1500.0, 4000.0), (1e7, 1.0), (0.001, 50.0)] {
            let mut random = Stream::new(1, Purpose::Path, 0);
            let centres: Vec<_> =
                (0..100).map(|_| random.in_disc(Point::new(9e7, 0.0), spread_m)).collect();
            let (discs, mut plain) = (Discs::new(centres.clone(), radius_m), random.clone());
            for _ in 0..300 {
                let wanted = loop {
                    let centre = centres[plain.below(centres.len())];
                    let point = plain.in_disc(centre, radius_m);
                    let covering = centres.iter().filter(|at| at.distance_m(point) <= radius_m);
                    if plain.chance(1.0 / covering.count() as f64) {
                        break point;
                    }
                };
                assert_eq!(discs.draw(&mut random), wanted);
            }
        }
    }
}
