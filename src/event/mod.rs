//! Events: all that passes from the world, or from a trace, to a policy.

mod batch;
mod checked;
mod reader;
mod slots;
#[cfg(feature = "cli")]
mod survey;
#[cfg(feature = "cli")]
mod writer;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::time::Time;

pub(crate) use batch::{Batch, Feed, Kind, Record, Sighting};
pub(crate) use checked::Checked;
pub(crate) use reader::{EventReader, is_event_trace};
pub(crate) use slots::Slots;
#[cfg(feature = "cli")]
pub(crate) use survey::survey_events;
#[cfg(feature = "cli")]
pub(crate) use writer::EventWriter;

/// The least rate that the world reports, so that `ln r` stays finite far from every site.
pub(crate) const RATE_FLOOR_MBPS: f32 = 0.001;

/// One cell, which is one sector of a site. Cells are numbered from 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellId(pub(crate) u32);

impl CellId {
    /// The cell with this number.
    pub fn new(number: u32) -> Self {
        Self(number)
    }

    /// The cell's number, for use as an index.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for CellId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One operator, by its place in the list of operators.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OperatorId(pub(crate) u8);

impl OperatorId {
    /// The operator's place in the list, from 0.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A cell that a user can hear, and how well.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The cell that she hears.
    pub cell: CellId,
    /// The rate that she would get alone in that cell: the paper's `c_ub`.
    pub rate_mbps: f32,
    /// The signal to interference and noise ratio, as a plain ratio.
    pub sinr: f32,
}

impl Link {
    /// A link with the given rate and linear SINR.
    pub fn new(cell: CellId, rate_mbps: f32, sinr: f32) -> Self {
        Self { cell, rate_mbps, sinr }
    }

    /// A link whose SINR follows from its rate by Shannon's formula.
    pub fn from_rate(cell: CellId, rate_mbps: f32, bandwidth_mhz: f64) -> Self {
        let sinr = libm::expm1(f64::from(rate_mbps) / bandwidth_mhz * std::f64::consts::LN_2);
        Self::new(cell, rate_mbps, (sinr as f32).clamp(f32::MIN_POSITIVE, f32::MAX))
    }
}

/// Something that happens to one user, or the end of the run.
#[derive(Debug, Clone, PartialEq)]
pub struct Event {
    time: Time,
    what: What,
}

#[derive(Debug, Clone, PartialEq)]
enum What {
    Join { user: u64, operator: usize, name: Option<String>, links: Vec<Link> },
    Move { user: u64, links: Vec<Link> },
    Leave { user: u64 },
    End,
}

impl Event {
    /// A user arrives. `operator` indexes the header's list. Any id serves that no
    /// present user has.
    pub fn join(time: Time, user: u64, operator: usize, links: Vec<Link>) -> Self {
        Self { time, what: What::Join { user, operator, name: None, links } }
    }

    /// A user reports her links anew: the paper's *move*.
    pub fn report(time: Time, user: u64, links: Vec<Link>) -> Self {
        Self { time, what: What::Move { user, links } }
    }

    /// A user departs.
    pub fn leave(time: Time, user: u64) -> Self {
        Self { time, what: What::Leave { user } }
    }

    /// The run ends. Without this it ends at its last event.
    pub fn end(time: Time) -> Self {
        Self { time, what: What::End }
    }
}

/// An operator's name and its share of the network, before shares are normalised.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tenant {
    pub name: String,
    pub share: f64,
}

/// What must be known before the first event.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Header {
    pub(crate) operators: Vec<Tenant>,
    /// Unknown for a grid that grows to cover a trace.
    pub(crate) cells: Option<usize>,
    /// Empty where cells go by their numbers.
    pub(crate) cell_names: Vec<String>,
    pub(crate) start: Time,
    pub(crate) warmup: Time,
}

impl Header {
    /// A network shared by these operators, each a name and a share. Time starts at 0.
    pub fn new<N: Into<String>>(operators: impl IntoIterator<Item = (N, f64)>) -> Self {
        let tenant = |(name, share): (N, f64)| Tenant { name: name.into(), share };
        Self { operators: operators.into_iter().map(tenant).collect(), ..Self::default() }
    }

    /// The instant at which the warm-up ends.
    pub(crate) fn measured_from(&self) -> Time {
        self.start + self.warmup
    }

    /// The operators' shares, summing to 1.
    pub(crate) fn shares(&self) -> Vec<f64> {
        let total: f64 = self.operators.iter().map(|operator| operator.share).sum();
        self.operators.iter().map(|operator| operator.share / total).collect()
    }
}

/// Events from anywhere: a channel model of your own, a drive test, a test case.
///
/// Every event is checked, so a mistake is an [`Error`] and never a wrong result.
pub trait EventSource: Send {
    /// The operators that share the network.
    fn header(&self) -> Header;

    /// The next event in time order, or `None` after the last.
    fn next_event(&mut self) -> Result<Option<Event>>;

    /// Adds the place of the latest event, such as a file and a line, to an error about it.
    fn locate(&self, error: Error) -> Error {
        error
    }
}

/// A header and a list of events are a source.
impl<I: Iterator<Item = Event> + Send> EventSource for (Header, I) {
    fn header(&self) -> Header {
        self.0.clone()
    }

    fn next_event(&mut self) -> Result<Option<Event>> {
        Ok(self.1.next())
    }
}
