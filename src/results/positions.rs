//! `positions.csv`: where users were in the first seconds of the measured time, for the report's map.
//!
//! Its size does not depend on the run's. A crowd too large to draw is cut down to a
//! disc round its middle, and the file ends when it is full.

use std::ops::Range;

use super::csv_text::Rows;
use super::handoffs::Labels;
use crate::event::{OperatorId, User};
use crate::geometry::Point;
use crate::network::Network;

const MAX_USERS_AT_ONCE: usize = 800;
const MAX_ROWS: usize = 32_000;
const MAX_INSTANTS: usize = 1800;

#[derive(Debug, Default)]
pub(super) struct Positions {
    /// The centre and the radius, from when there were first too many users.
    disc: Option<(Point, f64)>,
    text: Rows,
    /// Each row's position and its place in `text`, as the disc may yet shrink.
    rows: Vec<(Point, Range<usize>)>,
    instants: usize,
    is_full: bool,
}

impl Positions {
    /// `latest` is where each user last reported, and empty if the source has no positions.
    pub fn add_instant(&mut self, network: &Network, latest: &[Point], labels: &Labels) {
        if self.is_full || latest.is_empty() {
            return;
        }
        let users = self.users_to_show(network, latest);
        self.instants += usize::from(!users.is_empty());
        self.is_full = self.rows.len() + users.len() > MAX_ROWS || self.instants > MAX_INSTANTS;
        for (user, position) in users.into_iter().filter(|_| !self.is_full) {
            let (text, cell) = (&mut self.text, network.cell(user));
            let start = text.bytes().len();
            Labels::user(text.integer(network.now().seconds() as i64), network, user);
            labels.operator(text, network.operator(user));
            labels.cell(text.rounded::<1>(position.x_m).rounded::<1>(position.y_m), cell);
            let operators = (0..network.shares().len()).map(|operator| OperatorId(operator as u8));
            let load: f64 = operators
                .map(|operator| {
                    f64::from(network.users_in(cell, operator)) * network.weight(operator)
                })
                .sum();
            text.rounded::<9>(load).end_row();
            self.rows.push((position, start..text.bytes().len()));
        }
    }

    fn users_to_show(&mut self, network: &Network, latest: &[Point]) -> Vec<(User, Point)> {
        let everyone = network.users().map(|user| (user, latest[user.index()]));
        let mut users: Vec<_> = everyone.filter(|&(_, position)| self.shows(position)).collect();
        if users.len() > MAX_USERS_AT_ONCE {
            let ranked = |rank: usize, measure: &dyn Fn(Point) -> f64| {
                let mut values: Vec<_> =
                    users.iter().map(|&(_, position)| measure(position)).collect();
                *values.select_nth_unstable_by(rank, f64::total_cmp).1
            };
            let middle = || {
                Point::new(
                    ranked(users.len() / 2, &|at| at.x_m),
                    ranked(users.len() / 2, &|at| at.y_m),
                )
            };
            let centre = self.disc.map_or_else(middle, |(centre, _)| centre);
            self.disc = Some((centre, ranked(MAX_USERS_AT_ONCE - 1, &|at| centre.distance_m(at))));
            users.retain(|&(_, position)| self.shows(position));
            users.truncate(MAX_USERS_AT_ONCE);
        }
        users
    }

    fn shows(&self, position: Point) -> bool {
        self.disc.is_none_or(|(centre, radius_m)| centre.distance_m(position) <= radius_m)
    }

    /// The file, unless there is nothing to show.
    pub fn finish(self) -> Option<Vec<u8>> {
        let mut file = b"time_s,user,operator,x_m,y_m,cell,cell_load\n".to_vec();
        for (_, row) in self.rows.iter().filter(|(position, _)| self.shows(*position)) {
            file.extend_from_slice(&self.text.bytes()[row.clone()]);
        }
        (!self.rows.is_empty()).then_some(file)
    }
}
