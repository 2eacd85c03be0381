//! Which user has which row of the observation.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};

use morasim::{Event, EventKind};
use rustc_hash::FxHashMap;

/// A user holds her seat from the start of the step in which she joins to the end of that in
/// which she leaves, so that in one step a row is one user's.
pub struct Seats {
    /// Everybody who takes part in the step. Those who wait for a seat have `None`.
    places: FxHashMap<u64, Option<usize>>,
    free: BinaryHeap<Reverse<usize>>,
    /// Those from this number up have never been taken.
    next_unused: usize,
    count: usize,
    /// In order of arrival.
    waiting: VecDeque<u64>,
}

impl Seats {
    pub fn new(count: usize) -> Self {
        let (places, free, waiting) = Default::default();
        Self { places, free, next_unused: 0, count, waiting }
    }

    pub fn of(&self, user_id: u64) -> Option<usize> {
        self.places.get(&user_id).copied().flatten()
    }

    /// How many users take part in the step without a seat.
    pub fn unseated(&self) -> usize {
        self.waiting.len()
    }

    /// The most that were ever taken at once.
    pub fn most_taken(&self) -> usize {
        self.next_unused
    }

    /// Before a step: seats those who wait, then those who will join. Gives each to `seated`.
    pub fn admit(&mut self, events: &[Event], mut seated: impl FnMut(usize, u64)) {
        let joins = events.iter().filter(|event| event.kind() == EventKind::Join);
        let mut joins: Vec<_> =
            joins.filter_map(|event| Some((event.time(), event.user_id()?))).collect();
        joins.sort_unstable();
        for (_, user_id) in joins {
            self.places.entry(user_id).or_insert_with(|| {
                self.waiting.push_back(user_id);
                None
            });
        }
        while let Some(&user_id) = self.waiting.front()
            && let Some(seat) = self.take_free()
        {
            self.waiting.pop_front();
            self.places.insert(user_id, Some(seat));
            seated(seat, user_id);
        }
    }

    /// After a step: forgets those who have left and not come back. Gives their seats to `freed`.
    pub fn dismiss(&mut self, events: &[Event], mut freed: impl FnMut(usize)) {
        let mut gone = BTreeSet::new();
        for event in events {
            match (event.kind(), event.user_id()) {
                (EventKind::Leave, Some(user_id)) => _ = gone.insert(user_id),
                (EventKind::Join, Some(user_id)) => _ = gone.remove(&user_id),
                _ => {}
            }
        }
        for user_id in &gone {
            if let Some(Some(seat)) = self.places.remove(user_id) {
                self.free.push(Reverse(seat));
                freed(seat);
            }
        }
        if !gone.is_empty() {
            self.waiting.retain(|user_id| self.places.contains_key(user_id));
        }
    }

    /// The lowest.
    fn take_free(&mut self) -> Option<usize> {
        self.free.pop().map(|Reverse(seat)| seat).or_else(|| {
            let seat = Some(self.next_unused).filter(|&seat| seat < self.count)?;
            self.next_unused += 1;
            Some(seat)
        })
    }
}
