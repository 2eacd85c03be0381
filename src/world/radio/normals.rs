//! Standard normal values by the block, by Box and Muller's method. None passes 6.7.

use std::f32::consts::{LN_2, PI};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8, i32x8};

use super::lanes::log2;
use crate::world::layout::{Block, LANES};
use crate::world::random::Stream;

const PER_UNIT: f32 = 1.0 / (1_u32 << 31) as f32;
const QUARTER_TURN: i32 = 1 << 30;
const HALF: usize = LANES / 2;

/// A block is four radii, each at an angle and at a quarter turn from it. So two blocks are
/// worked out together, whichever users they are for.
#[derive(Debug)]
pub(super) struct Normals {
    /// These two are random bits, by block.
    radii: Vec<[i32; HALF]>,
    angles: Vec<[i32; HALF]>,
    values: Vec<Block>,
}

impl Normals {
    pub fn with_room_for(blocks: usize) -> Self {
        let blocks = blocks.next_multiple_of(2);
        let bits = vec![[0; HALF]; blocks];
        Self { radii: bits.clone(), angles: bits, values: vec![[0.0; LANES]; blocks] }
    }

    /// Takes the bits for `count` blocks, from the block `first` on.
    #[inline(always)]
    pub fn draw(&mut self, first: usize, count: usize, random: &mut Stream) {
        let (radii, angles) =
            (&mut self.radii[first..][..count], &mut self.angles[first..][..count]);
        // A copy stays in registers.
        let mut stream = random.clone();
        for (radii, angles) in radii.iter_mut().zip(angles) {
            for bits in [radii, angles] {
                for pair in bits.as_chunks_mut().0 {
                    let word = stream.bits();
                    *pair = [word as i32, (word >> 32) as i32];
                }
            }
        }
        *random = stream;
    }

    /// The values of the first `blocks` blocks.
    pub fn values(&mut self, level: Level, blocks: usize) -> &[Block] {
        let pairs = self.values[..blocks.next_multiple_of(2)].as_chunks_mut::<2>().0;
        let (radii, angles) = (self.radii.as_flattened(), self.angles.as_flattened());
        dispatch!(level, simd => {
            for (&bits, pair) in radii.as_chunks().0.iter().zip(&mut *pairs) {
                let whole = (i32x8::load_array(simd, bits) & i32::MAX).to_float::<f32x8<_>>();
                pair[0] = (log2((whole + 0.5) * PER_UNIT) * (-2.0 * LN_2)).sqrt().to_array();
            }
            for (&bits, pair) in angles.as_chunks().0.iter().zip(pairs) {
                let (radius, angle) = (f32x8::load_array(simd, pair[0]), i32x8::load_array(simd, bits));
                let (first, second) = project(radius, angle).split();
                let (first_turned, second_turned) = project(radius, angle + QUARTER_TURN).split();
                *pair = [first.combine(first_turned).to_array(), second.combine(second_turned).to_array()];
            }
        });
        &self.values[..blocks]
    }
}

#[inline(always)]
fn project<S: Simd>(radius: f32x8<S>, angle: i32x8<S>) -> f32x8<S> {
    /// The Taylor series of sin(πx).
    const ODD: [f32; 5] = [PI, -5.167_713, 2.550_164, -0.599_264_5, 0.082_145_89];
    let x = angle.to_float::<f32x8<S>>().abs() * PER_UNIT - 0.5;
    let (x2, x4) = (x * x, (x * x) * (x * x));
    radius * x * ((x2 * ODD[1] + ODD[0]) + x4 * ((x2 * ODD[3] + ODD[2]) + x4 * ODD[4]))
}
