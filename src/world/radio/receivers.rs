//! One report's way through the kernel: her paths in each tier, then her powers on each carrier.

use fearless_simd::prelude::*;

use super::indoors::Indoors;
use super::links::Received;
use super::memory::TierMemory;
use super::model::{Cells, Model};
use super::powers::{HeardCell, Levels, Medium};
use crate::event::{Record, UserPosition};
use crate::world::layout::{Block, LANES, Layout, View};
use crate::world::random::{Purpose, Stream};

/// The channels of some users, each of whom has a slot.
#[derive(Debug)]
pub(super) struct Receivers {
    pub tiers: Vec<TierMemory>,
    /// By slot. Empty if nobody can be.
    pub indoors: Vec<Option<Indoors>>,
    /// Working space, of which this is by carrier: each listed cell that she hears, and its site's lane.
    heard_cells: Vec<Vec<(u32, u32)>>,
    levels: Vec<Levels>,
}

impl Receivers {
    pub fn new(model: &Model, layout: &Layout) -> Self {
        let tiers: Vec<_> = model.tiers.iter().map(|tier| TierMemory::new(tier, layout)).collect();
        let blocks = tiers.iter().map(|tier| tier.view.blocks()).max().unwrap_or(0);
        Self {
            tiers,
            indoors: Vec::new(),
            heard_cells: vec![Vec::new(); model.carriers.len()],
            levels: vec![Levels::default(); blocks],
        }
    }

    pub fn is_unused(&self) -> bool {
        self.tiers.iter().all(TierMemory::is_unused)
    }

    /// Gives a slot to the user who joins in `record`.
    #[inline(never)]
    pub fn admit(&mut self, slot: usize, model: &Model, record: &Record) {
        for (memory, tier) in self.tiers.iter_mut().zip(&model.tiers) {
            memory.admit(slot, model.seed, tier, record);
        }
        if model.indoor_part > 0.0 {
            let mut random = Stream::new(model.seed, Purpose::Indoors, record.user_id);
            self.indoors.resize(self.indoors.len().max(slot + 1), None);
            self.indoors[slot] = (random.chance(model.indoor_part))
                .then(|| Indoors::draw(model.high_loss_part, &mut random));
        }
    }

    /// Asks for the memory of a slot that is about to be used.
    #[inline(always)]
    pub fn prefetch(&self, slot: usize) {
        self.tiers.iter().for_each(|memory| memory.prefetch(slot));
    }

    /// Moves a user's channel on to a report, and adds her powers. Says how many links she has.
    #[inline(always)]
    pub fn hear<S: Simd>(
        &mut self,
        simd: S,
        (model, layout): (&Model, &Layout),
        slot: usize,
        placed: &UserPosition,
        received: &mut Received,
    ) -> u32 {
        let indoors = self.indoors.get(slot).copied().flatten();
        for (memory, tier) in self.tiers.iter_mut().zip(&model.tiers) {
            memory.advance(simd, (tier, layout), slot, placed, indoors.is_some());
        }
        if !model.listed.is_empty() {
            self.sort_by_carrier(model, layout, slot);
        }
        let mut links = 0;
        for (index, carrier) in model.carriers.iter().enumerate() {
            for band in &carrier.bands {
                let memory = &mut self.tiers[band.tier];
                let medium = Medium {
                    propagation: &model.tiers[band.tier].propagation,
                    paths: &memory.paths,
                    penetration: indoors.map(|indoors| band.walls.round(indoors)),
                };
                let (powers, row) = match &band.cells {
                    Cells::Alike { transmitter, first_row } => {
                        let (view, levels) = (&memory.view, &mut self.levels[..memory.paths.len()]);
                        let (powers, cells) = received.extend(view.antennas.len());
                        medium.alike_powers(simd, transmitter, view, levels, powers);
                        number_cells(view, *first_row, cells);
                        (powers, view.lanes)
                    }
                    Cells::Listed => {
                        let heard = &self.heard_cells[index];
                        (add_listed(simd, model, medium, heard, received), heard.len())
                    }
                };
                if model.has_fading {
                    // The channel fades anew about every half wavelength.
                    let independent_fades = 1.0 + placed.walked_m / (carrier.wavelength_m / 2.0);
                    fade(powers, row, independent_fades, memory.fading_of(slot));
                }
            }
            links += received.end_carrier(simd, index, model.least_part);
        }
        if links == 0 {
            received.pick_strongest(model.carriers.len());
            return 1;
        }
        links
    }

    fn sort_by_carrier(&mut self, model: &Model, layout: &Layout, slot: usize) {
        self.heard_cells.iter_mut().for_each(Vec::clear);
        for (&site, lane) in self.tiers[0].sites_of(slot).iter().zip(0..) {
            for cell in layout.cells_of(site) {
                self.heard_cells[model.listed[cell].carrier].push((cell as u32, lane));
            }
        }
    }
}

#[inline(always)]
fn number_cells(view: &View, first_row: u32, cells: &mut [Block<u32>]) {
    let (mut row, mut block) = (first_row, 0);
    for cells in cells {
        *cells = view.first_cells[block].map(|first| first.wrapping_add(row));
        (row, block) = if block + 1 == view.blocks() { (row + 1, 0) } else { (row, block + 1) };
    }
}

/// Adds the powers of listed cells, each given with its site's lane, and hands them back.
#[inline(always)]
fn add_listed<'a, S: Simd>(
    simd: S,
    model: &Model,
    medium: Medium<'_>,
    heard: &[(u32, u32)],
    received: &'a mut Received,
) -> &'a mut [Block] {
    let (powers, cells) = received.extend(heard.len().div_ceil(LANES));
    for ((heard, powers), cells) in heard.chunks(LANES).zip(&mut *powers).zip(cells) {
        let padded: Block<_> = std::array::from_fn(|lane| heard[lane.min(heard.len() - 1)]);
        let block = padded.map(|(cell, lane)| {
            let listed = &model.listed[cell as usize];
            let (transmitter, boresight_deg) = (&listed.transmitter, listed.boresight_deg);
            HeardCell { transmitter, boresight_deg, lane: lane as usize }
        });
        *cells = padded.map(|(cell, _)| cell);
        *powers = medium.own_powers(simd, &block);
        powers[heard.len()..].fill(0.0);
    }
    powers
}

/// Multiplies each power by a Gamma factor. They come in rows of `row` lanes, filled up to whole blocks.
#[inline(never)]
fn fade(powers: &mut [Block], row: usize, independent_fades: f64, random: &mut Stream) {
    for powers in powers.as_flattened_mut().chunks_mut(row.next_multiple_of(LANES)) {
        random.scale_by_unit_gammas(independent_fades, &mut powers[..row]);
    }
}
