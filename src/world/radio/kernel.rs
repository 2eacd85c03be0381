//! The link kernel: from a user's surroundings to the SINR of each cell that she hears.
//!
//! Nearly all of the world's time is spent here. It works in `f32`, on eight sites at a
//! time, with the widest instructions that the processor has.

use std::f32::consts::{LOG2_10, LOG2_E};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, mask32x8};

use super::lanes::{atan2_deg, exp2, log2, normals, sum};
use super::propagation::{
    INDOOR_LOSS_DB_PER_M, Propagation, SURE_SIGHT_M, Shade, Sight, Slope, WALL_LOSS_DB,
};
use crate::scenario::RadioSettings;
use crate::world::layout::{Block, LANES, View};
use crate::world::random::Stream;

const LOG2_PER_DB: f32 = LOG2_10 / 10.0;
/// Powers are relative to the noise. Within this, thousands of them can be summed in an `f32`.
const MAX_LOG2_POWER: f32 = 100.0;
/// A cell with more of the total than this has its interference summed anew,
/// as `total − own` would have lost its digits.
const DOMINANT_PART: f32 = 0.99;
const BLOCKS_PER_WORD: usize = u128::BITS as usize / LANES;

/// One step of the shadowing of one kind of link: `z ← kept · z + fresh · innovation`.
#[derive(Debug, Clone, Copy)]
pub(super) struct ShadeStep {
    sigma_db: f32,
    kept: f32,
    fresh: f32,
}

impl ShadeStep {
    #[inline]
    pub fn new(shade: Shade, walked_m: f64) -> Self {
        let kept = if shade.decorrelation_m > 0.0 {
            libm::exp(-walked_m / shade.decorrelation_m)
        } else {
            0.0
        };
        Self {
            sigma_db: shade.sigma_db as f32,
            kept: kept as f32,
            fresh: (1.0 - kept * kept).max(0.0).sqrt() as f32,
        }
    }

    /// The new state, and its value in dB.
    #[inline(always)]
    fn take<S: Simd>(self, state: f32x8<S>, innovation: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
        let state = state * self.kept + innovation * self.fresh;
        (state, state * self.sigma_db)
    }
}

/// The random part of one user's channel at one report, by lane.
pub(super) struct Channel<'a> {
    /// Her shadowing in units of σ, which the kernel moves on.
    pub shadowing: &'a mut [Block],
    /// The source of its innovations.
    pub random: &'a mut Stream,
    pub blocked_step: ShadeStep,
    pub sight_step: ShadeStep,
    /// Uniform values: a link has a line of sight where its own is under the chance of one.
    pub sight_lots: &'a [Block],
    pub indoor_depth_m: Option<f32>,
    /// A factor for each cell, in the view's rows. Empty without fading.
    pub fading: &'a [Block],
}

/// What reaches the user from each site, before the horizontal pattern. Powers are in log2.
#[derive(Debug, Clone, Copy, Default)]
struct Arrivals {
    bearing_deg: Block,
    /// On boresight, less the vertical pattern.
    peak: Block,
    /// Where the whole pattern is at its cap.
    floor: Block,
}

#[derive(Debug, Default)]
pub(super) struct Workspace {
    arrivals: Vec<Arrivals>,
    /// In the view's rows, relative to the noise.
    powers: Vec<Block>,
}

#[derive(Debug, Clone, Copy)]
struct VerticalPattern {
    downtilt_deg: f32,
    db_per_deg2: f32,
}

#[derive(Debug, Clone)]
pub(super) struct Kernel {
    pub level: Level,
    pub propagation: Propagation,
    /// What is received on boresight without path loss, over the noise.
    budget_db: f32,
    db_per_deg2: f32,
    front_to_back_db: f32,
    vertical: Option<VerticalPattern>,
    /// A link has at least this part of all that is received, noise included.
    least_part: f32,
}

impl Kernel {
    pub fn new(radio: &RadioSettings, propagation: Propagation) -> Self {
        let parabola = |beamwidth_deg: f64| (12.0 / (beamwidth_deg * beamwidth_deg)) as f32;
        let least_sinr = libm::exp10(radio.min_sinr_db / 10.0);
        let budget_db = radio.transmit_power_dbm + radio.antenna_gain_dbi
            - radio.feeder_loss_db
            - radio.penetration_loss_db
            - radio.noise_dbm;
        Self {
            level: Level::new(),
            propagation,
            budget_db: budget_db as f32,
            db_per_deg2: parabola(radio.beamwidth_deg),
            front_to_back_db: radio.front_to_back_db as f32,
            vertical: radio.vertical_pattern.then(|| VerticalPattern {
                downtilt_deg: radio.downtilt_deg as f32,
                db_per_deg2: parabola(radio.vertical_beamwidth_deg),
            }),
            least_part: (least_sinr / (1.0 + least_sinr)) as f32,
        }
    }

