//! Finds the points within a disc, several times as fast as an R-tree does.

use crate::geometry::Point;

/// Numbered points in strips from west to east, each sorted from south to north.
#[derive(Debug)]
pub(super) struct Strips {
    points: Vec<(Point, u32)>,
    per_strip: usize,
    /// By strip: the least and the greatest `x_m`.
    spans_m: Vec<(f64, f64)>,
}

impl Strips {
    pub fn new(mut points: Vec<(Point, u32)>) -> Self {
        let per_strip = 3 * points.len().isqrt().max(1);
        points.sort_unstable_by(|a, b| a.0.x_m.total_cmp(&b.0.x_m));
        let sort = |strip: &mut [(Point, u32)]| {
            let span_m = (strip[0].0.x_m, strip[strip.len() - 1].0.x_m);
            strip.sort_unstable_by(|a, b| a.0.y_m.total_cmp(&b.0.y_m));
            span_m
        };
        Self { spans_m: points.chunks_mut(per_strip).map(sort).collect(), points, per_strip }
    }

    /// Gives `visit` the squared distance and the number of each point in the disc, its edge
    /// included, for as long as that says true. Says whether it always did.
    #[inline]
    pub fn all_within(
        &self,
        centre: Point,
        radius_m2: f64,
        mut visit: impl FnMut(f64, u32) -> bool,
    ) -> bool {
        // Wider than rounding can reach.
        let reach_m = radius_m2.sqrt() + 0.001;
        let first = self.spans_m.partition_point(|span| span.1 < centre.x_m - reach_m);
        let strips = self.points.chunks(self.per_strip).zip(&self.spans_m).skip(first);
        for (strip, _) in strips.take_while(|(_, span)| span.0 <= centre.x_m + reach_m) {
            let south = strip.partition_point(|point| point.0.y_m < centre.y_m - reach_m);
            for &(point, number) in &strip[south..] {
                let (east_m, north_m) = (point.x_m - centre.x_m, point.y_m - centre.y_m);
                if north_m > reach_m {
                    break;
                }
                let distance_m2 = east_m * east_m + north_m * north_m;
                if distance_m2 <= radius_m2 && !visit(distance_m2, number) {
                    return false;
                }
            }
        }
        true
    }
}
