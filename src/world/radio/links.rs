//! The link kernel's last stage: from the powers of many reports to their links.
//!
//! Which cells are links is a branch that no processor can foresee. So it is first noted in
//! bits, and acted on only once the arithmetic of a whole round of reports is done.

use std::f32::consts::LOG10_2;
use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x8};

use super::lanes::{exp2, log2, log2_1p, sum};
use super::model::Model;
use crate::event::{CellId, Link, RATE_FLOOR_MBPS};
use crate::world::layout::{Block, LANES};

/// A cell with more of the total than this has its interference summed anew,
/// as `total − own` would have lost its digits.
const DOMINANT_PART: f32 = 0.99;
const BLOCKS_PER_WORD: usize = u64::BITS as usize / LANES;

/// What one user receives on one carrier at one report.
#[derive(Debug, Clone)]
struct Reception {
    carrier: usize,
    blocks: Range<usize>,
    /// Of the powers and the noise, which is 1.
    total: f32,
}

/// The received powers of some reports. A cell's *place* is its index in the flattened blocks.
#[derive(Debug, Default)]
pub(super) struct Received {
    /// The blocks in use. The lists that go by block are longer, by whole words.
    blocks: usize,
    /// In log2 until the round ends.
    powers: Vec<Block>,
    /// Of the powers, by fading. Empty without it.
    factors: Vec<Block>,
    cells: Vec<Block<u32>>,
    /// By block: a bit for each lane that is a link.
    picks: Vec<u8>,
    /// By block: its place in `receptions`.
    owners: Vec<u32>,
    receptions: Vec<Reception>,
    /// Working space: the places of the links.
    places: Vec<u32>,
}

impl Received {
    /// Room for further powers on the present carrier, and for their cells' numbers.
    #[inline(always)]
    pub fn extend(&mut self, blocks: usize) -> (&mut [Block], &mut [Block<u32>]) {
        let added = self.blocks..self.blocks + blocks;
        self.blocks = added.end;
        if self.powers.len() < added.end {
            self.make_room();
        }
        (&mut self.powers[added.clone()], &mut self.cells[added])
    }

    /// Room for the fading of the latest `blocks` blocks.
    pub fn factors(&mut self, blocks: usize) -> &mut [Block] {
        self.factors.resize(self.blocks, [1.0; LANES]);
        &mut self.factors[self.blocks - blocks..]
    }

    #[cold]
    fn make_room(&mut self) {
        let blocks = self.blocks.next_power_of_two().max(BLOCKS_PER_WORD);
        self.powers.resize(blocks, [0.0; LANES]);
        self.cells.resize(blocks, [0; LANES]);
        self.picks.resize(blocks, 0);
        self.owners.resize(blocks, 0);
    }

    /// The powers since the last call are all of one report's on this carrier.
    #[inline(always)]
    pub fn end_carrier(&mut self, carrier: usize) {
        let blocks = self.receptions.last().map_or(0, |last| last.blocks.end)..self.blocks;
        self.receptions.push(Reception { carrier, blocks, total: 0.0 });
    }

    /// Appends each report's links and their number, and forgets the powers.
    pub fn drain_into(&mut self, model: &Model, links: &mut Vec<Link>, counts: &mut Vec<u32>) {
        dispatch!(model.level, simd => self.add_up(simd));
        dispatch!(model.level, simd => self.pick(simd, model, counts));
        dispatch!(model.level, simd => {
            let count = self.list_places();
            let kept = links.len() + count;
            for places in self.places[..count.next_multiple_of(LANES)].as_chunks().0 {
                self.append_links(simd, model, places, links);
            }
            links.truncate(kept);
        });
        self.receptions.clear();
        self.factors.clear();
        self.blocks = 0;
    }

    /// Makes the powers linear, fades them, and finds each reception's total.
    #[inline(always)]
    fn add_up<S: Simd>(&mut self, simd: S) {
        for block in &mut self.powers[..self.blocks] {
            *block = exp2(f32x8::load_array(simd, *block)).to_array();
        }
        for (block, &factors) in self.powers.iter_mut().zip(&self.factors) {
            *block =
                (f32x8::load_array(simd, *block) * f32x8::load_array(simd, factors)).to_array();
        }
        for reception in &mut self.receptions {
            let mut lanes = f32x8::splat(simd, 0.0);
            for block in &self.powers[reception.blocks.clone()] {
                lanes += f32x8::load_array_ref(simd, block);
            }
            reception.total = sum(lanes) + 1.0;
        }
    }

    /// Notes the cells that reach the least SINR, and appends their number for each report.
    #[inline(always)]
    fn pick<S: Simd>(&mut self, simd: S, model: &Model, counts: &mut Vec<u32>) {
        let (carriers, mut links) = (model.carriers.len(), 0);
        for owner in 0..self.receptions.len() {
            let Reception { carrier, blocks, total } = self.receptions[owner].clone();
            let (powers, least) = (&self.powers[blocks.clone()], total * model.least_part);
            let (picks, owners) = (&mut self.picks[blocks.clone()], &mut self.owners[blocks]);
            for block in 0..powers.len() {
                let strong = f32x8::load_array(simd, powers[block]).simd_ge(least).to_bitmask();
                (picks[block], owners[block]) = (strong as u8, owner as u32);
                links += strong.count_ones();
            }
            if carrier + 1 == carriers {
                if links == 0 {
                    self.pick_strongest(owner - carrier..owner + 1);
                }
                counts.push(std::mem::take(&mut links).max(1));
            }
        }
    }

