//! Each user's channel as it goes on from report to report: her shadowing, lines of sight and fading.

use prefetch_index::prefetch_index;

use super::Model;
use super::kernel::{Channel, ShadeStep, Workspace};
use super::propagation::{MAX_INDOOR_DEPTH_M, SIGHT_DECORRELATION_M};
use crate::event::{Link, Record, UserPosition};
use crate::world::layout::{Anchor, Block, LANES, Layout, View};
use crate::world::random::{Purpose, Stream};

/// In a lane whose site is yet to be found.
const NO_SITE: u32 = u32::MAX;

#[derive(Debug, Default)]
struct Receiver {
    anchor: Anchor,
    shadowing: Stream,
    sight: Stream,
    fading: Stream,
    indoor_depth_m: Option<f32>,
}

/// The channels of some users, each of whom has a seat.
#[derive(Debug)]
pub(super) struct Receivers {
    heard_sites: usize,
    receivers: Vec<Receiver>,
    /// By seat, then by lane.
    sites: Vec<u32>,
    /// By seat: a row of shadowing, and then, if the model has lines of sight, a row of their lots.
    states: Vec<Block>,
    blocks_per_seat: usize,
    view: View,
    old_state: Vec<Block>,
    fading: Vec<Block>,
    workspace: Workspace,
}

impl Receivers {
    pub fn new(model: &Model, layout: &Layout) -> Self {
        let view = layout.new_view();
        let rows = if model.kernel.propagation.sight.is_some() { 2 } else { 1 };
        Self {
            heard_sites: layout.heard_sites(),
            receivers: Vec::new(),
            sites: Vec::new(),
            states: Vec::new(),
            blocks_per_seat: rows * view.blocks(),
            old_state: Vec::new(),
            fading: Vec::new(),
            workspace: Workspace::default(),
            view,
        }
    }

    pub fn is_unused(&self) -> bool {
        self.receivers.is_empty()
    }

    /// Gives a seat to the user who joins in `record`.
    pub fn seat(&mut self, seat: usize, model: &Model, record: &Record) {
        if self.receivers.len() <= seat {
            self.receivers.resize_with(seat + 1, Receiver::default);
            self.sites.resize((seat + 1) * self.heard_sites, NO_SITE);
            self.states.resize((seat + 1) * self.blocks_per_seat, [0.0; LANES]);
        }
        let stream = |purpose| Stream::for_stay(model.seed, purpose, record.user_id, record.time);
        let mut indoors = Stream::new(model.seed, Purpose::Indoors, record.user_id);
        self.receivers[seat] = Receiver {
            anchor: Anchor::default(),
            shadowing: stream(Purpose::Shadowing),
            sight: stream(Purpose::LineOfSight),
            fading: stream(Purpose::Fading),
            indoor_depth_m: indoors
                .chance(model.indoor_part)
                .then(|| indoors.between(0.0, MAX_INDOOR_DEPTH_M) as f32),
        };
        self.sites[seat * self.heard_sites..][..self.heard_sites].fill(NO_SITE);
    }

    /// Asks for the memory of a seat that is about to be used.
    #[inline]
    pub fn prefetch(&self, seat: usize) {
        prefetch_index(&self.receivers, seat);
        prefetch_index(&self.sites, seat * self.heard_sites);
        prefetch_index(&self.states, seat * self.blocks_per_seat);
        prefetch_index(&self.states, (seat + 1) * self.blocks_per_seat - 1);
    }

    /// Moves a user's channel on to a report, and appends her links, as yet without rates.
    #[inline]
    pub fn hear(
        &mut self,
        seat: usize,
        model: &Model,
        layout: &Layout,
        placed: UserPosition,
        links: &mut Vec<Link>,
    ) {
        let UserPosition { position, walked_m, .. } = placed;
        let (heard_sites, propagation) = (self.heard_sites, &model.kernel.propagation);
        let receiver = &mut self.receivers[seat];
        let sites = &mut self.sites[seat * heard_sites..][..heard_sites];
        let state = &mut self.states[seat * self.blocks_per_seat..][..self.blocks_per_seat];
        if layout.look(position, &mut receiver.anchor, sites, &mut self.view)
            && *sites != *self.view.new_sites
        {
            state.clone_into(&mut self.old_state);
            receiver.change_sites(sites, &self.view, &self.old_state, state);
        }

        let (shadowing, sight_lots) = state.split_at_mut(self.view.blocks());
        let step = |shade| {
            ShadeStep::new(
                receiver.indoor_depth_m.map_or(shade, |_| propagation.indoor_shade),
                walked_m,
            )
        };
        let blocked_step = step(propagation.shade);
        let sight_step = propagation.sight.map_or(blocked_step, |sight| step(sight.shade));
        if !sight_lots.is_empty() {
            receiver.renew_sight(&mut sight_lots.as_flattened_mut()[..heard_sites], walked_m);
        }
        if model.has_fading {
            // The channel fades anew about every half wavelength.
            let independent_fades = 1.0 + walked_m / (propagation.wavelength_m / 2.0);
            self.fading.resize(self.view.antennas.len(), [1.0; LANES]);
            for row in self.fading.chunks_mut(self.view.blocks()) {
                receiver.fading.fill_with_unit_gammas(
                    independent_fades,
                    &mut row.as_flattened_mut()[..heard_sites],
                );
            }
        }

        let mut channel = Channel {
            shadowing,
            random: &mut receiver.shadowing,
            blocked_step,
            sight_step,
            sight_lots,
            indoor_depth_m: receiver.indoor_depth_m,
            fading: &self.fading,
        };
        let row_length = (self.view.blocks() * LANES) as u32;
        model.kernel.links(
            &self.view,
            &mut channel,
            &mut self.workspace,
            #[inline(always)]
            |place, sinr, power| {
                let cell = layout.cell(sites[(place % row_length) as usize], place / row_length);
                links.push(Link { cell, rate_mbps: 0.0, sinr, power_dbm: power });
            },
        );
    }
}

impl Receiver {
    /// A site that she goes on hearing takes its state along to its new lane. A new one starts afresh.
    fn change_sites(
        &mut self,
        sites: &mut [u32],
        view: &View,
        old_state: &[Block],
        state: &mut [Block],
    ) {
        let (old_state, state, row_length) =
            (old_state.as_flattened(), state.as_flattened_mut(), view.blocks() * LANES);
        for (lane, site) in view.new_sites.iter().enumerate() {
            let old_lane = sites.iter().position(|old_site| old_site == site);
            state[lane] =
                old_lane.map_or_else(|| self.shadowing.normal() as f32, |old| old_state[old]);
            if let Some(lot) = state.get_mut(row_length + lane) {
                *lot = old_lane.map_or_else(|| self.draw_lot(), |old| old_state[row_length + old]);
            }
        }
        sites.copy_from_slice(&view.new_sites);
    }

    /// Each lot is kept with the chance `exp(−walked / 50 m)`. It stays uniform, and that
    /// is exactly the correlation of the line-of-sight state.
    fn renew_sight(&mut self, lots: &mut [f32], walked_m: f64) {
        let kept = libm::exp(-walked_m / SIGHT_DECORRELATION_M);
        for lot in lots {
            if !self.sight.chance(kept) {
                *lot = self.draw_lot();
            }
        }
    }

    /// Under 1 even as an `f32`, so that a sure line of sight is sure.
    fn draw_lot(&mut self) -> f32 {
        (self.sight.uniform() as f32).min(1_f32.next_down())
    }
}
