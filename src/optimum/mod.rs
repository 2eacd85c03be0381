//! The best association of users with cells: bounded, approached, and found exactly.

mod ceiling;
mod exact;
mod market;
mod problem;
mod rounding;

pub(crate) use ceiling::Ceiling;
pub use ceiling::CeilingLine;
pub use exact::{Optimum, exact_optimum};
pub(crate) use market::Market;
pub(crate) use problem::Problem;
pub(crate) use rounding::round;
