//! Logarithms, powers and angles on vector lanes.
//!
//! Only operations that IEEE 754 rounds in one way are used, and no fused multiply-add,
//! so every processor gives the same bits. Each is good to 0.001 dB or 0.001°.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, PI};

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8};

/// Powers are relative to the noise. Within this, thousands of them can be summed in an `f32`.
pub(super) const MAX_LOG2_POWER: f32 = 100.0;
const FRACTION_BITS: u32 = 23;

/// For positive, normal numbers.
#[inline(always)]
pub(super) fn log2<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    // Split into 2^exponent · m, with m between √½ and √2, then take the series of 2 artanh.
    let bits: i32x8<S> = x.bitcast();
    let exponent = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> FRACTION_BITS;
    let m: f32x8<S> = (bits - (exponent << FRACTION_BITS)).bitcast();
    let s = (m - 1.0) / (m + 1.0);
    let s2 = s * s;
    let series = (s2 * (2.0 / 5.0 * LOG2_E) + 2.0 / 3.0 * LOG2_E) * s2 + 2.0 * LOG2_E;
    exponent.to_float::<f32x8<S>>() + s * series
}

/// `log2(1 + x)`, also where `x` is so small that the sum loses its digits.
#[inline(always)]
pub(super) fn log2_1p<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    let sum = x + 1.0;
    let lost = x - (sum - 1.0);
    log2(sum) + lost / sum * LOG2_E
}

/// For exponents within ±126.
#[inline(always)]
pub(super) fn exp2<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    // Adding this leaves the nearest integer in the low bits, from where it is shifted into the exponent.
    const ROUNDER: f32 = 1.5 * (1 << FRACTION_BITS) as f32;
    const TAYLOR: [f32; 4] =
        [LN_2, LN_2 * LN_2 / 2.0, LN_2 * LN_2 * LN_2 / 6.0, LN_2 * LN_2 * LN_2 * LN_2 / 24.0];
    let rounded = x + ROUNDER;
    let f = x - (rounded - ROUNDER);
    let f2 = f * f;
    let power = (f * TAYLOR[0] + 1.0) + f2 * ((f * TAYLOR[2] + TAYLOR[1]) + f2 * TAYLOR[3]);
    (power.bitcast::<i32x8<S>>() + (rounded.bitcast::<i32x8<S>>() << FRACTION_BITS)).bitcast()
}

/// The direction of `(x, y)`, from −180° to 180°. That of the origin is 0.
#[inline(always)]
pub(super) fn atan2_deg<S: Simd>(y: f32x8<S>, x: f32x8<S>) -> f32x8<S> {
    /// Abramowitz and Stegun's polynomial for the arc tangent on 0 to 1, in degrees.
    const ODD: [f32; 5] = [57.288_1, -18.924_767, 10.321_319, -4.877_762, 1.193_763];
    let (across, up) = (x.abs(), y.abs());
    let t = across.min(up) / across.max(up).max(1e-30);
    let t2 = t * t;
    let t4 = t2 * t2;
    let octant = t * ((t2 * ODD[1] + ODD[0]) + t4 * ((t2 * ODD[3] + ODD[2]) + t4 * ODD[4]));
    let quadrant = up.simd_gt(across).select(90.0 - octant, octant);
    x.simd_lt(0.0).select(180.0 - quadrant, quadrant).copysign(y)
}

/// Eight independent standard normal values from 256 random bits, by Box and Muller's
/// method: four radii, each at an angle and at a quarter turn from it. None passes 6.7.
#[inline(always)]
pub(super) fn normals<S: Simd>(simd: S, words: [u64; 4]) -> f32x8<S> {
    const PER_UNIT: f32 = 1.0 / (1_u32 << 31) as f32;
    const QUARTER_TURN: i32 = 1 << 30;
    /// The Taylor series of sin(πx).
    const ODD: [f32; 5] = [PI, -5.167_713, 2.550_164, -0.599_264_5, 0.082_145_89];
    let twice = |a: u64, b: u64| {
        let [a, b, c, d] = [a, a >> 32, b, b >> 32].map(|half| half as i32);
        i32x8::load_array(simd, [a, b, c, d, a, b, c, d])
    };
    let uniform = ((twice(words[0], words[1]) & i32::MAX).to_float::<f32x8<S>>() + 0.5) * PER_UNIT;
    let radius = (log2(uniform) * (-2.0 * LN_2)).sqrt();
    let shift = i32x8::load_array(
        simd,
        [0, 0, 0, 0, QUARTER_TURN, QUARTER_TURN, QUARTER_TURN, QUARTER_TURN],
    );
    let half_turns = (twice(words[2], words[3]) + shift).to_float::<f32x8<S>>().abs() * PER_UNIT;
    let x = half_turns - 0.5;
    let (x2, x4) = (x * x, (x * x) * (x * x));
    radius * x * ((x2 * ODD[1] + ODD[0]) + x4 * ((x2 * ODD[3] + ODD[2]) + x4 * ODD[4]))
}

/// In one fixed order.
#[inline(always)]
pub(super) fn sum<S: Simd>(x: f32x8<S>) -> f32 {
    let [a, b, c, d, e, f, g, h] = x.to_array();
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}
