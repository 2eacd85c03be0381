//! Events one at a time, as users of the library make and take them.

use super::{Header, Link};
use crate::error::{Error, Result};
use crate::time::Time;

/// Something that happens to one user, or the end of the run.
#[derive(Debug, Clone, PartialEq)]
pub struct Event {
    pub(super) time: Time,
    pub(super) what: What,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum What {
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
