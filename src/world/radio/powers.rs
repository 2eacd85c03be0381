//! The link kernel's second stage: from the paths to each cell's received power, over its carrier's noise.

use std::f32::consts::LOG2_10;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, mask32x8};

use super::indoors::{LOSS_DB_PER_M, Penetration};
use super::lanes::{MAX_LOG2_POWER, atan2_deg, exp2, log2};
use super::paths::Paths;
use super::propagation::{Losses, Propagation, Slope};
use crate::scenario::RadioSettings;
use crate::world::layout::{Block, LANES, View};

const LOG2_PER_DB: f32 = LOG2_10 / 10.0;

/// One cell's radio, as the kernel takes it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Transmitter {
    /// What is received on boresight without path loss, over the noise.
    budget_db: f32,
    losses: Losses,
    /// The horizontal pattern's parabola, which is 0 for an omnidirectional cell.
    log2_per_deg2: f32,
    front_to_back_log2: f32,
    downtilt_deg: f32,
    /// The vertical pattern's, which is 0 without one.
    vertical_db_per_deg2: f32,
}

impl Transmitter {
    /// `common` is the scenario's radio, which the noise and the log-distance law are stated for.
    pub fn new(own: &RadioSettings, common: &RadioSettings) -> Self {
        let parabola = |beamwidth_deg: f64| (12.0 / (beamwidth_deg * beamwidth_deg)) as f32;
        let noise_dbm =
            common.noise_dbm + 10.0 * libm::log10(own.bandwidth_mhz / common.bandwidth_mhz);
        let budget_db = own.transmit_power_dbm + own.antenna_gain_dbi
            - own.feeder_loss_db
            - own.penetration_loss_db
            - noise_dbm;
        let vertical_db_per_deg2 =
            own.vertical_pattern.then(|| parabola(own.vertical_beamwidth_deg));
        Self {
            budget_db: budget_db as f32,
            losses: Losses::new(own, common.frequency_ghz),
            log2_per_deg2: parabola(own.beamwidth_deg) * LOG2_PER_DB,
            front_to_back_log2: own.front_to_back_db as f32 * LOG2_PER_DB,
            downtilt_deg: vertical_db_per_deg2.map_or(0.0, |_| own.downtilt_deg as f32),
            vertical_db_per_deg2: vertical_db_per_deg2.unwrap_or(0.0),
        }
    }

    pub fn has_horizontal_pattern(&self) -> bool {
        self.log2_per_deg2 > 0.0
    }
}

/// The transmitters of a block: one for all lanes, or one for each.
trait Transmitters: Copy {
    fn get<S: Simd>(self, simd: S, field: impl Fn(&Transmitter) -> f32) -> f32x8<S>;

    fn any_has_vertical_pattern(self) -> bool;
}

impl Transmitters for &Transmitter {
    #[inline(always)]
    fn get<S: Simd>(self, simd: S, field: impl Fn(&Transmitter) -> f32) -> f32x8<S> {
        f32x8::splat(simd, field(self))
    }

    #[inline(always)]
    fn any_has_vertical_pattern(self) -> bool {
        self.vertical_db_per_deg2 > 0.0
    }
}

impl Transmitters for &Block<&Transmitter> {
    #[inline(always)]
    fn get<S: Simd>(self, simd: S, field: impl Fn(&Transmitter) -> f32) -> f32x8<S> {
        f32x8::load_array(simd, std::array::from_fn(|lane| field(self[lane])))
    }

    #[inline(always)]
    fn any_has_vertical_pattern(self) -> bool {
        self.iter().any(|transmitter| transmitter.any_has_vertical_pattern())
    }
}

/// What reaches the user from each site, before the horizontal pattern. Powers are in log2.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Levels {
    /// On boresight, less the vertical pattern.
    peak: Block,
    /// Where the whole pattern is at its cap.
    floor: Block,
}

/// What lies between one user and the cells of one band.
#[derive(Clone, Copy)]
pub(super) struct Medium<'a> {
    pub propagation: &'a Propagation,
    pub paths: &'a [Paths],
    pub penetration: Option<Penetration>,
}

/// A listed cell that a user hears.
#[derive(Debug, Clone, Copy)]
pub(super) struct HeardCell<'a> {
    pub transmitter: &'a Transmitter,
    pub boresight_deg: f32,
    /// Of its site.
    pub lane: usize,
}

