//! The checks that stand between a user's events and the network.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{
    Batch, Event, EventSource, Feed, Header, Kind, Link, LinkCheck, OperatorId, Record, Slots,
    User, What,
};
use crate::error::{Error, Result};
use crate::limits::{MAX_CELLS, MAX_DURATION_S, MAX_OPERATORS, SHARE_RANGE};
use crate::scenario::TraceSettings;
use crate::time::Time;

/// Turns an [`EventSource`] into a [`Feed`], and refuses what makes no sense.
pub(crate) struct Checked<S> {
    source: S,
    header: Header,
    part_done: fn(&S) -> f64,
    present: FxHashMap<u64, User>,
    slots: Slots,
    now: Time,
    stop: Time,
    link_check: LinkCheck,
}

impl<S: EventSource> Checked<S> {
    pub fn new(source: S, settings: &TraceSettings, part_done: fn(&S) -> f64) -> Result<Self> {
        let mut header = source.header();
        check_header(&header).map_err(|error| source.locate(error))?;
        header.warmup = settings.warmup_s.map_or(header.warmup, Time::from_seconds);
        let stop_after = |duration_s| header.measured_from() + Time::from_seconds(duration_s);
        Ok(Self {
            stop: settings.duration_s.map_or(Time::NEVER, stop_after),
            now: header.start,
            link_check: LinkCheck::new(header.cells),
            source,
            header,
            part_done,
            present: FxHashMap::default(),
            slots: Slots::default(),
        })
    }

    fn admit(&mut self, event: Event, batch: &mut Batch) -> Result<()> {
        let time = event.time;
        self.advance(time)?;
        if time >= self.stop {
            batch.end = Some(self.stop);
            return Ok(());
        }
        let record = match event.what {
            What::Join { user, operator, name, links } => Record {
                operator: self.operator(operator)?,
                name: name.map(|name| batch.add_name(name.into())),
                links: self.store(&links, batch)?,
                ..Record::new(time, Kind::Join, self.seat(user)?, user)
            },
            What::Move { user, links } => {
                let seat = self.present.get(&user).ok_or_else(|| absent(user, "moves"))?;
                let record = Record::new(time, Kind::Move, *seat, user);
                Record { links: self.store(&links, batch)?, ..record }
            }
            What::Leave { user } => {
                let seat = self.present.remove(&user).ok_or_else(|| absent(user, "leaves"))?;
                self.slots.give_back(seat);
                Record::new(time, Kind::Leave, seat, user)
            }
            What::End => {
                batch.end = Some(time);
                return Ok(());
            }
        };
        batch.records.push(record);
        Ok(())
    }

    fn advance(&mut self, time: Time) -> Result<()> {
        if time < self.now {
            return Err(Error::input(format!(
                "time runs backwards, from {} s to {time} s",
                self.now
            ))
            .remedy("sort the events by time"));
        }
        if time >= Time::NEVER || (time - self.now).seconds() > MAX_DURATION_S {
            return Err(Error::input(format!("time leaps from {} s to {time} s", self.now))
                .remedy("give times in seconds; events may lie at most 366 days apart"));
        }
        self.now = time;
        Ok(())
    }

    fn operator(&self, index: usize) -> Result<OperatorId> {
        let operators = self.header.operators.len();
        if index >= operators {
            return Err(Error::input(format!("unknown operator {index}")).remedy(format!(
                "`operator` counts from 0 in the header's list, which has {operators}"
            )));
        }
        Ok(OperatorId(index as u8))
    }

    fn seat(&mut self, user: u64) -> Result<User> {
        match self.present.entry(user) {
            Entry::Vacant(seat) => Ok(*seat.insert(self.slots.take()?)),
            Entry::Occupied(_) => {
                Err(Error::input(format!("user {user} joins, but is already present"))
                    .remedy("make this a move, or let her leave first"))
            }
        }
    }

    fn store(&mut self, links: &[Link], batch: &mut Batch) -> Result<std::ops::Range<u32>> {
        self.link_check.run(links)?;
        let first = batch.links.len() as u32;
        batch.links.extend_from_slice(links);
        Ok(first..batch.links.len() as u32)
    }
}

impl<S: EventSource> Feed for Checked<S> {
    fn header(&self) -> &Header {
        &self.header
    }

    fn fill(&mut self, batch: &mut Batch, events: usize) -> Result<()> {
        while batch.records.len() < events && batch.end.is_none() {
            match self.source.next_event()? {
                Some(event) => {
                    self.admit(event, batch).map_err(|error| self.source.locate(error))?;
                }
                None => batch.end = Some(self.now),
            }
        }
        Ok(())
    }

    fn part_done(&self) -> f64 {
        (self.part_done)(&self.source)
    }
}

fn absent(user: u64, deed: &str) -> Error {
    Error::input(format!("unknown user {user} {deed}, but is not present"))
        .remedy("let her join first")
}

pub(super) fn check_header(header: &Header) -> Result<()> {
    let operators = &header.operators;
    if operators.is_empty() || operators.len() > MAX_OPERATORS {
        return Err(Error::input(format!("the header has {} operators", operators.len()))
            .remedy(format!("list 1 to {MAX_OPERATORS}, each with a name and a share")));
    }
    for (index, operator) in operators.iter().enumerate() {
        let name = &operator.name;
        if !SHARE_RANGE.contains(&operator.share) {
            return Err(Error::input(format!(
                "the share of operator {name:?} is {}",
                operator.share
            ))
            .remedy("give each operator a positive share, from 1e-6 to 1e9"));
        }
        if operators[..index].iter().any(|earlier| earlier.name == *name) {
            return Err(Error::input(format!("two operators are named {name:?}"))
                .remedy("give each its own name"));
        }
    }
    if let Some(cells) = header.cells.filter(|cells| !(1..=MAX_CELLS).contains(cells)) {
        return Err(Error::input(format!("the header gives {cells} cells"))
            .remedy(format!("a network has 1 to {MAX_CELLS} cells")));
    }
    if !header.cell_names.is_empty() && header.cells != Some(header.cell_names.len()) {
        return Err(Error::input("`cell_names` does not have as many names as `cells` says")
            .remedy("name every cell, or none"));
    }
    if header.warmup < Time::ZERO {
        return Err(Error::input("the header's `warmup_s` is negative").remedy("make it 0 or more"));
    }
    Ok(())
}
