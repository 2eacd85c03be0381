//! What an agent sees of each seat's user, and the cells that its actions stand for.

use morasim::{CellId, Link, Network, OperatorId};

use super::agent::{Wish, strongest_first, ties_with};

/// Rate, SINR in dB, load, whether it is her own cell, and whether the link exists.
pub const FEATURES: usize = 5;

pub struct Observation {
    links: usize,
    /// By seat, then by link.
    pub features: Vec<[f32; FEATURES]>,
    cells: Vec<Option<CellId>>,
    ranked: Vec<Link>,
}

impl Observation {
    pub fn new(seats: usize, links: usize) -> Self {
        let features = vec![[0.0; FEATURES]; seats * links];
        Self { links, features, cells: vec![None; seats * links], ranked: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.features.fill([0.0; FEATURES]);
        self.cells.fill(None);
    }

    pub fn is_shown(&self, seat: usize) -> bool {
        self.cells[seat * self.links].is_some()
    }

    pub fn wish(&self, seat: usize, action: usize) -> Wish {
        self.cells[seat * self.links + action].map_or(Wish::Stay, Wish::Cell)
    }

    pub fn mask(&self) -> impl Iterator<Item = i8> {
        self.cells.iter().map(|cell| cell.is_some().into())
    }

    pub fn cells(&self) -> impl Iterator<Item = i64> {
        self.cells.iter().map(|cell| cell.map_or(-1, |cell| cell.index() as i64))
    }

    pub fn show(
        &mut self,
        seat: usize,
        network: &Network,
        (operator, her_cell): (OperatorId, Option<CellId>),
        links: impl Iterator<Item = Link>,
    ) {
        let ranked = &mut self.ranked;
        ranked.clear();
        ranked.extend(links);
        ranked.sort_unstable_by(strongest_first);
        if let Some(place) = ranked.iter().position(|link| Some(link.cell) == her_cell) {
            match ties_with(&ranked[place], &ranked[0]) {
                true => ranked[..=place].rotate_right(1),
                false => ranked.swap(place, place.min(self.links - 1)),
            }
        }
        // An operator's first user will have all of its share.
        let weight = Some(network.weight(operator)).filter(|&weight| weight > 0.0);
        let weight = weight.unwrap_or_else(|| network.share(operator));
        for (place, link) in (seat * self.links..).zip(ranked.iter().take(self.links)) {
            self.cells[place] = Some(link.cell);
            self.features[place] = [
                link.rate_mbps,
                10.0 * libm::log10f(link.sinr.max(f32::MIN_POSITIVE)),
                (network.load(link.cell, operator) / weight) as f32,
                f32::from(Some(link.cell) == her_cell),
                1.0,
            ];
        }
    }
}