    /// For a report without any link: picks the cell with the highest SINR.
    #[cold]
    fn pick_strongest(&mut self, receptions: Range<usize>) {
        let (powers, mut best) = (self.powers.as_flattened(), (0, f32::NEG_INFINITY));
        for reception in &self.receptions[receptions] {
            let places = reception.blocks.start * LANES..reception.blocks.end * LANES;
            let stronger = |a: usize, b: usize| if powers[b] > powers[a] { b } else { a };
            if let Some(place) = places.reduce(stronger)
                && powers[place] / reception.total > best.1
            {
                best = (place, powers[place] / reception.total);
            }
        }
        self.picks[best.0 / LANES] |= 1 << (best.0 % LANES);
    }

    /// Fills `places`, up to a whole block, and says how many are links.
    #[inline(always)]
    fn list_places(&mut self) -> usize {
        let picks = &mut self.picks[..self.blocks.next_multiple_of(BLOCKS_PER_WORD)];
        picks[self.blocks..].fill(0);
        if self.places.len() < (picks.len() + 1) * LANES {
            self.places.resize((picks.len() + 1) * LANES, 0);
        }
        let mut count = 0;
        for (&bytes, first) in picks.as_chunks().0.iter().zip((0..).step_by(u64::BITS as usize)) {
            let mut word = u64::from_le_bytes(bytes);
            let mut end = count;
            count += word.count_ones() as usize;
            // Whole blocks are written, as one branch costs more than a few places too many.
            while end < count {
                for place in &mut self.places[end..end + LANES] {
                    *place = first + word.trailing_zeros();
                    word &= word.wrapping_sub(1);
                }
                end += LANES;
            }
        }
        if count > 0 {
            let spare = self.places[0];
            self.places[count..count + LANES].fill(spare);
        }
        count
    }

    #[inline(always)]
    fn append_links<S: Simd>(
        &self,
        simd: S,
        model: &Model,
        places: &Block<u32>,
        links: &mut Vec<Link>,
    ) {
        let (mut own, mut total, mut bandwidth_mhz) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
        let mut cells = [CellId(0); LANES];
        for lane in 0..LANES {
            let (place, reception) = (places[lane] as usize, self.reception_at(places[lane]));
            own[lane] = self.powers.as_flattened()[place];
            total[lane] = reception.total;
            bandwidth_mhz[lane] = model.carriers[reception.carrier].rates.bandwidth_mhz();
            cells[lane] = CellId(self.cells.as_flattened()[place]);
        }
        let (own, total) = (f32x8::load_array(simd, own), f32x8::load_array(simd, total));
        let mut others = total - own;
        let mut dominant = own.simd_ge(total * DOMINANT_PART).to_bitmask();
        while dominant != 0 {
            let lane = dominant.trailing_zeros() as usize;
            others[lane] = self.interference(places[lane]);
            dominant &= dominant - 1;
        }
        let sinr = (own / others).max(f32::MIN_POSITIVE);
        let rate_mbps =
            (log2_1p(sinr) * f32x8::load_array(simd, bandwidth_mhz)).max(RATE_FLOOR_MBPS);
        let power_dbm =
            log2(own.max(f32::MIN_POSITIVE)) * (10.0 * LOG10_2) + model.noise_dbm_per_10_mhz;
        let (sinr, rate_mbps, power_dbm) =
            (sinr.to_array(), rate_mbps.to_array(), power_dbm.to_array());
        let first = links.len();
        links.resize(
            first + LANES,
            Link { cell: CellId(0), rate_mbps: 0.0, sinr: 0.0, power_dbm: 0.0 },
        );
        for (lane, link) in links[first..first + LANES].iter_mut().enumerate() {
            (link.cell, link.rate_mbps) = (cells[lane], rate_mbps[lane]);
            (link.sinr, link.power_dbm) = (sinr[lane], power_dbm[lane]);
        }
        if model.has_rate_steps {
            for (link, &place) in links[first..].iter_mut().zip(places) {
                let rates = &model.carriers[self.reception_at(place).carrier].rates;
                link.rate_mbps = rates.stepped_mbps(link.sinr, link.rate_mbps);
            }
        }
    }

    #[inline(always)]
    fn reception_at(&self, place: u32) -> &Reception {
        &self.receptions[self.owners[place as usize / LANES] as usize]
    }

    /// The noise and every other cell of the carrier, one by one.
    #[inline(never)]
    fn interference(&self, place: u32) -> f32 {
        let blocks = self.reception_at(place).blocks.clone();
        let own = place as usize - blocks.start * LANES;
        let powers = self.powers[blocks].as_flattened();
        powers[..own].iter().chain(&powers[own + 1..]).fold(1.0, |others, power| others + power)
    }
}
