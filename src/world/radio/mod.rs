//! From positions to links. Users' channels are independent, so they are shared out among threads.
//!
//! Nearly all of the world's time is spent in the link kernel: `paths`, `powers` and `links`. It works
//! in `f32`, on eight sites at a time, with the widest instructions that the processor has.

mod indoors;
mod lanes;
mod links;
mod listed;
mod memory;
mod model;
mod paths;
mod powers;
mod propagation;
mod rate;
mod receivers;

use std::ops::Range;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::layout::Layout;
use crate::event::{Batch, Kind, Link};
use links::Received;
use receivers::Receivers;

pub(super) use listed::Mixed;
pub(super) use model::Model;
pub(crate) use propagation::nlos_decorrelation_m;
pub(super) use rate::RateCurve;

/// Enough that a thread which is free early finds some left to take.
const SHARDS_PER_THREAD: usize = 8;
const MAX_SHARDS: usize = 64;
/// How far ahead a user's state is asked for.
const PREFETCH_EVENTS: usize = 2;

/// The users whose handles end in the same bits. Aligned so that two threads share no cache line.
#[derive(Debug)]
#[repr(align(128))]
struct Shard {
    receivers: Receivers,
    received: Received,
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
    pub fn new(model: Model, layout: &Layout) -> Self {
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
        let hear = |shard: &mut Shard| {
            dispatch!(self.model.level, simd => shard.hear(simd, (&self.model, layout), batch, shard_bits));
        };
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
        let receivers = Receivers::new(model, layout);
        Self { receivers, received: Received::default(), work: Vec::new(), links: Vec::new() }
    }

    #[inline(always)]
    fn hear<S: Simd>(
        &mut self,
        simd: S,
        (model, layout): (&Model, &Layout),
        batch: &Batch,
        shard_bits: u32,
    ) {
        let slot_of = |index: u32| batch.records[index as usize].user.index() >> shard_bits;
        let mut links = 0;
        for place in 0..self.work.len() {
            if let Some(&(coming, _)) = self.work.get(place + PREFETCH_EVENTS) {
                self.receivers.prefetch(slot_of(coming));
            }
            let index = self.work[place].0;
            let (record, slot) = (&batch.records[index as usize], slot_of(index));
            if record.kind == Kind::Join {
                self.receivers.admit(slot, model, record);
            }
            let placed = &batch.positions[index as usize];
            let count =
                self.receivers.hear(simd, (model, layout), slot, placed, &mut self.received);
            self.work[place].1 = links..links + count;
            links += count;
            if self.received.is_full() || place + 1 == self.work.len() {
                self.received.drain_into(simd, model, &mut self.links);
            }
        }
    }
}

#[cfg(test)]
mod tests;