    /// Calls `heard` with each link's place in the view's rows, and its SINR.
    #[inline]
    pub fn links(
        &self,
        view: &View,
        channel: &mut Channel<'_>,
        work: &mut Workspace,
        heard: impl FnMut(u32, f32, f32),
    ) {
        work.arrivals.resize(view.blocks(), Arrivals::default());
        work.powers.resize(view.antennas.len(), [0.0; LANES]);
        dispatch!(self.level, simd => {
            self.propagate(simd, view, channel, &mut work.arrivals);
            let mut total = self.radiate(simd, view, &work.arrivals, &mut work.powers);
            if !channel.fading.is_empty() {
                total = fade(simd, channel.fading, &mut work.powers);
            }
            self.pick_links(simd, &work.powers, total + 1.0, heard);
        });
    }

    /// What depends on the site alone.
    #[inline(always)]
    fn propagate<S: Simd>(
        &self,
        simd: S,
        view: &View,
        channel: &mut Channel<'_>,
        arrivals: &mut [Arrivals],
    ) {
        let least_m = self.propagation.least_distance_m;
        for (block, (offsets, arrivals)) in view.offsets.iter().zip(arrivals).enumerate() {
            let east_m = f32x8::load_array(simd, offsets.east_m);
            let north_m = f32x8::load_array(simd, offsets.north_m);
            let distance_m2 = (east_m * east_m + north_m * north_m).max(least_m * least_m);
            let level_db = self.budget_db - self.loss_db(simd, distance_m2, channel, block);
            let level = (level_db * LOG2_PER_DB).min(MAX_LOG2_POWER).max(-MAX_LOG2_POWER);
            *arrivals = Arrivals {
                bearing_deg: atan2_deg(north_m, east_m).to_array(),
                peak: (level - self.vertical_db(simd, distance_m2) * LOG2_PER_DB).to_array(),
                floor: (level - self.front_to_back_db * LOG2_PER_DB).to_array(),
            };
        }
    }

    /// Each cell's received power, by its antenna's pattern. Gives their sum.
    #[inline(always)]
    fn radiate<S: Simd>(
        &self,
        simd: S,
        view: &View,
        arrivals: &[Arrivals],
        powers: &mut [Block],
    ) -> f32 {
        let (mut total, mut block) = (f32x8::splat(simd, 0.0), 0);
        let log2_per_deg2 = self.db_per_deg2 * LOG2_PER_DB;
        for (antennas, powers) in view.antennas.iter().zip(powers) {
            let Arrivals { bearing_deg, peak, floor } = arrivals[block];
            let turn_deg = (f32x8::load_array(simd, bearing_deg)
                - f32x8::load_array(simd, antennas.boresight_deg))
            .abs();
            let off_deg = turn_deg.min(360.0 - turn_deg);
            let level =
                (f32x8::load_array(simd, peak) - off_deg * off_deg * log2_per_deg2).max(floor);
            let power = exp2(level) * f32x8::load_array(simd, antennas.exists);
            *powers = power.to_array();
            total += power;
            block = if block + 1 == arrivals.len() { 0 } else { block + 1 };
        }
        sum(total)
    }

    /// Path loss, less shadowing, plus the loss indoors.
    #[inline(always)]
    fn loss_db<S: Simd>(
        &self,
        simd: S,
        distance_m2: f32x8<S>,
        channel: &mut Channel<'_>,
        block: usize,
    ) -> f32x8<S> {
        let old_state = f32x8::load_array_ref(simd, &channel.shadowing[block]);
        let innovation = normals(simd, [(); 4].map(|()| channel.random.bits()));
        let (mut state, shadow_db) = channel.blocked_step.take(old_state, innovation);
        let (blocked_db, sight_db) = self.path_losses_db(distance_m2);
        let mut loss_db = blocked_db - shadow_db;
        if let Some(sight) = &self.propagation.sight {
            let lot = f32x8::load_array_ref(simd, &channel.sight_lots[block]);
            let is_in_sight: mask32x8<S> = lot.simd_lt(chance_of_sight(sight, distance_m2.sqrt()));
            let (sight_state, sight_shadow_db) = channel.sight_step.take(old_state, innovation);
            state = is_in_sight.select(sight_state, state);
            loss_db = is_in_sight.select(sight_db - sight_shadow_db, loss_db);
        }
        if let Some(depth_m) = channel.indoor_depth_m {
            loss_db += distance_m2.sqrt().min(depth_m) * INDOOR_LOSS_DB_PER_M + WALL_LOSS_DB;
        }
        state.store_array(&mut channel.shadowing[block]);
        loss_db
    }

