//! The timed handover: the only part that knows of filters, phases and failures.
//!
//! It stands between the events and the policy. `timed.rs` has a user's phases, and
//! `docs/handover.md` the rules in words.

mod filter;
mod levels;
mod monitor;
mod timed;
mod timers;
mod truth;

pub(crate) use timed::{Outcome, TimedHandover};
pub(crate) use timers::Timer;
pub(crate) use truth::Truth;
