//! What each user's channel carries from report to report, in one tier: the sites that
//! she hears, her shadowing, and her lines of sight.

use fearless_simd::{Level, dispatch};
use prefetch_index::prefetch_index;

use super::model::Tier;
use super::normals::Normals;
use super::paths::{Draws, Paths, ShadowingStep, take_bearings, trace};
use super::propagation::LOS_DECORRELATION_M;
use super::round::{MAX_REPORTS, Reporter};
use crate::event::Record;
use crate::world::layout::{Anchor, Block, Copies, LANES, Layout, NO_SITE, Neighbourhood, View};
use crate::world::random::{Purpose, Stream};

/// Up to this many slots stay in the processor's caches.
const CACHED_SLOTS: usize = 1000;

#[derive(Debug, Default)]
struct Receiver {
    anchor: Anchor,
    shadowing: Stream,
    los: Stream,
    fading: Stream,
}

/// Each list goes by the user's slot.
#[derive(Debug)]
pub(super) struct TierMemory {
    blocks: usize,
    receivers: Vec<Receiver>,
    sites: Vec<Block<u32>>,
    copies: Vec<Copies>,
    copy_blocks: usize,
    /// A row of shadowing, and then, if the model has lines of sight, a row of their draws.
    states: Vec<Block>,
    state_blocks: usize,
    old_state: Vec<Block>,
    /// The rest goes by the reports of the latest round: each has one view, and a row of the others.
    pub views: Vec<View>,
    normals: Normals,
    pub paths: Vec<Paths>,
}

impl TierMemory {
    pub fn new(tier: &Tier, layout: &Layout) -> Self {
        let view = layout.new_view(tier.layer);
        let blocks = view.blocks();
        Self {
            receivers: Vec::new(),
            sites: Vec::new(),
            copies: Vec::new(),
            copy_blocks: if layout.needs_copies(tier.layer) { blocks } else { 0 },
            states: Vec::new(),
            state_blocks: if tier.propagation.los.is_some() { 2 * blocks } else { blocks },
            old_state: Vec::new(),
            views: vec![view],
            normals: Normals::with_room_for(MAX_REPORTS * blocks),
            paths: vec![Paths::default(); MAX_REPORTS * blocks],
            blocks,
        }
    }

    /// In one row.
    #[inline(always)]
    pub fn blocks(&self) -> usize {
        self.blocks
    }

    pub fn is_unused(&self) -> bool {
        self.receivers.is_empty()
    }

    /// Gives a slot to the user who joins in `record`.
    pub fn admit(&mut self, slot: usize, seed: u64, tier: &Tier, record: &Record) {
        let blocks = self.blocks;
        if self.receivers.len() <= slot {
            self.receivers.resize_with(slot + 1, Receiver::default);
            self.sites.resize((slot + 1) * blocks, [NO_SITE; LANES]);
            self.copies.resize((slot + 1) * self.copy_blocks, Copies::default());
            self.states.resize((slot + 1) * self.state_blocks, [0.0; LANES]);
        }
        let stream =
            |purpose| Stream::for_stay(seed, (purpose, tier.streams), record.user_id, record.time);
        self.receivers[slot] = Receiver {
            anchor: Anchor::default(),
            shadowing: stream(Purpose::Shadowing),
            los: stream(Purpose::LineOfSight),
            fading: stream(Purpose::Fading),
        };
        self.sites[slot * blocks..][..blocks].fill([NO_SITE; LANES]);
    }

    /// Asks for the memory of a slot that is about to be used.
    #[inline(always)]
    fn prefetch(&self, slot: usize) {
        prefetch_index(&self.receivers, slot);
        prefetch_index(&self.sites, slot * self.blocks);
        prefetch_index(&self.states, slot * self.state_blocks);
        prefetch_index(&self.states, (slot + 1) * self.state_blocks - 1);
    }

    /// By lane, as of the slot's latest report.
    pub fn sites_of(&self, slot: usize) -> &[u32] {
        let sites = self.sites[slot * self.blocks..][..self.blocks].as_flattened();
        &sites[..sites.partition_point(|&site| site != NO_SITE)]
    }

    /// The first slot's shadowing and line-of-sight draw for a site that she hears.
    #[cfg(test)]
    pub fn state_of(&self, site: u32) -> (f32, f32) {
        let lane = self.sites_of(0).iter().position(|&heard| heard == site).expect("she hears it");
        let state = self.states[..self.state_blocks].as_flattened();
        (state[lane], state.get(self.blocks * LANES + lane).copied().unwrap_or(1.0))
    }

    pub fn fading_of(&mut self, slot: usize) -> &mut Stream {
        &mut self.receivers[slot].fading
    }

