//! Mobility traces.

#[path = "../scenario/inputs.rs"]
pub(crate) mod inputs;