impl Medium<'_> {
    /// The powers of cells that are alike, in the view's rows. `levels` is working space.
    #[inline(always)]
    pub fn alike_powers<S: Simd>(
        self,
        simd: S,
        transmitter: &Transmitter,
        view: &View,
        levels: &mut [Levels],
        powers: &mut [Block],
    ) {
        for (paths, levels) in self.paths.iter().zip(&mut *levels) {
            *levels = self.levels(simd, transmitter, paths);
        }
        let mut block = 0;
        for (antennas, powers) in view.antennas.iter().zip(powers) {
            let bearing_deg = &self.paths[block].bearing_deg;
            let power =
                radiate(simd, transmitter, &levels[block], bearing_deg, &antennas.boresight_deg);
            *powers = (power * f32x8::load_array(simd, antennas.exists)).to_array();
            block = if block + 1 == levels.len() { 0 } else { block + 1 };
        }
    }

    /// The powers of cells that each have a radio of their own.
    #[inline(always)]
    pub fn own_powers<S: Simd>(self, simd: S, cells: &Block<HeardCell<'_>>) -> Block {
        let (mut paths, mut boresight_deg) = (Paths::default(), [0.0; LANES]);
        for (to, cell) in cells.iter().enumerate() {
            let (site, from) = (&self.paths[cell.lane / LANES], cell.lane % LANES);
            paths.distance_m2[to] = site.distance_m2[from];
            paths.bearing_deg[to] = site.bearing_deg[from];
            paths.shadowing_db[to] = site.shadowing_db[from];
            paths.los[to] = site.los[from];
            boresight_deg[to] = cell.boresight_deg;
        }
        let transmitters = &cells.map(|cell| cell.transmitter);
        let levels = self.levels(simd, transmitters, &paths);
        radiate(simd, transmitters, &levels, &paths.bearing_deg, &boresight_deg).to_array()
    }

    #[inline(always)]
    fn levels<S: Simd>(self, simd: S, cells: impl Transmitters, paths: &Paths) -> Levels {
        let distance_m2 = f32x8::load_array(simd, paths.distance_m2);
        let height_m = cells.get(simd, |cell| cell.losses.above_user_m);
        let mut loss_db = self.path_loss_db(cells, paths, distance_m2, height_m)
            - f32x8::load_array(simd, paths.shadowing_db);
        if let Some(Penetration { wall_db, depth_m }) = self.penetration {
            loss_db += distance_m2.sqrt().min(depth_m) * LOSS_DB_PER_M + wall_db;
        }
        let level_db = cells.get(simd, |cell| cell.budget_db) - loss_db;
        let level = (level_db * LOG2_PER_DB).min(MAX_LOG2_POWER).max(-MAX_LOG2_POWER);
        let mut peak = level;
        if cells.any_has_vertical_pattern() {
            let off_deg =
                atan2_deg(height_m, distance_m2.sqrt()) - cells.get(simd, |cell| cell.downtilt_deg);
            peak -=
                off_deg * off_deg * cells.get(simd, |cell| cell.vertical_db_per_deg2) * LOG2_PER_DB;
        }
        let floor = level - cells.get(simd, |cell| cell.front_to_back_log2);
        Levels { peak: peak.to_array(), floor: floor.to_array() }
    }

    #[inline(always)]
    fn path_loss_db<S: Simd>(
        self,
        cells: impl Transmitters,
        paths: &Paths,
        distance_m2: f32x8<S>,
        height_m: f32x8<S>,
    ) -> f32x8<S> {
        let (simd, is_tr38901) = (distance_m2.token(), self.propagation.is_tr38901);
        let log2_m2 =
            log2(if is_tr38901 { distance_m2 + height_m * height_m } else { distance_m2 });
        let nlos_db = along(cells, |losses| losses.nlos, log2_m2);
        if self.propagation.los.is_none() {
            return nlos_db;
        }
        let breakpoint_m = cells.get(simd, |cell| cell.losses.breakpoint_m);
        let los_db = distance_m2.simd_gt(breakpoint_m * breakpoint_m).select(
            along(cells, |losses| losses.far, log2_m2),
            along(cells, |losses| losses.near, log2_m2),
        );
        let is_los: mask32x8<S> = f32x8::load_array(simd, paths.los).simd_gt(0.0);
        is_los.select(los_db, if is_tr38901 { nlos_db.max(los_db) } else { nlos_db })
    }
}

#[inline(always)]
fn along<S: Simd>(
    cells: impl Transmitters,
    slope: impl Fn(&Losses) -> Slope,
    log2_m2: f32x8<S>,
) -> f32x8<S> {
    let simd = log2_m2.token();
    log2_m2 * cells.get(simd, |cell| slope(&cell.losses).db_per_log2_m2)
        + cells.get(simd, |cell| slope(&cell.losses).at_one_metre_db)
}

/// The received power, by the antenna's horizontal pattern.
#[inline(always)]
fn radiate<S: Simd>(
    simd: S,
    cells: impl Transmitters,
    levels: &Levels,
    bearing_deg: &Block,
    boresight_deg: &Block,
) -> f32x8<S> {
    let turn_deg = (f32x8::load_array_ref(simd, bearing_deg)
        - f32x8::load_array_ref(simd, boresight_deg))
    .abs();
    let off_deg = turn_deg.min(360.0 - turn_deg);
    let pattern = off_deg * off_deg * cells.get(simd, |cell| cell.log2_per_deg2);
    exp2((f32x8::load_array(simd, levels.peak) - pattern).max(levels.floor))
}