    /// Without a line of sight, and with one.
    #[inline(always)]
    pub fn path_losses_db<S: Simd>(&self, distance_m2: f32x8<S>) -> (f32x8<S>, f32x8<S>) {
        let Propagation { mast_above_user_m: height_m, is_slant, blocked, sight, .. } =
            &self.propagation;
        let log2_m2 = log2(if *is_slant { distance_m2 + height_m * height_m } else { distance_m2 });
        let blocked_db = along(blocked, log2_m2);
        let Some(sight) = sight else { return (blocked_db, blocked_db) };
        let is_far = distance_m2.simd_gt(sight.breakpoint_m * sight.breakpoint_m);
        let sight_db = is_far.select(along(&sight.far, log2_m2), along(&sight.near, log2_m2));
        (if sight.is_least_loss { blocked_db.max(sight_db) } else { blocked_db }, sight_db)
    }

    #[inline(always)]
    fn vertical_db<S: Simd>(&self, simd: S, distance_m2: f32x8<S>) -> f32x8<S> {
        let Some(pattern) = self.vertical else { return f32x8::splat(simd, 0.0) };
        let height_m = f32x8::splat(simd, self.propagation.mast_above_user_m);
        let off_deg = atan2_deg(height_m, distance_m2.sqrt()) - pattern.downtilt_deg;
        off_deg * off_deg * pattern.db_per_deg2
    }

    /// The cells that reach the least SINR, or else the strongest alone.
    #[inline(always)]
    fn pick_links<S: Simd>(
        &self,
        simd: S,
        powers: &[Block],
        total: f32,
        mut heard: impl FnMut(u32, f32, f32),
    ) {
        let all = powers.as_flattened();
        let least_power = total * self.least_part;
        let mut hears_any = false;
        // A bit for each cell, so that there is a branch for each link and not for each cell.
        for (word, blocks) in powers.chunks(BLOCKS_PER_WORD).enumerate() {
            let mut strong = 0_u128;
            for block in blocks.iter().rev() {
                let is_strong = f32x8::load_array_ref(simd, block).simd_ge(least_power);
                strong = strong << LANES | u128::from(is_strong.to_bitmask());
            }
            hears_any |= strong != 0;
            while strong != 0 {
                let place = word * BLOCKS_PER_WORD * LANES + strong.trailing_zeros() as usize;
                heard(place as u32, sinr(all, place, total), all[place]);
                strong &= strong - 1;
            }
        }
        if !hears_any {
            let place = (1..all.len())
                .fold(0, |best, place| if all[place] > all[best] { place } else { best });
            heard(place as u32, sinr(all, place, total).max(f32::MIN_POSITIVE), all[place]);
        }
    }
}

/// Gives the new sum of the powers.
#[inline(always)]
fn fade<S: Simd>(simd: S, factors: &[Block], powers: &mut [Block]) -> f32 {
    let mut total = f32x8::splat(simd, 0.0);
    for (factors, powers) in factors.iter().zip(powers) {
        let faded = f32x8::load_array(simd, *powers) * f32x8::load_array(simd, *factors);
        *powers = faded.to_array();
        total += faded;
    }
    sum(total)
}

#[inline(always)]
fn along<S: Simd>(slope: &Slope, log2_m2: f32x8<S>) -> f32x8<S> {
    log2_m2 * slope.db_per_log2_m2 + slope.at_one_metre_db
}

#[inline(always)]
fn chance_of_sight<S: Simd>(sight: &Sight, distance_m: f32x8<S>) -> f32x8<S> {
    let sure = (f32x8::splat(distance_m.token(), SURE_SIGHT_M) / distance_m).min(1.0);
    let decay = exp2((distance_m * (-LOG2_E / sight.decay_m)).max(-MAX_LOG2_POWER));
    sure + decay * (1.0 - sure)
}

#[inline(always)]
fn sinr(powers: &[f32], place: usize, total: f32) -> f32 {
    let own = powers[place];
    if own < DOMINANT_PART * total {
        return own / (total - own);
    }
    own / powers[..place]
        .iter()
        .chain(&powers[place + 1..])
        .fold(1.0, |others, power| others + power)
}
