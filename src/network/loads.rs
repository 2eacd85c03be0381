//! Weights and loads, derived from integer counts.
//!
//! A join or a leave changes the weight of all of an operator's users. Loads are
//! therefore never stored: nothing drifts, and no event touches every cell.

use crate::event::{CellId, OperatorId};
use crate::scenario::Slicing;

/// Operators are summed this many at a time, so the usual network needs no loop.
const GROUP: usize = 4;

#[derive(Debug)]
pub(super) struct Loads {
    slicing: Slicing,
    shares: Vec<f64>,
    population: Vec<u32>,
    /// By operator, padded with zeros to whole groups.
    weights: Vec<[f64; GROUP]>,
    /// By cell, then as `weights`.
    counts: Vec<[u32; GROUP]>,
}

impl Loads {
    pub fn new(shares: Vec<f64>, slicing: Slicing) -> Self {
        Self {
            slicing,
            population: vec![0; shares.len()],
            weights: vec![[0.0; GROUP]; shares.len().div_ceil(GROUP)],
            counts: Vec::new(),
            shares,
        }
    }

    pub fn cover_cells(&mut self, cells: usize) {
        self.counts.resize(self.counts.len().max(cells * self.weights.len()), [0; GROUP]);
    }

    pub fn slicing(&self) -> Slicing {
        self.slicing
    }

    pub fn shares(&self) -> &[f64] {
        &self.shares
    }

    pub fn population(&self) -> &[u32] {
        &self.population
    }

    pub fn weight(&self, operator: OperatorId) -> f64 {
        self.weights.as_flattened()[operator.index()]
    }

    pub fn slice(&self, operator: OperatorId) -> f64 {
        match self.slicing {
            Slicing::Dynamic => 1.0,
            Slicing::Static => self.shares[operator.index()],
        }
    }

    /// A user's fraction of her cell, times its load.
    pub fn claim(&self, operator: OperatorId) -> f64 {
        self.slice(operator) * self.weight(operator)
    }

    /// Zero for a cell that nobody has heard yet.
    pub fn users_in(&self, cell: CellId, operator: OperatorId) -> u32 {
        self.counts.as_flattened().get(self.place(cell, operator)).copied().unwrap_or(0)
    }

    #[inline]
    pub fn load(&self, cell: CellId, operator: OperatorId) -> f64 {
        if self.slicing == Slicing::Static {
            return f64::from(self.users_in(cell, operator)) * self.weight(operator);
        }
        let group_load = |counts: &[u32; GROUP], weights: &[f64; GROUP]| {
            let term = |index: usize| f64::from(counts[index]) * weights[index];
            (term(0) + term(2)) + (term(1) + term(3))
        };
        match self.weights.as_slice() {
            [weights] => {
                self.counts.get(cell.index()).map_or(0.0, |counts| group_load(counts, weights))
            }
            groups => {
                let counts = self.counts.iter().skip(cell.index() * groups.len());
                counts
                    .zip(groups)
                    .fold(0.0, |load, (counts, weights)| load + group_load(counts, weights))
            }
        }
    }

    pub fn change_population(&mut self, operator: OperatorId, change: i32) {
        let index = operator.index();
        let users = self.population[index].strict_add_signed(change);
        self.population[index] = users;
        self.weights.as_flattened_mut()[index] =
            if users == 0 { 0.0 } else { self.shares[index] / f64::from(users) };
    }

    pub fn add(&mut self, cell: CellId, operator: OperatorId) {
        let place = self.place(cell, operator);
        self.counts.as_flattened_mut()[place] += 1;
    }

    pub fn remove(&mut self, cell: CellId, operator: OperatorId) {
        let place = self.place(cell, operator);
        self.counts.as_flattened_mut()[place] -= 1;
    }

    fn place(&self, cell: CellId, operator: OperatorId) -> usize {
        cell.index() * self.weights.len() * GROUP + operator.index()
    }
}