    /// Moves these users' channels on to their reports, and sets `views` and `paths`.
    pub fn advance(&mut self, level: Level, tier: &Tier, layout: &Layout, reporters: &[Reporter]) {
        if self.receivers.len() > CACHED_SLOTS {
            reporters.iter().for_each(|reporter| self.prefetch(reporter.slot));
        }
        if self.views.len() < reporters.len() {
            self.views.resize(reporters.len(), self.views[0].clone());
        }
        let (blocks, propagation) = (self.blocks, tier.propagation);
        let mut steps = [[ShadowingStep::default(); 2]; MAX_REPORTS];
        for (reporter, [nlos_step, los_step]) in reporters.iter().zip(&mut steps) {
            let model =
                |outdoors| reporter.indoors.map_or(outdoors, |_| propagation.indoor_shadowing);
            *nlos_step = ShadowingStep::new(model(propagation.nlos_shadowing), reporter.walked_m);
            if let Some(los) = propagation.los {
                *los_step = ShadowingStep::new(model(los.shadowing), reporter.walked_m);
            }
        }
        dispatch!(level, _simd => self.look_and_draw(tier, layout, reporters));
        let innovations = self.normals.values(level, reporters.len() * blocks);
        let (views, paths) = (&self.views[..reporters.len()], &mut self.paths[..]);
        let (states, state_blocks) = (&mut self.states[..], self.state_blocks);
        dispatch!(level, simd => {
            for (report, (reporter, [nlos_step, los_step])) in reporters.iter().zip(steps).enumerate() {
                let state = &mut states[reporter.slot * state_blocks..][..state_blocks];
                let (shadowing, los_draws) = state.split_at_mut(blocks);
                let innovations = &innovations[report * blocks..];
                let draws = Draws { shadowing, innovations, nlos_step, los_step, los_draws };
                let paths = &mut paths[report * blocks..][..blocks];
                trace(simd, &propagation, &views[report].offsets, draws, paths);
            }
        });
        if tier.needs_bearings {
            dispatch!(level, simd => {
                for (view, paths) in views.iter().zip(paths.chunks_mut(blocks)) {
                    take_bearings(simd, &view.offsets, paths);
                }
            });
        }
    }

    /// Finds each user's sites, and takes all the random numbers for her paths.
    #[inline(always)]
    fn look_and_draw(&mut self, tier: &Tier, layout: &Layout, reporters: &[Reporter]) {
        let blocks = self.blocks;
        for (report, (reporter, view)) in reporters.iter().zip(&mut self.views).enumerate() {
            let Reporter { slot, position, walked_m, .. } = *reporter;
            let Receiver { anchor, shadowing, los, .. } = &mut self.receivers[slot];
            let state = slot * self.state_blocks..(slot + 1) * self.state_blocks;
            let mut known = Neighbourhood {
                anchor,
                sites: &mut self.sites[slot * blocks..][..blocks],
                copies: &mut self.copies[slot * self.copy_blocks..][..self.copy_blocks],
            };
            if !known.anchor.holds(position)
                && layout.search(tier.layer, position, &mut known, view)
            {
                let sites = (known.sites.as_flattened_mut(), &mut view.new_sites);
                let state = &mut self.states[state.clone()];
                change_sites(sites, state, &mut self.old_state, [&mut *shadowing, &mut *los]);
            }
            layout.look(tier.layer, position, &known, view);
            self.normals.draw(report * blocks, blocks, shadowing);
            if self.state_blocks > blocks {
                let draws = self.states[state][blocks..].as_flattened_mut();
                renew_los(&mut draws[..view.lanes], walked_m, los);
            }
        }
    }
}

/// A site that she goes on hearing takes its state along to its new lane. A new one starts afresh.
#[inline(never)]
fn change_sites(
    (sites, new_sites): (&mut [u32], &mut Vec<u32>),
    state: &mut [Block],
    old_state: &mut Vec<Block>,
    [shadowing, los]: [&mut Stream; 2],
) {
    let row_length = sites.len();
    new_sites.resize(row_length, NO_SITE);
    if *sites == **new_sites {
        return;
    }
    state.clone_into(old_state);
    let (old_state, state) = (old_state.as_flattened(), state.as_flattened_mut());
    for (lane, site) in new_sites.iter().take_while(|&&site| site != NO_SITE).enumerate() {
        let old_lane = sites.iter().position(|old_site| old_site == site);
        state[lane] = old_lane.map_or_else(|| shadowing.normal() as f32, |old| old_state[old]);
        if let Some(draw) = state.get_mut(row_length + lane) {
            *draw = old_lane.map_or_else(|| los_draw(los), |old| old_state[row_length + old]);
        }
    }
    sites.copy_from_slice(new_sites);
}

/// Each draw is kept with the chance `exp(−walked / 50 m)`. It stays uniform, and that
/// is exactly the correlation of the line-of-sight state.
fn renew_los(draws: &mut [f32], walked_m: f64, random: &mut Stream) {
    let kept = libm::exp(-walked_m / LOS_DECORRELATION_M);
    for draw in draws {
        if !random.chance(kept) {
            *draw = los_draw(random);
        }
    }
}

/// Under 1 even as an `f32`, so that a sure line of sight is sure.
fn los_draw(random: &mut Stream) -> f32 {
    (random.uniform() as f32).min(1_f32.next_down())
}
