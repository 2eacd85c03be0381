//! From positions to links. Users' channels are independent, so they are shared out among threads.

mod kernel;
mod lanes;
mod propagation;
mod rate;
mod receivers;

use std::ops::Range;

use rayon::prelude::*;

use super::layout::Layout;
use crate::event::{Batch, Kind, Link};
use crate::scenario::{Fading, Scenario};
use kernel::Kernel;
use propagation::Propagation;
pub(super) use rate::RateCurve;
use receivers::Receivers;

/// Enough that a thread which is free early finds some left to take.
const SHARDS_PER_THREAD: usize = 8;
const MAX_SHARDS: usize = 64;
/// How far ahead a user's state is asked for.
const PREFETCH_EVENTS: usize = 2;

/// What is the same for all users.
#[derive(Debug)]
struct Model {
    seed: u64,
    indoor_part: f64,
    has_fading: bool,
    kernel: Kernel,
    rates: RateCurve,
}

/// The users whose handles end in the same bits. Aligned so that two threads share no cache line.
#[derive(Debug)]
#[repr(align(128))]
struct Shard {
    receivers: Receivers,
    /// Its records in the batch, and where their links are in `links`.
    work: Vec<(u32, Range<u32>)>,
    links: Vec<Link>,
}

#[derive(Debug)]
pub(super) struct Radio {
    model: Model,
    /// A power of two of them.
    shards: Vec<Shard>,
}

impl Radio {
    pub fn new(scenario: &Scenario, layout: &Layout) -> Self {
        let radio = &scenario.radio;
        let model = Model {
            seed: scenario.seed,
            indoor_part: radio.indoor_part,
            has_fading: radio.fading == Fading::Rayleigh,
            kernel: Kernel::new(radio, Propagation::new(radio, &scenario.shadowing)),
            rates: RateCurve::new(radio),
        };
        Self { shards: vec![Shard::new(&model, layout)], model }
    }

    /// Has no effect once a user has joined.
    pub fn spread_over(&mut self, threads: usize, layout: &Layout) {
        if threads > 1 && self.shards.iter().all(|shard| shard.receivers.is_unused()) {
            let shards = (threads * SHARDS_PER_THREAD).next_power_of_two().min(MAX_SHARDS);
            self.shards.resize_with(shards, || Shard::new(&self.model, layout));
        }
    }

    /// Gives every join and move in the batch its links.
    pub fn hear(&mut self, layout: &Layout, batch: &mut Batch) {
        let (last_shard, shard_bits) = (self.shards.len() - 1, self.shards.len().ilog2());
        for (record, index) in
            batch.records.iter().zip(0..).filter(|(record, _)| record.kind != Kind::Leave)
        {
            self.shards[record.user.index() & last_shard].work.push((index, 0..0));
        }
        let hear = |shard: &mut Shard| shard.hear(&self.model, layout, batch, shard_bits);
        match self.shards.as_mut_slice() {
            [only] => hear(only),
            several => several.par_iter_mut().with_max_len(1).for_each(hear),
        }
        for shard in &mut self.shards {
            let first = batch.links.len() as u32;
            batch.links.append(&mut shard.links);
            for (index, links) in shard.work.drain(..) {
                batch.records[index as usize].links = first + links.start..first + links.end;
            }
        }
    }
}

impl Shard {
    fn new(model: &Model, layout: &Layout) -> Self {
        Self { receivers: Receivers::new(model, layout), work: Vec::new(), links: Vec::new() }
    }

    fn hear(&mut self, model: &Model, layout: &Layout, batch: &Batch, shard_bits: u32) {
        let seat_of = |index: u32| batch.records[index as usize].user.index() >> shard_bits;
        for place in 0..self.work.len() {
            if let Some(&(coming, _)) = self.work.get(place + PREFETCH_EVENTS) {
                self.receivers.prefetch(seat_of(coming));
            }
            let (index, links) = &mut self.work[place];
            let (record, seat) = (&batch.records[*index as usize], seat_of(*index));
            if record.kind == Kind::Join {
                self.receivers.seat(seat, model, record);
            }
            links.start = self.links.len() as u32;
            self.receivers.hear(
                seat,
                model,
                layout,
                batch.positions[*index as usize],
                &mut self.links,
            );
            links.end = self.links.len() as u32;
        }
        model.rates.fill_in(model.kernel.level, &mut self.links);
    }
}

#[cfg(test)]
mod tests;
