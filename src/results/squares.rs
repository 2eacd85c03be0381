//! `squares.csv`: where the whole run's handoffs and failures happened, counted in squares.

use rustc_hash::FxHashMap;

use super::csv_text::Rows;
use crate::geometry::Point;

const FINEST_SIDE_M: f64 = 10.0;
/// Past this many squares, they are made larger.
const MAX_SQUARES: usize = 20_000;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Counts {
    pub handoffs: u64,
    pub failures: u64,
}

#[derive(Debug, Default)]
pub(super) struct Squares {
    /// By row and column.
    counts: FxHashMap<[i32; 2], Counts>,
    doublings: u32,
}

impl Squares {
    #[inline]
    pub fn at(&mut self, position: Point) -> &mut Counts {
        while self.counts.len() >= MAX_SQUARES {
            self.double_sides();
        }
        let index = |metres: f64| (metres / FINEST_SIDE_M).floor() as i32 >> self.doublings;
        self.counts.entry([index(position.y_m), index(position.x_m)]).or_default()
    }

    #[cold]
    fn double_sides(&mut self) {
        self.doublings += 1;
        for (square, counts) in self.take_in_order() {
            let sum = self.counts.entry(square.map(|index| index >> 1)).or_default();
            sum.handoffs += counts.handoffs;
            sum.failures += counts.failures;
        }
    }

    fn take_in_order(&mut self) -> Vec<([i32; 2], Counts)> {
        let mut squares: Vec<_> = std::mem::take(&mut self.counts).into_iter().collect();
        squares.sort_unstable_by_key(|&(square, _)| square);
        squares
    }

    /// The file, unless there is nothing to show.
    pub fn finish(mut self) -> Option<Rows> {
        let (squares, mut rows) = (self.take_in_order(), Rows::default());
        let side_m = FINEST_SIDE_M * f64::from(1 << self.doublings);
        rows.row_of(["x_m", "y_m", "side_m", "handoffs", "failures"]);
        for (square, counts) in &squares {
            let [y_m, x_m] = square.map(|index| (f64::from(index) + 0.5) * side_m);
            rows.number(x_m).number(y_m).number(side_m);
            rows.integer(counts.handoffs).integer(counts.failures).end_row();
        }
        (!squares.is_empty()).then_some(rows)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn squares_grow_to_bound_the_file_and_lose_no_count() {
        let mut squares = Squares::default();
        for step in -50_000..50_000 {
            squares.at(Point::new(f64::from(step) * 10.0, -1.0)).handoffs += 1;
        }
        let text = String::from_utf8(squares.finish().unwrap().bytes().to_vec()).unwrap();
        let rows: Vec<_> = text.lines().skip(1).collect();
        assert_eq!((rows.len(), rows[0]), (12_500, "-499960,-40,80,8,0"));
        assert!(rows.iter().all(|row| row.ends_with(",-40,80,8,0")));
    }
}
