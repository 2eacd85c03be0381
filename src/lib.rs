//! A discrete-event simulator of mobile users in a radio network that several operators share.

mod error;
mod geometry;
mod input;
mod limits;
mod movement;
mod sites;
mod time;

pub use error::{Error, Result};
pub use time::Time;
