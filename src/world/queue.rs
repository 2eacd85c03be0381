//! The event queue, and the one order of events: by time, then by class, then as scheduled.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::hash::Hash;

use priority_queue::PriorityQueue;
use rustc_hash::FxBuildHasher;

use crate::time::Time;

/// The order of events at one instant. A sample comes after them all.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Leave,
    Join,
    Waypoint,
    Report,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    time: Time,
    class: Class,
    sequence: u64,
}

pub(crate) struct EventQueue<T: Hash + Eq> {
    /// The sequence number is in the item too, or an equal item would replace an earlier one.
    heap: PriorityQueue<(u64, T), Reverse<Key>, FxBuildHasher>,
    /// Periodic reports come in a fixed rotation, so they are in order without a heap.
    lane: VecDeque<(Key, T)>,
    now: Time,
    scheduled: u64,
}

impl<T: Hash + Eq> EventQueue<T> {
    pub fn starting_at(now: Time) -> Self {
        Self { heap: PriorityQueue::default(), lane: VecDeque::new(), now, scheduled: 0 }
    }

    #[inline]
    pub fn schedule(&mut self, time: Time, class: Class, item: T) {
        assert!(time >= self.now, "an event at {time} s was scheduled at {} s", self.now);
        let key = Key { time, class, sequence: self.scheduled };
        self.scheduled += 1;
        if class == Class::Report && self.lane.back().is_none_or(|(last, _)| last.time <= time) {
            self.lane.push_back((key, item));
        } else {
            self.heap.push((key.sequence, item), Reverse(key));
        }
    }

    /// When the next event is due, and its class.
    pub fn peek(&self) -> Option<(Time, Class)> {
        let heads =
            [self.lane.front().map(|(key, _)| *key), self.heap.peek().map(|(_, key)| key.0)];
        heads.into_iter().flatten().min().map(|key| (key.time, key.class))
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(Time, Class, T)> {
        let lane_is_first = self.lane.front().is_some_and(|(in_lane, _)| {
            self.heap.peek().is_none_or(|(_, Reverse(in_heap))| in_lane < in_heap)
        });
        let (key, item) = if lane_is_first {
            self.lane.pop_front()?
        } else {
            self.heap.pop().map(|((_, item), Reverse(key))| (key, item))?
        };
        self.now = key.time;
        Some((key.time, key.class, item))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::random::{Purpose, Stream};

    #[test]
    fn events_come_by_time_then_class_then_as_scheduled() {
        let mut random = Stream::new(1, Purpose::Path, 0);
        let mut queue = EventQueue::starting_at(Time::ZERO);
        let mut expected = Vec::new();
        for item in 0..500 {
            let time = Time::from_seconds(random.below(20) as f64);
            let class =
                [Class::Leave, Class::Join, Class::Waypoint, Class::Report][random.below(4)];
            queue.schedule(time, class, item);
            expected.push((time, class, item));
        }
        expected.sort();
        assert_eq!(queue.peek(), Some((expected[0].0, expected[0].1)));
        assert_eq!(std::iter::from_fn(|| queue.pop()).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn an_equal_item_does_not_replace_an_earlier_one() {
        let mut queue = EventQueue::starting_at(Time::ZERO);
        (0..2).for_each(|_| queue.schedule(Time::SECOND, Class::Join, "same"));
        assert_eq!(std::iter::from_fn(|| queue.pop()).count(), 2);
    }

    #[test]
    #[should_panic(expected = "was scheduled at 1 s")]
    fn time_never_runs_backwards() {
        EventQueue::starting_at(Time::SECOND).schedule(Time::ZERO, Class::Join, ());
    }
}
