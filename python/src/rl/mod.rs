//! The environment for reinforcement learning: runs that an agent drives a period at a time.

mod agent;
mod episode;
mod observation;
mod pool;
mod rules;
mod seats;
mod worlds;

pub use worlds::Worlds;
