//! The link kernel's first stage, for each site that a user hears: its distance and bearing,
//! whether there is a line of sight, and the shadowing.

use std::f32::consts::LOG2_E;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, mask32x8};

use super::lanes::{MAX_LOG2_POWER, atan2_deg, exp2};
use super::propagation::{LosModel, Propagation, SURE_LOS_M, ShadowingModel};
use crate::world::layout::{Block, Offsets};

/// The ways from some sites to one user, which all cells of a site share.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Paths {
    /// Horizontal, and no less than the model's least.
    pub distance_m2: Block,
    pub distance_m: Block,
    /// Of the user from the site, anticlockwise from the east.
    pub bearing_deg: Block,
    pub shadowing_db: Block,
    /// 1 with a line of sight, and otherwise 0.
    pub los: Block,
}

/// One step of the shadowing of one kind of link: `z ← kept · z + fresh · innovation`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct ShadowingStep {
    sigma_db: f32,
    kept: f32,
    fresh: f32,
}

impl ShadowingStep {
    #[inline]
    pub fn new(model: ShadowingModel, walked_m: f64) -> Self {
        let kept = if model.decorrelation_m > 0.0 {
            libm::exp(-walked_m / model.decorrelation_m)
        } else {
            0.0
        };
        Self {
            sigma_db: model.sigma_db as f32,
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

/// The random part of one user's paths at one report, by lane.
pub(super) struct Draws<'a> {
    /// Her shadowing in units of σ, which the kernel moves on.
    pub shadowing: &'a mut [Block],
    pub innovations: &'a [Block],
    pub nlos_step: ShadowingStep,
    pub los_step: ShadowingStep,
    /// Uniform values: a link has a line of sight where its own is under the chance of one.
    pub los_draws: &'a [Block],
}

/// Sets all of one report's paths but their bearings, and moves her shadowing on.
#[inline(always)]
pub(super) fn trace<S: Simd>(
    simd: S,
    propagation: &Propagation,
    offsets: &[Offsets],
    draws: Draws<'_>,
    paths: &mut [Paths],
) {
    let (least_m, blocks) = (propagation.least_distance_m, paths.len());
    let (offsets, innovations) = (&offsets[..blocks], &draws.innovations[..blocks]);
    let shadowing = &mut draws.shadowing[..blocks];
    for (block, paths) in paths.iter_mut().enumerate() {
        let old_state = f32x8::load_array(simd, shadowing[block]);
        let innovation = f32x8::load_array(simd, innovations[block]);
        let (mut state, mut shadowing_db) = draws.nlos_step.take(old_state, innovation);
        let east_m = f32x8::load_array(simd, offsets[block].east_m);
        let north_m = f32x8::load_array(simd, offsets[block].north_m);
        let distance_m2 = east_m * east_m + north_m * north_m;
        if let Some(los) = &propagation.los {
            let draw = f32x8::load_array(simd, draws.los_draws[block]);
            let is_los: mask32x8<S> = draw.simd_lt(chance_of_los(los, distance_m2.sqrt()));
            let (los_state, los_shadowing_db) = draws.los_step.take(old_state, innovation);
            state = is_los.select(los_state, state);
            shadowing_db = is_los.select(los_shadowing_db, shadowing_db);
            paths.los = is_los.select(f32x8::splat(simd, 1.0), f32x8::splat(simd, 0.0)).to_array();
        }
        shadowing[block] = state.to_array();
        paths.shadowing_db = shadowing_db.to_array();
        let distance_m2 = distance_m2.max(least_m * least_m);
        (paths.distance_m2, paths.distance_m) =
            (distance_m2.to_array(), distance_m2.sqrt().to_array());
    }
}

#[inline(always)]
pub(super) fn take_bearings<S: Simd>(simd: S, offsets: &[Offsets], paths: &mut [Paths]) {
    for (offsets, paths) in offsets.iter().zip(paths) {
        let east_m = f32x8::load_array(simd, offsets.east_m);
        paths.bearing_deg = atan2_deg(f32x8::load_array(simd, offsets.north_m), east_m).to_array();
    }
}

/// It goes by the true distance, also where the path loss takes the model's least.
#[inline(always)]
fn chance_of_los<S: Simd>(los: &LosModel, distance_m: f32x8<S>) -> f32x8<S> {
    let sure = (f32x8::splat(distance_m.token(), SURE_LOS_M) / distance_m).min(1.0);
    let decay = exp2((distance_m * (-LOG2_E / los.decay_m)).max(-MAX_LOG2_POWER));
    sure + decay * (1.0 - sure)
}
